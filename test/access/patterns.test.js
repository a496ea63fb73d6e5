import { describe, expect, test } from 'vitest';
import { ANONYMOUS } from '../../src/access/person.js';
import { findPatternRefusal, findRuleWarnings } from '../../src/access/rule-warnings.js';
import { Rules } from '../../src/access/rules.js';
import { Repo, SHARDED } from '../support/git.js';
import { serve, sheaf } from '../support/process.js';
import { startWiki, wikiFiles } from '../support/wiki.js';

const NAMES = ['Home', 'Board', 'Board/Pay', 'Staff/List', 'Smith, John', 'AC\\DC', '“Hamlet”', 'Help:Intro'];
const FILES = NAMES.map((name) => ({ kind: 'page', name }));
const rulesFor = (pattern, layout) => new Rules([{ pages: [pattern], read: ['@board'] }], layout);
const hiddenBy = (rules) => FILES.filter((file) => !rules.may(ANONYMOUS, 'read', file)).map(({ name }) => name);
const BOARD = ['Board', 'Board/Pay'];

test.each([
  ...['Board/', '/Board/**', './Board/**', 'Board/** ', ' Board / **', 'Board//**', 'Board/**/', 'Board/**,'].map(
    (one) => [one, BOARD],
  ),
  ...['“Board/**”', "'Board/**'", '„Board/**“', '`Board/**`', 'Board\\**', 'Board\\', 'Board／＊＊'].map((one) => [
    one,
    BOARD,
  ]),
  ...['Board/**\u200b', '\u00a0Board/**', 'pages/bo/Board/**', '/pages/bo/Board/', 'pages/*/Board/**'].map((one) => [
    one,
    BOARD,
  ]),
  ...[
    'Board/**, Staff/**',
    'Board/**;Staff/**',
    'Board/** Staff/**',
    'Board/, Staff/',
    '{Board,Staff}/**',
    '“Board/**”, “Staff/**”',
    '“Board/**, Staff/**”',
  ].map((one) => [one, [...BOARD, 'Staff/List']]),
  ...['Board/Pay.md', 'pages/bo/Board/Pay.md', 'Board\\Pay', '[[Board/Pay]]', 'Board/*.md', 'Board%2FPay'].map(
    (one) => [one, ['Board/Pay']],
  ),
  ...['Smith, John', 'AC\\DC', '“Hamlet”'].map((name) => [name, [name]]),
  ['Help:*', ['Help:Intro']],
  ['Future, Page/**', []],
])('the pattern %j is accepted, and hides %j', (pattern, hidden) => {
  const rules = rulesFor(pattern);
  expect([hiddenBy(rules), findPatternRefusal(rules.patterns[0][0], FILES)]).toEqual([hidden, undefined]);
});

test.each([
  ['^Board/.*$', '"Board/**"', BOARD],
  ['Board/.*', '"Board/**"', BOARD],
  ['^(Board|Staff)(/.*)?$', '["Board/**", "Staff/**"]', [...BOARD, 'Staff/List']],
  ['https://wiki.example.org/wiki/Board/Pay?action=edit', '"Board/Pay"', ['Board/Pay']],
  ['/wiki/Board/**', '"Board/**"', BOARD],
  ['Staff/../Board/**', '"Board/**"', BOARD],
  ['Board, Staff/**', '["Board", "Staff/**"]', []],
  ['Board:*', '"Board/**"', []],
  ['pages/Board/**', '"Board/**"', []],
  ['pages/xx/Board/**', '"Board/**"', []],
  ['!Board/Pay', '"Board/Pay"', []],
  ['/', '"**"', []],
])('the pattern %j is refused with the spelling %s, and where it is in force hides %j', (pattern, spelling, hidden) => {
  const rules = rulesFor(pattern);
  expect(findPatternRefusal(rules.patterns[0][0], FILES).message).toContain(`pages: ${spelling}`);
  expect(hiddenBy(rules)).toEqual(hidden);
});

test('a doubtful pattern never opens anything, and a path is a name in the plain layout', () => {
  const access = [
    { pages: ['**'], read: ['admin'] },
    { pages: ['^Board/.*$'], read: ['anyone'] },
  ];
  expect(hiddenBy(new Rules(access))).toEqual(NAMES);
  expect(hiddenBy(rulesFor('pages/bo/Board/**', 'plain'))).toEqual([]);
});

describe('warnings', () => {
  const accounts = [{ name: 'ada', groups: ['board'] }];
  const warningsFor = async (...rules) => {
    const access = rules.map(([pages, ...read]) => ({ pages: [pages], read }));
    return (await findRuleWarnings({ rules: new Rules(access), files: FILES, accounts })).map(({ message }) => message);
  };

  test.each([
    [[['Board', '@board']], /leaves subpages open: Board\/Pay\. .*"Board\/\*\*"/],
    [
      [
        ['Board/**', '@board'],
        ['**', 'anyone'],
      ],
      /“\*\*” overrides .*leaves open: Board, Board\/Pay\./,
    ],
    [
      [
        ['Board/**', '@board'],
        ['*', 'anyone'],
      ],
      /leaves open: Board\./,
    ],
    [
      [
        ['Home', 'anyone'],
        ['**', 'reader'],
      ],
      /overrides the one for “Home” on every page/,
    ],
    [[['Bord/**', '@board']], /“Bord\/\*\*” matches nothing/],
    [[['Board/**', '@bord']], /No account is in the group “@bord”/],
    [[['Board/**', 'board']], /no account called “board”\. Did you mean "@board"/],
    [[['Board/**', 'Editors']], /Did you mean editor/],
    [[['Board/**', 'ada, bob']], /Did you mean \["ada", "bob"\]/],
  ])('%j gets one', async (rules, warning) => {
    expect(await warningsFor(...rules)).toEqual([expect.stringMatching(warning)]);
  });

  test('rules that make exceptions on purpose get none', async () => {
    expect(
      await warningsFor(['**', 'reader'], ['Home', 'anyone'], ['Board/**', '@board', 'Ada'], ['Board/Pay', 'admin']),
    ).toEqual([]);
  });
});

const DOUBTFUL = 'access:\n  - { pages: "^Board/.*$", read: admin }\n  - { pages: Staff, read: nobody }\n';
const PAGES = { 'Board/Pay': 'x', Staff: 'x', 'Staff/List': 'x' };

test('a doubtful pattern is refused in the browser and in a push, which also prints the warnings', async () => {
  const { browser, clone } = await startWiki({ pages: PAGES });
  const root = await browser('root', 'admin');
  const answer = await root.submit(await root.open('/admin/settings'), 'Save', { text: SHARDED + DOUBTFUL });
  expect([answer.status, answer.main]).toEqual([400, expect.stringContaining('Write pages: "Board/**"')]);

  const repo = await clone('root');
  await repo.commit({ 'wiki.yaml': SHARDED + DOUBTFUL });
  expect(await repo.attempt('push')).toMatchObject({ status: 1, stderr: expect.stringContaining('"Board/**"') });
  await repo.commit({ 'wiki.yaml': SHARDED + DOUBTFUL.replace('^Board/.*$', 'Board/') });
  expect(await repo.attempt('push')).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(/wiki.yaml:6: .*Staff\/List/),
  });
});

test('one that a repository has already locks nothing, and the start, /admin and check warn of it', async () => {
  const repo = await Repo.init(wikiFiles(PAGES, DOUBTFUL));
  await sheaf(['user', 'add', 'root', '--role', 'admin', '--password-stdin', '--wiki', repo.directory], {
    input: 'correct horse',
  });
  const server = await serve([repo.directory]);
  const { client } = server;
  expect([(await client.page('Home')).status, (await client.page('Board/Pay')).status]).toEqual([200, 404]);
  await expect.poll(() => server.output).toContain('nobody');
  await client.signIn('root');
  const checked = await sheaf(['check', '--wiki', repo.directory]);
  for (const output of [server.output, (await client.open('/admin')).main, checked.stdout]) {
    for (const words of ['is not a page’s name', 'leaves subpages open: Staff/List', 'no account called “nobody”'])
      expect(output).toContain(words);
  }
  expect([checked.status, checked.stdout]).toEqual([1, expect.stringContaining('wiki.yaml:6: warning:')]);
  expect((await client.submit(await client.open('/admin/general'), 'Save', { title: 'Ours' })).main).toContain(
    'Saved.',
  );
});

describe('while a read rule is in force', () => {
  const settings = 'access: [{ pages: "Board/**", read: admin }]\n';
  const PLAIN = `format: 1\nlayout: plain\n${settings}`;

  test.each([
    ['another layout', { 'wiki.yaml': PLAIN }, 'Another layout'],
    ['another layout without the rules', { 'wiki.yaml': 'format: 1\nlayout: plain\n' }, 'Another layout'],
    ['the removal of wiki.yaml', { 'wiki.yaml': null }, 'Removing wiki.yaml'],
    ['its renaming', { 'wiki.yaml': null, 'wiki.yml': SHARDED + settings }, 'Removing wiki.yaml'],
  ])('%s is refused in a push', async (_what, files, reason) => {
    const repo = await (await startWiki({ pages: PAGES, settings })).clone('root', 'admin');
    await repo.commit(files);
    expect(await repo.attempt('push')).toMatchObject({ status: 1, stderr: expect.stringContaining(reason) });
  });

  test.each([PLAIN, null])('a commit made by hand that sets wiki.yaml to %j publishes nothing', async (text) => {
    const repo = await Repo.init(wikiFiles({ 'Board/Pay': 'salaries' }, settings));
    await repo.commit({ 'wiki.yaml': text });
    const { anonymous, as } = await startWiki({ repo });
    expect([await anonymous.search('welcome'), await anonymous.search('salaries')]).toEqual([[expect.any(String)], []]);
    expect(await (await as('root', 'admin')).search('salaries')).toHaveLength(1);
  });
});
