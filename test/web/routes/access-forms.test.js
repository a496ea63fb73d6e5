import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { PASSWORD } from '../../support/client.js';
import { SHARDED } from '../../support/git.js';
import { pathOf, startWiki } from '../../support/wiki.js';

const RULES = `access:
  # The board's own
  - pages: Board/**   # since 2019
    read: [alice, "@board"]
  - { pages: Board/Pay, read: admin }
`;
const pages = { Board: 'x', 'Board/Pay': 'x', 'Board/Plan': 'x', Team: 'x', 'Team/Notes': 'x' };

async function administered(settings = RULES) {
  const started = await startWiki({ pages, settings });
  const file = () => readFileSync(started.repo.path('wiki.yaml'), 'utf8');
  const readable = async () => (await started.anonymous.names('pages')).join(' ');
  return { ...started, root: await started.browser('root', 'admin'), file, readable };
}

describe('More → Access', () => {
  test('says who may do what and by which rule, and a private page has a lock', async () => {
    const { as, anonymous } = await startWiki({
      pages,
      settings: `${RULES}  - { pages: [Team, Hidden], edit: alice, propose: reader }\n`,
    });
    const alice = await as('alice');
    expect((await alice.page('Board/Plan', '?action=access')).texts('.rights dd')).toEqual([
      'alice, @board by the rule for “Board/**”',
      'Editors and reviewers by default',
      'Those who may edit by default',
    ]);
    const forVisitor = await anonymous.page('Team', '?action=access');
    expect([forVisitor.texts('.rights dd')[1], /alice|Hidden/.test(forVisitor.text)]).toEqual([
      'Certain accounts by the rule for “Team”',
      false,
    ]);
    expect([(await alice.page('Board')).texts('.private'), (await alice.page('Team')).texts('.private')]).toEqual([
      ['Private'],
      [],
    ]);
    expect((await alice.request('/wiki/Team?action=access', { method: 'POST' })).status).toBe(403);
  });

  test('lets an admin close a page, or all under it, with one new line', async () => {
    const { root, file, readable } = await administered();
    const change = async (values) => root.submit(await root.page('Team', '?action=access'), 'Save', values);
    await change({ scope: 'page', read: 'admin', 'read-names': '@team, bob' });
    expect([file(), await readable()]).toEqual([
      `${SHARDED}${RULES}  - { pages: Team, read: ["@team", bob] }\n`,
      'Home Team/Notes',
    ]);
    await change({ scope: 'tree', edit: 'reviewer' });
    expect([file(), await readable()]).toEqual([
      `${SHARDED}${RULES}  - { pages: Team/**, read: ["@team", bob], edit: reviewer }\n`,
      'Home',
    ]);
    expect((await change({ read: 'anyone' })).main).toContain('choose “Only those named”');
  });

  test('lists what would open before it saves, and leaves narrower rules in force', async () => {
    const { root, file, readable, as } = await administered();
    const list = await root.submit(await root.page('Board', '?action=access'), 'Save', {
      read: 'anyone',
      'read-names': '',
    });
    expect([list.texts('.records td:first-child'), file()]).toEqual([['Board', 'Board/Plan'], SHARDED + RULES]);
    await (await as('root')).save('Board/Later', 'x');
    const again = await root.submit(list, 'Save and open them');
    expect(again.texts('.records td:first-child')).toEqual(['Board', 'Board/Later', 'Board/Plan']);
    await root.submit(again, 'Save and open them');
    expect([file(), await readable()]).toEqual([
      SHARDED + RULES.replace('[alice, "@board"]', 'anyone'),
      'Board Board/Later Board/Plan Home Team Team/Notes',
    ]);
  });

  test('puts a new rule before the exceptions under it', async () => {
    const { root, wiki } = await administered(
      'access:\n  - { pages: "**", read: anyone }\n  - { pages: Board/Pay, read: admin }\n',
    );
    await root.submit(await root.page('Board', '?action=access'), 'Save', { read: 'reader' });
    expect(wiki.settings.access.map((rule) => rule.pages[0])).toEqual(['**', 'Board/**', 'Board/Pay']);
  });
});

test('the form for rules adds, changes, moves and removes one, and refuses an outdated form', async () => {
  const { root, file } = await administered();
  const form = () => root.open('/admin/rules');
  const outdated = await form();
  await root.submit(await form(), 'Add', { pages: 'Team/**\nSmith, John', edit: 'reviewer' });
  const added = '  - { pages: [Team/**, "Smith, John"], edit: reviewer }\n';
  await root.submit(await form(), 'Save', { propose: 'reader' });
  const changed = RULES.replace('"@board"]\n', '"@board"]\n    propose: reader\n');
  expect([file(), (await root.submit(outdated, 'Remove')).status]).toEqual([SHARDED + changed + added, 409]);
  expect((await root.submit(await form(), 'Move down')).texts('.records td')).toEqual(['Board/Pay', 'alice, @board']);
  await root.submit(await root.submit(await form(), 'Remove'), 'Save and open them');
  expect(file()).toBe(`${SHARDED}access:\n  - { pages: Board/Pay, read: admin }\n${added}`);
});

test('the form for settings has every key, and changes only the lines of those that were changed', async () => {
  const settings = `title:  'Ours'  # keep\ninterwiki:\n  Bug: https://example.org/bug/\n${RULES}`;
  const { root, file, wiki } = await administered(settings);
  const save = async (values) => root.submit(await root.open('/admin/general'), 'Save', values);
  const fields = (await root.open('/admin/general')).attributes('main [name]', 'name');
  const keys = [
    'home',
    'title',
    'logo',
    'css',
    'registration',
    'sync.remote',
    ...Object.keys(wiki.settings.limits).map((key) => `limits.${key}`),
  ];
  expect(fields).toEqual(expect.arrayContaining([...keys, 'lang', 'layout', 'wikiwords', 'interwiki']));

  await save({});
  expect(file()).toBe(SHARDED + settings);
  await save({
    lang: 'de',
    wikiwords: '1',
    'limits.page': '1 MB',
    home: '',
    interwiki: 'Bug https://example.org/bug/\nDoc: https://example.org/%s',
  });
  const lines = (SHARDED + settings)
    .replace('home: Home\n', '')
    .replace('bug/\n', 'bug/\n  Doc: https://example.org/%s\n');
  expect(file()).toBe(`${lines}lang: de\nwikiwords: true\nlimits: { page: 1 MB }\n`);
  const refused = await save({ 'limits.push': 'lots' });
  expect([refused.status, refused.field('limits.push')]).toEqual([400, 'lots']);
  expect((await save({ layout: 'plain' })).main).toContain('Another layout');
});

test('a logo is uploaded in one commit, and takes the place of the last one', async () => {
  const { root, anonymous, repo } = await administered();
  const send = async (name) =>
    root.submit(await root.open('/admin/general'), 'Upload', { file: new File([name], name) });
  await send('first.png');
  await send('second.svg');
  expect([(await anonymous.open('/theme/logo')).text, await repo.git('ls-files', '.sheaf')]).toEqual([
    'second.svg',
    '.sheaf/logo.svg',
  ]);
  expect((await send('notes.txt')).main).toContain('must be a picture');
});

test.each([
  ['a private file as the styles', { css: pathOf('Board/Pay') }, ['Board/Pay']],
  ['registration', { registration: 'reader' }, ['Team']],
])('%s counts as opening pages', async (_what, values, opened) => {
  const { root } = await administered(`${RULES}  - { pages: Team, read: reader }\n`);
  expect(
    (await root.submit(await root.open('/admin/general'), 'Save', values)).texts('.records td:first-child'),
  ).toEqual(opened);
});

test('a push prints the pages that it opens, by a rule or by a rename', async () => {
  const repo = await (await administered()).clone('root');
  await repo.commit({ 'wiki.yaml': SHARDED + RULES.replace('alice', 'alice, bob') });
  const opened = async () =>
    /more people:[\s\S]*?(?=remote: W|To )/.exec((await repo.attempt('push')).stderr)?.[0].match(/[A-Z]\S+:.*\S/g);
  expect(await opened()).toEqual(['Board: alice, bob, @board', 'Board/Plan: alice, bob, @board']);
  await repo.git('mv', pathOf('Board/Pay'), 'pages/Pay.md');
  await repo.commit({});
  expect(await opened()).toEqual(['Pay: anyone']);
  await repo.commit({ 'wiki.yaml': SHARDED + RULES });
  expect(await opened()).toBe(undefined);
});

test('an admin sees the wiki as an account does, without its drafts and without changing anything', async () => {
  const { root, as, browser } = await administered();
  await (await as('alice')).api('PUT', 'drafts/Team', { text: 'my own draft' });
  expect((await root.page('Board/Pay')).status).toBe(200);
  const seen = await root.submit(await root.open('/admin/accounts/alice'), 'See the wiki as alice does');
  expect([seen.texts('.viewing-as span'), await root.names('pages')]).toEqual([
    ['You are seeing the wiki as alice does.'],
    ['Board', 'Board/Plan', 'Home', 'Team', 'Team/Notes'],
  ]);
  const saved = await root.submit(await root.page('Team', '?action=edit'), 'Save', { text: 'as alice' });
  expect([(await root.page('Board/Pay')).status, saved.status, (await root.open('/admin')).status]).toEqual([
    404, 403, 403,
  ]);
  for (const path of ['/api/drafts/Team', '/wiki/Team?action=drafts', '/profile'])
    expect((await root.request(path)).text).not.toContain('my own');

  const ed = await browser('ed');
  const [name, value] = [...root.cookies].find(([key]) => key.endsWith('_as'));
  ed.cookies.set(name, value);
  expect((await ed.page('Board')).status).toBe(404);
  await root.submit(seen, 'Go back to your own view');
  expect((await root.page('Board/Pay')).status).toBe(200);
});

test('a link into a wholly private wiki leads to the sign-in form and then to the page, whether or not it exists', async () => {
  const { anonymous, wiki } = await startWiki({ pages, settings: 'access: [{ pages: "**", read: reader }]\n' });
  await wiki.accounts.add('ada', { role: 'reader' }, PASSWORD);
  expect((await anonymous.page('Team', '?action=raw')).status).toBe(404);
  anonymous.headers = { accept: 'text/html' };
  const paths = [
    '/wiki/Team',
    '/wiki/Absent',
    '/wiki/Help',
    '/wiki/Team?action=history',
    '/files/a.png',
    '/commit/abcd',
    '/search?q=x',
  ];
  for (const path of paths)
    expect((await anonymous.request(path)).location).toBe(`/login?${new URLSearchParams({ next: path })}`);
  const page = await anonymous.submit(await anonymous.page('Team/Notes'), 'Sign in', {
    name: 'ada',
    password: PASSWORD,
  });
  expect(page.texts('h1')).toEqual(['Notes']);
});
