/**
 * Where an answer differs from a release's on purpose. `correct` turns the recorded answer of the named steps into
 * today's, which is then compared as strictly as any other. A break does not belong here.
 */

const inJson = (text) => JSON.stringify(text).slice(1, -1);
const replacing = (from, to) => (answer) => JSON.parse(JSON.stringify(answer).replaceAll(inJson(from), inJson(to)));
const showing = (change) => (answer) => ({ ...answer, shows: change(answer.shows) });

const GUESSED = 'its encoding is guessed to be windows-1252. Save it as UTF-8, or state “encoding” in wiki.yaml';
const WARNINGS = ['pages/ca/Café.md', 'pages/cr/Crème.md'].map((path) => `${path}:1: warning: ${GUESSED}\n`).join('');

export const DIFFERENCES = {
  fb34132: [
    {
      reason: 'Tokens can expire now, and the message says so. Its status and code are the same.',
      steps: [
        'a revoked token is refused',
        'the token of a removed account is refused',
        'GET /api/me as rita',
        'sheaf serve wiki --base-url https://example.org/docs/ --port 0 --quiet',
      ],
      correct: replacing('unknown or has been revoked', 'unknown, has expired or has been revoked'),
    },
    {
      reason: 'Tokens outlast a change of password, so “everywhere else” promised too much.',
      steps: ['POST /profile/password as rita by cookie'],
      correct: replacing('you are signed out everywhere else', 'your other browsers are signed out'),
    },
    {
      reason: 'The profile lists the newest token first.',
      steps: ['POST /profile/tokens as bob by cookie'],
      correct: showing((lines) => [...lines.slice(0, -4), ...lines.slice(-2), ...lines.slice(-4, -2)]),
    },
    {
      reason: 'The admin pages have tabs, and the link to the settings file is at the foot.',
      steps: ['GET /admin as root by cookie'],
      correct: showing(([heading, link, ...rest]) => [heading, ...rest, link]),
    },
    {
      reason: '“Settings” is a form now, and this page is named after its file.',
      steps: ['GET /admin/settings as root by cookie'],
      correct: replacing('Settings', 'wiki.yaml'),
    },
    {
      reason: 'An edit keeps a legacy encoding. Making the page UTF-8 ruined it when Windows-1252 was a wrong guess.',
      steps: ['git diff --unified=0 --diff-filter=d <start> HEAD'],
      correct: replacing('+Un café noir, très fort.', '+Un caf\ufffd noir, tr\ufffds fort.'),
    },
    {
      reason: 'A guessed encoding gets a warning, which does not change the exit status.',
      steps: ['sheaf check'],
      correct: (answer) => ({ ...answer, stdout: WARNINGS + answer.stdout }),
    },
  ],
};
