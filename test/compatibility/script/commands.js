/** Runs of each command, which use each flag between them. ../replay/commands.js takes these steps. */
import { PASSWORD } from '../../support/client.js';
import { DICTIONARY, HELLO, HOOK, HTML, MARKUP_FILES, SAMPLE, SOURCES } from './inputs.js';
import { PUSHED_FILES } from './pages.js';
import { ANYONE, api, get, git, named, post, refused } from './steps.js';

/** A command line is split at its blanks, and `+` stands for a blank within an argument. */
const run = (line, more) => ({ run: line.split(' ').map((word) => word.replaceAll('+', ' ')), ...more });
/** A command whose `--out` is part of the answer. */
const writing = (line, out, more) => run(`${line} --out ${out}`, { out, ...more });
const serve = (line, steps, more) => run(`serve ${line} --port 0 --quiet`, { steps, ...more });

const convert = (formats) => [
  run('convert --list', { read: 'lines', files: { 'sample.md': SAMPLE, ...MARKUP_FILES } }),
  ...formats.map((format) =>
    /^(html|pdf)$/.test(format)
      ? writing(`convert sample.md --to ${format}`, `sample.${format}`)
      : run(`convert sample.md --to ${format}`),
  ),
  writing('convert markups --to markdown', 'converted'),
  run('convert --from markdown --to html --fragment --no-ids', { input: '# Title\n\n*Text*\n' }),
  run(
    'convert --from html --to markdown --base-uri https://example.org/a/ --wiki-uri https://example.org/w/ --strip-tags aside',
    { input: HTML },
  ),
  run('convert old.md --to text --encoding koi8-r', { files: { 'old.md': { base64: '98/Mx8EK' } } }),
  refused(writing('convert sample.md --to kwiki --strict', 'strict.kwiki')),
  refused(run('convert sample.md --to text --out old.md')),
  writing('convert sample.md --to text --force', 'old.md'),
  run('convert post.txt --dictionary rules.yaml', { files: { 'post.txt': '[b]Loud[/b]\n', 'rules.yaml': DICTIONARY } }),
  run('convert post.txt --dictionary rules.yaml --dry-run'),
  refused(run('convert sample.md')),
];

const TITLE_PAGE = '--title Rivers --subtitle Of+Africa --author Ada --date 2024 --edition 2';

const exporting = (formats) => [
  ...formats.map((format) => {
    const target = format === 'pdf' ? 'book.pdf --paper letter --font {{$font}}' : 'book';
    return run(`export ${format} Nile/ ${TITLE_PAGE} --out ${format}/${target}`, { out: format });
  }),
  writing('export html Amazon Probe --single --plugin hello.mjs --base-url https://example.org/', 'one.html', {
    files: { 'hello.mjs': HELLO },
  }),
  writing('export eclipse-help Amazon --help-prefix doc/ --stylesheet own.css', 'help', {
    files: { 'own.css': '.own-rule { color: teal; }\n' },
  }),
  writing(
    'export dita Zürich --topics level1 --topic-folder t --doctype <!DOCTYPE+a> --topic-doctype <!DOCTYPE+b>',
    'map',
  ),
  refused(run('export docbook Board/Salaries --out private.xml')),
  writing('export docbook Board/Salaries --private', 'private.xml'),
  writing('export docbook Board/ --as ada --wiki wiki --state wiki/.git/sheaf --force', 'private.xml'),
  run('export docbook --out all.xml'),
];

const CLONE = [
  refused(run('check')),
  refused(run('check --json --wiki wiki', { read: 'json' })),
  ...['Nile', 'the+great+river', 'Abay', 'What?+100%'].map((name) => run(`path ${name} --wiki wiki`)),
  run('path Zürich', { in: 'wiki/pages' }),
  refused(run('path Congo')),
  run('new Ängel:+a/b --wiki wiki'),
  refused(run('new nile')),
  run('tidy --dry-run --wiki wiki'),
  run('tidy', { out: 'wiki/pages/st/Stray.md' }),
  git('wiki', ['status', '--short', '--untracked-files=all']),
];

const PLACE = '--wiki wiki --state wiki/.git/sheaf';

const USERS = [
  run('user list'),
  run(`user add alice --role reviewer --email alice@example.org --groups board --password-stdin ${PLACE}`, {
    input: `${PASSWORD}\n`,
  }),
  refused(run('user add ada')),
  run(`user set bob --role reviewer --email b@example.org --groups staff,board ${PLACE}`),
  run(`user password ed --password-stdin ${PLACE}`, { input: PASSWORD }),
  run(`user token alice --label script ${PLACE}`, { keepOutput: 'alice token' }),
  run(`user remove rita ${PLACE}`),
  run(`user list ${PLACE}`),
  serve('wiki --base-url https://example.org/docs/', [
    get('alice', '/docs/api/me'),
    get('ed by password', '/docs/api/me'),
    get('ada', '/docs/api/drafts'),
    get(ANYONE, '/docs/robots.txt'),
    refused(get('rita', '/docs/api/me')),
  ]),
];

const importing = (kind, line, more) => run(`import ${kind} ${line} --wiki notes`, { files: SOURCES[kind], ...more });

const NEW_WIKIS = [
  run('init notes', { files: { 'notes/README.md': 'See [[Tips]].\n', 'notes/more/Tips.md': 'A tip.\n' } }),
  run('check --wiki notes'),
  serve('notes', [
    get(ANYONE, '/'),
    get(ANYONE, '/wiki/README'),
    get(ANYONE, '/setup?token={{$setup 1}}'),
    post(ANYONE, '/setup', { token: '{{$setup 1}}', name: 'root', password: PASSWORD }),
  ]),
  importing('mediawiki', 'mediawiki/dump.xml --dry-run --include Volga'),
  importing(
    'mediawiki',
    'mediawiki/dump.xml --images mediawiki/images --namespace-map Help=Manual/ --report report.json',
    {
      out: 'report.json',
    },
  ),
  importing('dokuwiki', 'dokuwiki --to markdown'),
  importing('phpwiki', 'phpwiki --map Lena=README --overwrite'),
  importing('twiki', 'twiki --prefix Old'),
  importing('files', 'folder --from tracwiki --exclude Skip --max 3 --hook hook.mjs', {
    files: { ...SOURCES.files, 'hook.mjs': HOOK },
  }),
  git('notes', [
    'log',
    '--reverse',
    '--patch',
    '--unified=0',
    '--date=format:%Y-%m-%dT%H:%M:%SZ',
    '--format=%ad %an: %B',
  ]),
  run('init legacy', { files: { 'legacy/Café.md': PUSHED_FILES['pages/ca/Café.md'] } }),
  named('sheaf check of a sound page in Windows-1252', run('check --wiki legacy', { read: 'nothing' })),
  run('init starter'),
  serve('starter notes --open --state states --autocommit', [
    get(ANYONE, '/'),
    { request: 'PUT /starter/api/pages/Open', json: { text: 'By anyone.\n' } },
    get(ANYONE, '/starter/api/titles?q=sandbox'),
    get(ANYONE, '/notes/api/pages'),
  ]),
  serve('copy --mirror {{$directory}}/wiki --notify {{$listener}}', [
    get(ANYONE, '/api/pages/Amazon'),
    refused(api(ANYONE, 'PUT', 'pages/Congo', { text: 'Deep.\n' })),
  ]),
];

/** `commands` are those of the release's help, and `formats` what it converts and exports to. */
export const commandSteps = (commands, formats) => [
  ...commands.map((command) => run(`${command} --help`.trim(), { read: 'help' })),
  ...['--version', '-V'].map((flag) => run(flag, { read: 'version' })),
  refused(run('nothing')),
  ...convert(formats.convert),
  ...exporting(formats.export),
  ...CLONE,
  ...USERS,
  ...NEW_WIKIS,
];
