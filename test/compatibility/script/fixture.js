/** Has a release make a wiki with everything that it can store, through its commands, forms, API and git. */
import { cpSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Client, PASSWORD } from '../../support/client.js';
import { startProvider } from '../replay/provider.js';
import { refsOf } from '../replay/releases.js';
import { whileServing } from '../replay/server.js';
import { takeSteps, until } from '../replay/steps.js';
import { Workspace } from '../replay/workspace.js';
import { requireIntended } from './checks.js';
import { BLUE_DOT, DUMP, FIRST_FILES, NILE, PUSHED_FILES, RED_DOT, SETTINGS } from './pages.js';
import { ANYONE, api, get, git, head, LINK, post, remoteOf, save, TOKEN, upload } from './steps.js';

/** What is made long ago has expired at the replay. What is made lately has not, even if it lasts only a day. */
const TIMES = { longAgo: '2024-01-10T09:00:00Z', lately: '2024-03-01T20:00:00Z', replay: '2024-03-02T08:00:00Z' };

const ACCOUNTS = [
  ['root', 'admin', ''],
  ['rev', 'reviewer', 'staff'],
  ['ada', 'editor', 'board,staff'],
  ['bob', 'editor', ''],
  ['rita', 'reader', 'guests'],
  ['eve', 'editor', 'board'],
];

const signIn = (name, kept = name) =>
  post(ANYONE, '/login', { name, password: PASSWORD }, { keep: { [`${kept} cookie`]: 'cookie' } });
const invite = (kept, body) => api('root', 'POST', 'invitations', body, { keep: { [kept]: LINK } });
const propose = (as, name, text) => [head(), api(as, 'POST', 'proposals', { name, text, base: '{{$head}}' })];
const decide = (as, number, verdict, comment) => api(as, 'POST', `proposals/${number}`, { verdict, comment });
const commit = (folder, files, message) => [git(folder, ['add', '-A'], files), git(folder, ['commit', '-am', message])];
const setSettings = (text) => [
  get('root', '/admin/settings', { keep: { blob: 'name="base" value="(\\w+)"' } }),
  post('root', '/admin/settings', { text, base: '{{$blob}}' }),
];

const LONG_AGO = [
  signIn('bob', 'expired'),
  api('ada', 'PUT', 'pages/Nile', { text: 'A river.\n', summary: 'Begin' }),
  upload('ada', '/wiki/Nile?action=files', { 'map.png': RED_DOT }),
  api('ada', 'POST', 'pages', {
    summary: 'Add rivers',
    pages: [
      { name: 'Amazon', text: '---\ntags: [river]\nparents: [Rivers]\n---\nWider than the [[Nile]].\n' },
      { name: 'Abay', text: 'A river that joins the [[Nile]].\n' },
      { name: 'Nile/Delta', text: 'Where it ends.\n' },
      { name: 'Atlantis', text: 'An island.\n' },
      { name: 'Zürich', text: 'Am See.\n' },
      { name: '长江', text: '---\nlang: zh\n---\n中国最长的河。\n' },
      { name: 'What? 100%', text: 'A name that is encoded.\n' },
      { name: 'Egypt', text: '---\nredirect: Nile\n---\n' },
    ],
  }),
  ...save('ada', 'Nile', NILE, { summary: 'Describe the course' }),
  api('bob', 'PUT', 'pages/Nil', { text: '---\nlang: de\ntranslation_of: Nile\n---\nDer längste Fluss.\n' }),
  ...['Amazon', 'Amazon', 'Amazon', 'Abay', 'Abay'].map((name) => get(ANYONE, `/wiki/${name}`)),
];

const PEOPLE = [
  ...['root', 'rev', 'ada', 'rita', 'eve'].map((name) => signIn(name)),
  signIn('ada', 'ended'),
  post('ended by cookie', '/logout'),
  post('rita by cookie', '/profile/tokens', { label: 'lost' }, { keep: { 'revoked token': TOKEN } }),
  get('rita', '/profile', { keep: { digest: 'lost[^]*?name="revoke" value="(\\w+)"' } }),
  post('rita by cookie', '/profile/tokens', { revoke: '{{$digest}}' }),
  get('rita by cookie', '/profile', { keep: { 'id of a token': 'laptop[^]*?name="revoke" value="(\\w+)"' } }),
  api('eve', 'PUT', 'drafts/Nile', { text: 'Gone with its author.\n' }),
  api('root', 'DELETE', 'accounts/eve'),
  post(ANYONE, '/register', { name: 'Zoë', password: PASSWORD }, { keep: { 'Zoë cookie': 'cookie' } }),
  post('Zoë by cookie', '/profile', { email: 'zoe@example.org', language: 'de', syntax: 'creole' }),
  post('root', '/admin', { do: 'add', name: 'ed', role: 'editor' }, { keep: { 'reset link': LINK } }),
  get('ann by proxy', '/api/me'),
  get(ANYONE, '/login/openid', { follow: true }),
  api('root', 'PUT', 'accounts/tess', { groups: ['guests'] }),
  invite('withdrawn invitation', { role: 'admin' }),
  get('root', '/admin', { keep: { digest: 'name="invitation" value="(\\w+)"' } }),
  post('root', '/admin', { do: 'withdraw', invitation: '{{$digest}}' }),
  invite('invitation', { role: 'reviewer', groups: ['board'] }),
];

const HISTORY = [
  api('ada', 'POST', 'rename/Abay', { to: 'Blue Nile' }),
  ...save('bob', 'Amazon', 'Spoilt.\n'),
  post('ada by cookie', '/wiki/Amazon?action=revert', { version: '1' }),
  ...save('bob', 'Zürich', 'Am Zürichsee.\n', { minor: true, summary: 'Name the lake' }),
  api('ada', 'DELETE', 'pages/Atlantis?summary=Sunk'),
  api('ada', 'DELETE', 'pages/Nile/Delta'),
  api('ada', 'POST', 'revert/Nile/Delta', { version: 1 }),
  upload('ada', '/files/pages/ni/Nile/map.png?action=replace', { 'map.png': BLUE_DOT }),
  api('root', 'POST', 'lock/Home', { locked: true }),
  api('ada', 'PUT', 'pages/Board/Salaries', { text: 'Ten doubloons for the [[Nile]] river.\n' }),
  upload('ada', '/wiki/Board/Salaries?action=files', { 'pay.csv': 'ada,10 doubloons\n' }),
  api('ada', 'PUT', 'pages/Board/Minutes', { text: 'More doubloons.\n' }),
  api('ada', 'DELETE', 'pages/Board/Minutes'),
  api('rev', 'PUT', 'pages/Policy/Style', { text: 'Be brief.\n' }),
  api('rita', 'PUT', 'reviews/Nile', { rating: 4, comment: 'Clear.', title: 'River Nile', parent: 'Africa' }),
  api('rev', 'PUT', 'reviews/Nile', { rating: 5, version: 1 }),
  git('', ['clone', remoteOf('ada'), 'clone']),
  ...commit('clone', PUSHED_FILES, 'Add pages from a clone'),
  git('clone', ['tag', '-m', 'The first edition', 'edition-1']),
  git('clone', ['push', 'origin', 'HEAD', 'HEAD:refs/heads/side', 'edition-1']),
];

const REVIEW = [
  ...propose('bob', 'Policy/Style', 'Be brief and kind.\n'),
  ...save('rev', 'Policy/Names', 'Use local names.\n'),
  decide('rev', 1, 'accept', 'Good.'),
  ...propose('bob', 'Policy/Style', 'Shout.\n'),
  decide('rev', 2, 'reject', 'No.'),
  ...propose('ada', 'Policy/Style', 'Whisper.\n'),
  decide('ada', 3, 'withdraw'),
  ...propose('bob', 'Policy/Names', 'Use local names first.\n'),
  decide('rita', 4, 'comment', 'Which come second?'),
  decide('rev', 4, 'request-changes', 'Say which.'),
  git('clone', ['pull']),
  ...commit('clone', { 'pages/po/Policy/Maps.md': 'North is up.\n' }, 'Add a policy for maps'),
  git('clone', ['push', 'origin', 'HEAD:refs/heads/proposals/maps']),
  ...propose('ada', 'Board/Salaries', 'Twelve doubloons.\n'),
  head(),
  api('ada', 'PUT', 'drafts/Amazon', { text: 'The widest river.\n', base: '{{$head}}', summary: 'First try' }),
  api('ada', 'PUT', 'drafts/Amazon', { text: 'The widest river of all.\n', base: '{{$head}}', summary: 'Second try' }),
  post('ada by cookie', '/wiki/Göta älv', { name: 'Göta älv', text: 'Not begun yet.\n', base: '', do: 'draft' }),
];

/** The wiki and a remote change the same line, and a sync keeps both versions. */
const CONFLICT = [
  ...save('ada', 'Danube', 'It is long.\n'),
  git('', ['clone', '--bare', 'wiki', 'remote.git']),
  git('', ['clone', 'remote.git', 'outside']),
  ...commit('outside', { 'pages/da/Danube.md': 'It is blue.\n' }, 'Say blue'),
  git('outside', ['push']),
  ...save('ada', 'Danube', 'It is brown.\n'),
  git('wiki', ['remote', 'add', 'origin', '../remote.git']),
  ...setSettings(`${SETTINGS}sync: { remote: origin }\n`),
];

async function makeWiki(space, issuer) {
  const sheaf = (args, input) => space.node(space.main, args, input);
  const take = async (url, steps) => requireIntended(steps, await takeSteps(space, url, steps));
  space.write(FIRST_FILES, 'wiki');
  await sheaf(['init', 'wiki']);
  for (const [name, role, groups] of ACCOUNTS) {
    const profile = ['--role', role, '--groups', groups, '--email', `${name}@example.org`];
    await sheaf(['user', 'add', name, ...profile, '--password-stdin'], PASSWORD);
    space.keep(`${name} token`, (await sheaf(['user', 'token', name, '--label', 'laptop'])).trim());
  }
  space.write({ 'dump.xml': DUMP });
  await sheaf(['import', 'mediawiki', 'dump.xml', '--include', 'Volga']);
  await whileServing(space, issuer, (url) => take(url, LONG_AGO));

  space.setClock(TIMES.lately);
  await whileServing(space, issuer, async (url) => {
    await take(url, [...PEOPLE, ...HISTORY, ...REVIEW, ...CONFLICT]);
    await until(async () => (await new Client(url).get('status')).upstream?.lastSuccess);
    await take(url, setSettings(SETTINGS));
  });
  space.git('wiki', ['remote', 'remove', 'origin']);
}

/** Writes the repository as a fast-export stream, and the rest of the git directory that matters as it is. */
export async function recordFixture(build, folder) {
  const { issuer, stop } = await startProvider();
  const space = Workspace.create(build, TIMES.longAgo);
  try {
    await makeWiki(space, issuer);
    mkdirSync(folder, { recursive: true });
    const stream = space.git('wiki', ['fast-export', '--all', '--reencode=no'], { encoding: 'buffer' });
    writeFileSync(join(folder, 'repository.fast-export'), stream);
    for (const name of ['HEAD', 'config', 'sheaf'])
      cpSync(space.path('wiki/.git', name), join(folder, 'git', name), { recursive: true });
    const held = Object.entries(space.values).filter(([name]) => /(token|cookie|link|invitation)$/.test(name));
    const facts = { time: TIMES.replay, issuer, values: Object.fromEntries(held), refs: refsOf(space) };
    writeFileSync(join(folder, 'facts.json'), `${JSON.stringify(facts, null, 2)}\n`);
  } finally {
    stop();
    space.remove();
  }
}
