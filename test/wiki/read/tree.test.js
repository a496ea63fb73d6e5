import { existsSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { scratch } from '../../support/git.js';
import { changedFiles, outline, PLAIN, textOn } from '../../support/sites.js';
import { startWiki } from '../../support/wiki.js';

const pagesNamed = (...names) => Object.fromEntries(names.map((name) => [name, 'x']));
const post = (client, fields) => client.request('/tree', { method: 'POST', body: new URLSearchParams(fields) });

describe('the page tree', () => {
  test('has the front page first, folders without a page, and no sidebars or redirects', async () => {
    const pages = {
      ...pagesNamed('B', 'B/Week 10', 'B/Week 2', 'A/x/y', 'a/z', 'Été/1', 'Ete/2', 'A/_Footer'),
      Old: '---\nredirect: B\n---\n',
    };
    const { anonymous } = await startWiki({ pages });
    expect(await outline(anonymous)).toBe('Home, A/[x/[y], z], B[Week 2, Week 10], Été/[1], Ete/[2]');
    expect((await anonymous.get('tree?offset=1&limit=1')).pages).toEqual([
      { name: 'A', title: 'A', exists: false, children: 2 },
    ]);
    expect((await anonymous.api('GET', 'tree/None')).status).toBe(404);
  });

  test('is in the sidebar with the current branch open, and gives the previous and the next page', async () => {
    const { anonymous, as } = await startWiki({ pages: pagesNamed('A/x/y', 'A/z', 'B', 'B/1') });
    const page = await anonymous.page('A/z');
    expect([page.texts('.tree li a'), page.texts('.tree [aria-current]'), page.texts('.turn bdi')]).toEqual([
      ['Home', 'A', 'x', 'z', 'B'],
      ['z'],
      ['y', 'B'],
    ]);
    expect((await anonymous.page('Home')).texts('.turn bdi')).toEqual(['y']);
    await (await as('ed')).save('_Sidebar', 'Mine');
    expect((await anonymous.page('A/z')).texts('.sidebar, .turn')).toEqual(['Mine']);
  });

  test('shows a long level around the current page, and the rest on pages of its own', async () => {
    const { anonymous } = await startWiki({
      pages: pagesNamed(...Array.from({ length: 250 }, (_, at) => `Log/${at + 1}`)),
    });
    const page = await anonymous.page('Log/100');
    expect(page.texts('.tree ul ul a').join(' ')).toBe(
      'More… 93 94 95 96 97 98 99 100 101 102 103 104 105 106 107 More…',
    );
    const rest = await anonymous.open(page.attributes('.tree .more a', 'href')[1]);
    expect([rest.texts('.level a').length, rest.texts('.level a')[0]]).toEqual([143, '108']);
    expect((await anonymous.open('/tree/Log')).attributes('main [rel=next]', 'href')).toEqual([
      '/tree/Log?from=Log%2F201',
    ]);
  });

  test('folds the starter’s pages under Help', async () => {
    const { anonymous } = await startWiki({ repo: { directory: scratch() } });
    expect((await anonymous.get('tree')).pages.map(({ name }) => name)).toEqual(['Home', 'Help']);
    const page = await anonymous.page('Sandbox');
    expect([page.texts('.tree > ul > li > a'), page.texts('.tree ul ul [aria-current]')]).toEqual([
      ['Home', 'Help'],
      ['Sandbox'],
    ]);
  });

  test('stands in for a missing front page', async () => {
    const { anonymous } = await startWiki({ files: { 'a.md': 'x', 'b/c.md': 'x' } });
    expect((await anonymous.open('/')).texts('.level > li > a:first-child')).toEqual(['a', 'b']);
  });

  test('escapes names and titles', async () => {
    const { anonymous } = await startWiki({ pages: { 'z"><b>': '---\ntitle: <i>\n---\n' } });
    const page = await anonymous.page('Home');
    expect([page.texts('.tree li a'), page.attributes('.tree li', 'data-name')]).toEqual([
      ['Home', '<i>'],
      ['Home', 'z"><b>'],
    ]);
  });
});

describe('an order', () => {
  test('is one commit that is no page’s revision, and follows renames', async () => {
    const { as, repo } = await startWiki({ pages: pagesNamed('A', 'B', 'B/1', 'B/2', 'C/x') });
    const ed = await as('ed');
    expect((await ed.api('PUT', 'tree', { order: ['C', 'B'] })).json.pages.map(({ name }) => name)).toEqual([
      'C',
      'B',
      'Home',
      'A',
    ]);
    expect([await changedFiles(repo), (await ed.read('B')).version]).toEqual([['pages/.page-order'], 1]);
    await ed.api('PUT', 'tree/B', { order: ['B/2'] });
    await ed.api('POST', 'rename/B', { to: 'Z', subpages: true });
    await ed.api('POST', 'rename/Z/2', { to: 'Z/3' });
    await ed.save('D', 'x');
    expect(await outline(ed)).toBe('C/[x], Z[3, 1], Home, A, D');
  });

  test.each([
    [['B/1'], 400],
    [['A', 'a'], 400],
    ['A', 400],
    [['Home', 'A'], 200],
  ])('%j gives %i, and no commit', async (order, status) => {
    const { as, repo } = await startWiki({ pages: pagesNamed('A', 'B/1') });
    const head = await repo.head();
    expect([(await (await as('ed')).api('PUT', 'tree', { order })).status, await repo.head()]).toEqual([status, head]);
  });

  test('needs the right to edit', async () => {
    const { as, anonymous } = await startWiki({ pages: pagesNamed('A') });
    const statusFor = async (client) => (await client.api('PUT', 'tree', { order: ['A'] })).status;
    expect([await statusFor(anonymous), await statusFor(await as('rita', 'reader'))]).toEqual([401, 403]);
  });

  test('goes into the tool’s navigation, and into an order file only where that cannot hold it', async () => {
    const nav = (...entries) => `nav:\n${entries.map((entry) => `  - ${entry}\n`).join('')}`;
    const { as, repo } = await startWiki({
      files: {
        'mkdocs.yml': nav('a.md', 'Site: https://example.org', 'b.md # two'),
        ...pagesNamed('docs/a.md', 'docs/b.md', 'docs/c.md'),
      },
    });
    const ed = await as('ed');
    await ed.api('PUT', 'tree', { order: ['docs/c', 'docs/b'] });
    expect([await outline(ed), textOn(repo, 'mkdocs.yml')]).toEqual([
      'C, B, A',
      nav('b.md # two', 'Site: https://example.org', 'a.md'),
    ]);
    await ed.api('PUT', 'tree/docs', { order: ['docs/a', 'docs/b'] });
    expect([await outline(ed), existsSync(repo.path('docs/.page-order'))]).toEqual(['A, B, C', false]);
  });

  test('overrides weights without changing a page', async () => {
    const { as, repo } = await startWiki({
      files: { 'a.md': '---\nnav_order: 2\n---\n', 'b.md': '---\nnav_order: 1\n---\n' },
    });
    const ed = await as('ed');
    expect(await outline(ed)).toBe('b, a');
    await ed.api('PUT', 'tree', { order: ['a'] });
    expect([await outline(ed), await changedFiles(repo)]).toEqual(['a, b', ['.page-order']]);
  });
});

describe('the plain form', () => {
  test('moves a page by one place, and a whole folder with its links and its order', async () => {
    const { browser } = await startWiki({ pages: { ...pagesNamed('A', 'F/1', 'F/2'), B: '[[F/1]]' } });
    const ada = await browser('ada');
    await ada.submit(await ada.open('/tree/F'), '↓');
    await ada.submit(await ada.open('/tree'), 'Move', { name: 'F', place: 'inside', target: 'A' });
    await ada.submit(await ada.open('/tree'), 'Move', { name: 'B', place: 'before', target: 'A/F' });
    expect([await outline(ada), (await ada.read('A/B')).text]).toEqual(['Home, A[B, F/[2, 1]]', '[[A/F/1]]']);
  });

  test('refuses a move into itself, and asks before one that changes access', async () => {
    const { as } = await startWiki({
      settings: 'access: [{ pages: "Board/**", read: editor }]\n',
      pages: pagesNamed('A/B/C', 'Board/F/x'),
    });
    const ed = await as('ed');
    expect((await post(ed, { name: 'A', place: 'inside', target: 'A/B' })).main).toContain(
      'cannot be moved into itself',
    );
    const move = { name: 'Board/F', place: 'inside', target: '' };
    expect((await post(ed, move)).status).toBe(409);
    await post(ed, { ...move, acceptRules: 1 });
    expect(await outline(ed)).toBe('Home, A/[B/[C]], F/[x]');
  });

  test('moves a listed page within the navigation, and leaves its file', async () => {
    const { as, repo } = await startWiki({
      files: { 'book.toml': '', 'src/SUMMARY.md': '- [A](a.md)\n- [B](b.md)\n', ...pagesNamed('src/a.md', 'src/b.md') },
    });
    await post(await as('ed'), { name: 'src/a', place: 'inside', target: 'src/b' });
    expect([textOn(repo, 'src/SUMMARY.md'), await changedFiles(repo)]).toEqual([
      '- [B](b.md)\n  - [A](a.md)\n',
      ['src/SUMMARY.md'],
    ]);
  });
});

describe('what is private', () => {
  test('is not in the tree, not even as a count, and keeps its place through an order', async () => {
    const settings = 'access:\n  - { pages: ["A/Secret", "Board/**", Lid], read: admin }\n';
    const { as, anonymous } = await startWiki({
      settings,
      pages: { ...pagesNamed('A/1', 'A/Secret', 'A/Z', 'Board/x', 'Lid/Open'), Lid: '---\ntitle: Secret\n---\n' },
    });
    const [ed, root] = [await as('ed'), await as('root', 'admin')];
    expect(await outline(root)).toBe('Home, A/[1, Secret, Z], Board/[x], Secret[Open]');
    await ed.api('PUT', 'tree/A', { order: ['A/Z', 'A/1'] });
    expect([await outline(anonymous), await outline(root, 'A')]).toEqual([
      'Home, A/[Z, 1], Lid/[Open]',
      'Z, Secret, 1',
    ]);
    expect((await anonymous.get('tree')).pages[1].children).toBe(2);
    expect((await anonymous.page('A/Z')).texts('.turn bdi')).toEqual(['Home', '1']);
    const orderFile = '/files/pages/a/A/.page-order';
    expect([(await ed.request(orderFile)).status, (await root.request(orderFile)).text]).toEqual([
      404,
      'Z\nSecret\n1\n',
    ]);
    expect(
      (await ed.get('changes')).changes.flatMap(({ files }) => files).filter(({ kind }) => kind === 'other'),
    ).toEqual([]);
  });

  test.each([
    ['docs/board/**', 'Bees', 'Shown, Under'],
    ['mkdocs.yml', 'Sheaf', 'A, B, Board/[Plan]'],
  ])('%s lends no label or title to the tree', async (pages, title, shown) => {
    const { anonymous } = await startWiki({
      files: {
        'wiki.yaml': `${PLAIN}access: [{ pages: "${pages}", read: admin }]\n`,
        'mkdocs.yml':
          'site_name: Bees\nnav:\n  - Shown: a.md\n  - Merger:\n      - Secret: board/plan.md\n  - Under: b.md\n',
        ...pagesNamed('docs/a.md', 'docs/b.md', 'docs/board/plan.md'),
      },
    });
    expect([(await anonymous.page('docs/a')).texts('.brand'), await outline(anonymous)]).toEqual([[title], shown]);
  });
});

test('a new page starts under the current one and offers the templates', async () => {
  const { browser } = await startWiki({ pages: { Team: 'x', 'Template:Minutes': 'Minutes of %%pagename%%' } });
  const ada = await browser('ada');
  const form = await ada.open((await ada.page('Team')).attributes('.masthead a[href^="/new"]', 'href')[0]);
  expect([form.attributes('[name=parent]', 'value'), form.texts('[name=template] option')]).toEqual([
    ['Team'],
    ['An empty page', 'Minutes'],
  ]);
  expect((await ada.submit(form, 'Create', { name: 'May', template: 'Template:Minutes' })).texts('textarea')).toEqual([
    'Minutes of Team/May',
  ]);
  expect((await ada.open('/new?from=Home')).attributes('[name=parent]', 'value')).toEqual(['']);
});

test('a link finds a sibling in the sharded layout, after a page of that very name, and survives a move', async () => {
  const { as } = await startWiki({ pages: { 'A/One': '[[Two]] [[Home]]', 'A/Two': 'x', 'A/Home': 'x' } });
  const ed = await as('ed');
  expect((await ed.page('A/One')).attributes('article a', 'href')).toEqual(['/wiki/A/Two', '/wiki/Home']);
  await ed.api('POST', 'rename/A/Two', { to: 'A/Three' });
  expect((await ed.read('A/One')).text).toBe('[[Three]] [[Home]]');
  await ed.api('POST', 'rename/A/One', { to: 'B/One' });
  expect((await ed.read('B/One')).text).toBe('[[A/Three]] [[Home]]');
});
