/** A request to each route that writes, and then a look through git at what they wrote. */
import { createHmac } from 'node:crypto';
import { PASSWORD } from '../../support/client.js';
import { RED_DOT, SETTINGS } from './pages.js';
import { ANYONE, api, get, git, head, LINK, post, refused, remoteOf, save, upload } from './steps.js';

const ADA = 'ada by cookie';
const ROOT = 'root by cookie';
const NOTES = '/files/pages/rh/Rhine/notes.txt';
const SIGNATURE = `sha256=${createHmac('sha256', 'webhook secret').update('{}').digest('hex')}`;

const edit = (as, name, form) => post(as, `/wiki/${name}?action=edit`, { name, base: '{{$head}}', ...form });
const signedIn = (name) => ({ keep: { [`${name} cookie`]: 'cookie' } });

const PAGES = [
  head(),
  edit(ADA, 'Rhine', { text: 'It flows *north*.\r\n', do: 'preview' }),
  edit(ADA, 'Rhine', { text: 'It flows north.\r\n\r\nPast Basel.\r\n', summary: 'Add Basel', minor: '1', do: 'save' }),
  refused(edit('bob', 'Rhine', { text: 'It flows north.\n\nPast Bonn.\n', do: 'save' })),
  refused(api('bob', 'PUT', 'pages/Rhine', { text: 'It flows north.\n\nPast Bonn.\n', base: '{{$head}}' })),
  edit(ADA, 'Nile', { section: '2', text: '## Figures\n\nNone.\n', do: 'save' }),
  post('ada', '/wiki/Rhine?action=preview', { name: 'Rhine', text: 'To the [[Nile]].' }),
  post('ada', '/wiki/Rhine?action=paste', { html: '<p>Some <b>bold</b> words</p>' }),
  upload('ada', '/wiki/Rhine?action=import', { 'page.html': '<h2>Mouth</h2><p>At the sea.</p>' }),
  post(ADA, '/wiki/Rhine?action=undo', { version: '2' }),
  post(ADA, '/wiki/Rhine?action=revert', { version: '2', summary: 'Basel again' }),
  post(ADA, '/wiki/Blue_Nile?action=rename', { to: 'Blue River', subpages: '1' }),
  post(ADA, '/wiki/Wide?action=delete', { summary: 'Too wide' }),
  post(ROOT, '/wiki/Home?action=lock', { locked: 'false' }),
  get(ADA, '/wiki/Markup/creole?action=convert&to=markdown', { keep: { blob: 'name="blob" value="(\\w+)"' } }),
  post(ADA, '/wiki/Markup/creole?action=convert', { to: 'markdown', blob: '{{$blob}}' }),
  ...save('ada', 'Zürich', 'An der Limmat.\n', { summary: 'Name the river', minor: true }),
  ...save('ada', 'Café', 'Un café noir, très fort.\n'),
  refused(api('ada', 'PUT', 'pages/Zürich', { text: 'Without a base.\n' })),
  refused(api('ada', 'PUT', 'pages/Large', { text: 5 })),
  api('ada', 'POST', 'pages', {
    summary: 'Add two',
    pages: ['Po', 'Po/Delta'].map((name) => ({ name, text: 'New.\n' })),
  }),
  api('ada', 'POST', 'rename/Po', { to: 'Padus', subpages: true, summary: 'In Latin' }),
  refused(api('ada', 'POST', 'rename/Padus', { to: 'Board/Padus' })),
  api('ada', 'POST', 'rename/Padus', { to: 'Board/Padus', acceptRules: true }),
  api('ada', 'POST', 'revert/Atlantis', { version: 1, summary: 'Found' }),
  api('ada', 'DELETE', 'pages/Atlantis?summary=Lost'),
  api('root', 'POST', 'lock/Rhine', { locked: true }),
  api('root', 'POST', 'lock/Rhine', { locked: false }),
];

const FILES = [
  upload('ada', '/wiki/Rhine?action=files', { 'notes.txt': 'One.\n' }, { summary: 'Add notes' }),
  upload('ada', '/wiki/Rhine?action=upload', { 'dot.png': RED_DOT }),
  get(ANYONE, '/files/pages/rh/Rhine/dot.png'),
  upload('ada', `${NOTES}?action=replace`, { 'other.txt': 'Two.\n' }),
  post(ADA, `${NOTES}?action=revert`, { version: '1' }),
  post(ADA, `${NOTES}?action=rename`, { to: 'Rhine/log.txt' }),
  get(ANYONE, NOTES),
  post(ADA, '/files/pages/rh/Rhine/log.txt?action=delete'),
];

const REVIEW = [
  api('ada', 'PATCH', 'drafts/Amazon', { restore: '3.1' }),
  post(ADA, '/wiki/Amazon?action=drafts', { restore: '3.2' }),
  api('ada', 'POST', 'publish/Amazon', { summary: 'Publish an old draft' }),
  edit(ADA, 'Göta älv', { text: 'Begun.\n', base: '', do: 'draft' }),
  api('ada', 'DELETE', 'drafts/Göta älv'),
  get('ada', '/api/drafts'),
  get('bob', '/api/proposals/4', { keep: { tip: '"tip":"(\\w+)"' } }),
  api('bob', 'PUT', 'proposals/4', { name: 'Policy/Names', text: 'Local names, then English.\n', base: '{{$tip}}' }),
  post('rev by cookie', '/proposals/4', { verdict: 'accept', comment: 'Better.' }),
  api('rev', 'POST', 'proposals/5', { verdict: 'accept' }),
  refused(api('bob', 'POST', 'proposals/7', { verdict: 'accept' })),
  head(),
  edit('bob by cookie', 'Policy/Style', { text: 'Be plain.\n', do: 'save' }),
  post('rita by cookie', '/wiki/Nile?action=reviews', { rating: '3', comment: 'Shorter now.', version: '2' }),
  api('bob', 'PUT', 'reviews/Nile', { rating: 2, comment: 'Thin.', title: 'Nil', parent: 'Egypt' }),
  api('root', 'DELETE', 'reviews/Nile?author=rev'),
];

const ACCOUNTS = [
  post(ANYONE, '/invitation', { token: '{{$invitation}}', name: 'alice', password: PASSWORD }, signedIn('alice')),
  get('alice by cookie', '/api/me'),
  refused(get(ANYONE, '/invitation?token={{$invitation}}')),
  post(ANYONE, '/reset', { token: '{{$reset link}}', password: PASSWORD }, signedIn('ed')),
  post('ed by cookie', '/profile', { email: 'ed@example.org', language: 'fr', syntax: 'twiki' }),
  post('ed by cookie', '/language', { language: 'es', next: '/pages' }),
  get('ed by cookie', '/api/me'),
  post('ed by cookie', '/logout'),
  refused(get('ed by cookie', '/api/me')),
  post(ANYONE, '/register', { name: 'member', password: PASSWORD, email: 'member@example.org' }),
  post('rita by cookie', '/profile/password', { current: PASSWORD, password: 'another horse' }),
  post('rita', '/profile/tokens', { revoke: '{{$id of a token}}' }, { only: 'head' }),
  refused(get('rita', '/api/me')),
  refused(post(ANYONE, '/login', { name: 'eve', password: PASSWORD })),
  post(ROOT, '/admin', { do: 'add', name: 'eve', role: 'reader', groups: 'guests', email: '' }, { only: 'head' }),
  post(ROOT, '/admin', { do: 'update', name: 'eve', role: 'editor', groups: 'staff' }),
  post(ROOT, '/admin', { do: 'reset', name: 'eve' }, { keep: { 'new link': LINK }, only: 'head' }),
  get(ANYONE, '/reset?token={{$new link}}'),
  post(ROOT, '/admin', { do: 'invite', role: 'reader' }, { only: 'head' }),
  post(ROOT, '/admin', { do: 'remove', name: 'member' }),
  api('root', 'PUT', 'accounts/mirror', { role: 'reader', groups: ['board'], email: 'mirror@example.org' }),
  api('root', 'PUT', 'accounts/ann', { role: 'reviewer' }),
  api('root', 'DELETE', 'accounts/tess'),
  get('root', '/api/accounts'),
  get(ROOT, '/admin/settings', { keep: { blob: 'name="base" value="(\\w+)"' }, only: 'head' }),
  post(ROOT, '/admin/settings', { text: SETTINGS.replace('Atlas', 'Globe'), base: '{{$blob}}' }),
  api(ANYONE, 'POST', 'webhook', {}, { headers: { 'x-hub-signature-256': SIGNATURE } }),
  api(ANYONE, 'POST', 'webhook', {}, { headers: { 'x-gitlab-token': 'webhook secret' } }),
  refused(api(ANYONE, 'POST', 'webhook', {})),
];

const GIT = [
  git('', ['clone', remoteOf('ada'), 'clone']),
  git('clone', ['for-each-ref', '--format=%(refname)', 'refs/tags', 'refs/remotes/origin/side']),
  git('clone', ['commit', '--quiet', '-am', 'Edit in a clone'], { 'pages/ni/Nile/Delta.md': 'At the sea.\n' }),
  git('clone', ['push', 'origin', 'HEAD']),
  get(ANYONE, '/api/history/Nile/Delta?limit=1'),
  git('clone', ['commit', '--quiet', '-am', 'Skip the review'], { 'pages/po/Policy/Style.md': 'Anything goes.\n' }),
  refused(git('clone', ['push', 'origin', 'HEAD'])),
  git('wiki', ['log', '--first-parent', '--format=%an <%ae>: %B', '--name-status', '{{$start}}..']),
  git('wiki', ['diff', '--unified=0', '--diff-filter=d', '{{$start}}', 'HEAD']),
];

export const WRITES = [
  get('root', '/api/status', { keep: { start: '"head":"(\\w+)"' } }),
  ...PAGES,
  ...FILES,
  ...REVIEW,
  ...ACCOUNTS,
  ...GIT,
  // The page is in Windows-1252, which has no arrow.
  ...save('ada', 'Crème', 'Crème brûlée → très bon.\n'),
];
