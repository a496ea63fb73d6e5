import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Repo, scratch } from '../../support/git.js';
import { dokuWiki, folderOf, importInto, logOf, newWiki, pathsOf } from '../../support/importing.js';
import { SHEAF, serve, sheaf, startProcess } from '../../support/process.js';
import { pathOf, wikiFiles } from '../../support/wiki.js';

const NILE = [
  [1000, 'start', 'ann', 'Begin', 'See [[nile]].\n'],
  [2000, 'nile', 'bob', 'A river', '====== Nile ======\n'],
  [3000, 'start', 'bob', 'Stress', 'See **the** [[nile]].\n'],
  [4000, 'nile', 'ann', 'Length', '====== Nile ======\nIt is long.\n'],
];
const LATER = [5000, 'nile', 'cy', 'Later', '====== Nile ======\nIt is very long.\n'];

const textAt = (wiki, path) => readFileSync(wiki.path(path), 'utf8');
const writeHook = (source) => join(folderOf({ 'hook.mjs': source }).directory, 'hook.mjs');
const check = async (wiki) => (await sheaf(['check', '--wiki', wiki.directory])).stdout;

/** Starts an import, and resolves once it has stopped at its second revision. `resume` lets it go on. */
async function startPausedImport(wiki, env) {
  const gate = join(scratch(), 'open');
  const hook = writeHook(`import { existsSync } from 'node:fs';
    let seen = 0;
    export default async (revision) => {
      if (++seen !== 2) return revision;
      process.on('SIGINT', () => console.log('interrupted'));
      console.log('paused');
      while (!existsSync(${JSON.stringify(gate)})) await new Promise((done) => setTimeout(done, 10));
      return revision;
    };`);
  const args = ['import', 'dokuwiki', dokuWiki(NILE).directory, '--wiki', wiki.directory, '--hook', hook];
  const running = startProcess(process.execPath, [SHEAF, ...args], env);
  await expect.poll(() => running.output).toContain('paused');
  return Object.assign(running, { resume: () => writeFileSync(gate, '') });
}

test('each revision becomes a commit, in time order, in a new wiki whose home, history and blame work', async () => {
  const wiki = newWiki();
  const { stdout } = await importInto(wiki, 'dokuwiki', dokuWiki(NILE));
  expect(stdout).toContain('Imported 2 pages and 0 files, in 4 revisions');
  expect(await logOf(wiki)).toEqual([
    '1000 Sheaf import: Start the wiki',
    ...NILE.map(([time, , user, summary]) => `${time} ${user}: ${summary}`),
  ]);
  expect([await wiki.faults(), await wiki.git('status', '--short')]).toEqual(['', '']);

  const { client, ready } = await serve([wiki.directory]);
  await ready();
  expect((await client.open('/')).article).toContain('See the nile.');
  expect((await client.get('history/nile')).revisions).toMatchObject([
    { version: 2, author: 'ann', summary: 'Length', date: expect.stringMatching(/^1970-01-01T01:06:40/) },
    { version: 1, author: 'bob', summary: 'A river' },
  ]);
  expect((await client.page('nile', '?action=blame')).main).toMatch(/bob.*= Nile =.*ann.*It is long/);
});

test('--to converts in a last commit, and history runs through it and through a later import', async () => {
  const wiki = newWiki();
  await importInto(wiki, 'dokuwiki', dokuWiki(NILE), '--to', 'markdown');
  expect((await logOf(wiki)).at(-1)).toMatch(/Convert the imported pages to markdown$/);
  expect(textAt(wiki, pathOf('nile'))).toBe('# Nile\n\nIt is long.\n');
  expect(await wiki.git('show', 'HEAD^:pages/ni/nile.dokuwiki')).toContain('====== Nile');

  const { report } = await importInto(wiki, 'dokuwiki', dokuWiki([...NILE, LATER]), '--to', 'markdown');
  expect(report).toMatchObject({ revisions: 1, known: 4 });
  expect(await pathsOf(wiki)).toEqual([pathOf('nile'), pathOf('start')]);
  const { client, ready } = await serve([wiki.directory]);
  await ready();
  const { revisions } = await client.get('history/nile');
  expect(revisions.map(({ author }) => author)).toEqual(['Sheaf import', 'cy', 'Sheaf import', 'ann', 'bob']);
});

test('--dry-run makes nothing, and gives the report that the import then gives', async () => {
  const source = folderOf({ 'Nile.md': '[[Absent]] and more', 'nile.md': 'x', 'map.png': 'P' });
  symlinkSync('Nile.md', source.path('link.md'));
  const wiki = newWiki();
  const dry = await importInto(wiki, 'files', source, '--dry-run');
  expect(existsSync(wiki.directory)).toBe(false);
  expect(dry.report).toMatchObject({
    pages: 2,
    files: 1,
    revisions: 3,
    renamed: ['nile -> nile (2)'],
    losses: ['link.md: it is a symbolic link'],
    unresolved: ['Absent (from Nile)'],
  });
  expect(dry.stdout).toMatch(/^Would import 2 pages.*nile -> nile \(2\).*symbolic link.*Absent \(from Nile\)/s);
  expect((await importInto(wiki, 'files', source)).report).toEqual(dry.report);
});

test('names that differ only by case or by markup all survive, and links keep to the one that they meant', async () => {
  const wiki = newWiki();
  const files = { 'Nile.md': 'The river', 'nile.md': 'Green', 'nile.textile': 'T', 'Home.md': '[[Nile]] [[nile]]' };
  await importInto(wiki, 'files', folderOf(files));
  expect(['Nile', 'nile (2)', 'Home'].map((name) => textAt(wiki, pathOf(name)))).toEqual([
    'The river',
    'Green',
    '[[Nile]] [[nile (2)]]',
  ]);
  expect(textAt(wiki, 'pages/ni/nile (textile).textile')).toBe('T');
});

test('no name climbs out of the pages', async () => {
  const wiki = newWiki();
  const ids = ['..%2F..%2F..%2Fout', '%2Fabsolute', '.git%2Fconfig', 'a%2F..%2F..%2F..%2Fwiki', '..%5Cback', 'nul%00'];
  const files = ids.flatMap((id) =>
    ['pages/$.txt', 'media/$.yaml'].map((at) => at.replace('$', id.replace(/^\./, '%2E'))),
  );
  const { report } = await importInto(wiki, 'dokuwiki', folderOf(Object.fromEntries(files.map((at) => [at, 'x']))));
  expect(report).toMatchObject({ pages: 6, files: 6 });
  expect((await pathsOf(wiki)).filter((path) => /^pages\//.test(path) && !path.includes('/.'))).toHaveLength(12);
  expect([await wiki.faults(), readdirSync(wiki.path('..'))]).toEqual(['', ['wiki']]);
});

test('an import that breaks says where, and leaves the wiki as it was', async () => {
  const hook = writeHook("export default (one) => { if (one.name === 'start') throw new Error('torn'); return one; };");
  const [absent, present] = [newWiki(), await Repo.init(wikiFiles())];
  const objects = await present.git('count-objects', '-v');
  for (const wiki of [absent, present]) {
    const { status, stderr } = await importInto(wiki, 'dokuwiki', dokuWiki(NILE), '--hook', hook);
    expect([status, stderr]).toEqual([1, expect.stringMatching(/torn, at “start”. The wiki is as it was.\n$/)]);
  }
  expect([existsSync(absent.directory), await present.git('count-objects', '-v')]).toEqual([false, objects]);
  expect((await importInto(absent, 'files', folderOf({ Notes: 'x' }))).stderr).toContain('Name the markup with --from');
});

test('Ctrl-C leaves the wiki as it was, and no scratch files', async () => {
  const [wiki, temporary] = [await Repo.init(wikiFiles()), scratch()];
  const head = await wiki.head();
  const running = await startPausedImport(wiki, { TMPDIR: temporary });
  // A terminal signals the whole group, git included.
  process.kill(-running.child.pid, 'SIGINT');
  await expect.poll(() => running.output).toContain('interrupted');
  running.resume();
  expect((await running.exited)[0]).toBe(1);
  await expect.poll(() => running.output).toContain('The import was stopped. The wiki is as it was.');
  expect([await wiki.head(), await wiki.git('status', '--short'), readdirSync(temporary)]).toEqual([head, '', []]);
});

test('pages are overwritten only when asked, but untouched starter pages give way', async () => {
  const wiki = newWiki();
  await sheaf(['init', wiki.directory]);
  await wiki.commit({ [pathOf('Sandbox')]: 'Ours' });
  const source = folderOf({ 'index.md': 'Front', 'Help.creole': 'Theirs', 'Sandbox.md': 'Theirs' });
  expect((await importInto(wiki, 'files', source)).report).toMatchObject({
    pages: 2,
    kept: ['Sandbox'],
    home: 'index',
  });
  expect([textAt(wiki, 'pages/he/Help.creole'), existsSync(wiki.path(pathOf('Help')))]).toEqual(['Theirs', false]);
  expect(textAt(wiki, pathOf('Sandbox'))).toBe('Ours');
  await importInto(wiki, 'files', source, '--overwrite');
  expect(textAt(wiki, pathOf('Sandbox'))).toBe('Theirs');
});

test('a second run adds nothing, and a later one only what is new and was not edited here', async () => {
  const wiki = newWiki();
  const history = [...NILE, [4100, 'gone', 'ann', '', 'x'], [4200, 'gone', 'ann', '', null]];
  await importInto(wiki, 'dokuwiki', dokuWiki(history));
  const head = await wiki.head();
  expect((await importInto(wiki, 'dokuwiki', dokuWiki(history))).report).toMatchObject({ revisions: 0, known: 6 });
  expect(await wiki.head()).toBe(head);

  await wiki.commit({ 'pages/st/start.dokuwiki': 'Ours' });
  const later = dokuWiki([...history, LATER, [6000, 'start', 'cy', '', 'Theirs']]);
  expect((await importInto(wiki, 'dokuwiki', later)).report).toMatchObject({ revisions: 1, kept: ['start'] });
  expect((await logOf(wiki)).at(-1)).toBe('5000 cy: Later');
});

test('a copied file is known by its bytes, and one that was changed back can still overwrite', async () => {
  const wiki = newWiki();
  const run = async (text, time) => {
    const source = folderOf({ 'Nile.md': text });
    utimesSync(source.path('Nile.md'), time, time);
    return (await importInto(wiki, 'files', source, '--overwrite')).report.revisions;
  };
  expect([await run('A', 1), await run('A', 2), await run('B', 3), await run('A', 4)]).toEqual([1, 0, 1, 1]);
});

test('a running server goes on saving during an import, and then shows both', async () => {
  const wiki = await Repo.init(wikiFiles());
  const { client, ready } = await serve([wiki.directory, '--open']);
  await ready();
  const running = await startPausedImport(wiki);
  let saves = 0;
  await client.save('Diary', 'Day 0');
  running.resume();
  while (running.child.exitCode === null) await client.save('Diary', `Day ${++saves}`);
  expect(running.child.exitCode, running.output).toBe(0);
  await expect.poll(() => client.names('pages')).toEqual(['Diary', 'Home', 'nile', 'start']);
  expect([(await client.get('history/Diary')).total, (await client.get('history/nile')).total]).toEqual([saves + 1, 2]);
  expect([await wiki.faults(), await wiki.git('status', '--short')]).toEqual(['', '']);
});

test.each([
  [
    ['--include', '^B'],
    ['Bb', 'Bc'],
  ],
  [
    ['--exclude', 'b$'],
    ['Aa', 'Bc'],
  ],
  [['--max', '1'], ['Aa']],
])('%j takes %j', async (options, names) => {
  const wiki = newWiki();
  await importInto(wiki, 'files', folderOf({ 'Aa.md': 'a', 'Bb.md': 'b', 'Bc.md': 'c' }), ...options);
  expect(await pathsOf(wiki)).toEqual(names.map(pathOf));
});

test('a hook changes and drops revisions', async () => {
  const wiki = newWiki();
  const hook = writeHook("export default (one) => one.author.name === 'ann' && { ...one, comment: 'Hooked' };");
  await importInto(wiki, 'dokuwiki', dokuWiki(NILE), '--hook', hook);
  expect((await logOf(wiki)).slice(1)).toEqual(['1000 ann: Hooked', '4000 ann: Hooked']);
});

const LINKED = {
  files: {
    'index.md': '[[Nile]] [[delta#Mouth|d]] [n](Nile.md) [d](rivers/delta.md) ![](top.png) ![](Nile/map.png) {{Box}}',
    'Nile.md': '[up](index.md) ![](Nile/map.png) [[map.png]]',
    'Nile/map.png': 'P',
    'rivers/delta.md': '# Mouth\n[n](../Nile.md) ![](../top.png)',
    'Template/Box.md': 'Box',
    'top.png': 'P',
  },
  dokuwiki: {
    'pages/start.txt': '[[Nile]] [[rivers:delta#mouth|d]] {{:top.png}} {{top.png?20}} {{:nile:map.png}} {{:doc.pdf|d}}',
    'pages/nile.txt': '[[start]] {{nile:map.png}}',
    'pages/rivers/delta.txt': '====== Mouth ======\n[[:nile]] [[..:nile]] {{:top.png}} {{near.png}}',
    'media/nile/map.png': 'P',
    'media/rivers/near.png': 'P',
    'media/top.png': 'P',
    'media/doc.pdf': 'P',
  },
};

test.each([
  ['files', []],
  ['files', ['--prefix', 'Old wiki']],
  ['files', ['--map', 'Nile=Africa/Blue Nile', '--to', 'creole']],
  ['dokuwiki', ['--prefix', 'Old wiki']],
  ['dokuwiki', ['--map', 'nile=Africa/Blue Nile', '--to', 'markdown']],
])('links and pictures still work after importing %s with %j', async (kind, options) => {
  const wiki = newWiki();
  const { report } = await importInto(wiki, kind, folderOf(LINKED[kind]), ...options);
  expect([report.unresolved, await check(wiki)]).toEqual([[], expect.stringMatching(/^No problems/)]);
  const moved = (await pathsOf(wiki)).filter((path) => /Old wiki\/|Blue Nile/.test(path));
  expect(moved).toHaveLength({ '--prefix': Object.keys(LINKED[kind]).length, '--map': 2 }[options[0]] ?? 0);
});

test('HTML files become Markdown, in the encoding that they declare and with links between them', async () => {
  const wiki = newWiki();
  const source = folderOf({
    'index.html': '<h1>Top</h1><p><a href="docs/caf%C3%A9.htm#a">Go</a><script>alert(1)</script>',
    'docs/index.html': '<a href="index.html">here</a>',
    'docs/café.htm': Buffer.from('<meta charset="koi8-r"><p>\xe4\xc1 <a href="../index.html">up</a>', 'latin1'),
  });
  expect((await importInto(wiki, 'files', source)).report).toMatchObject({ home: 'index', unresolved: [] });
  expect(textAt(wiki, pathOf('index'))).toBe('# Top\n\n[[docs/café#a|Go]]\n');
  expect(textAt(wiki, pathOf('docs/index'))).toBe('[[./index|here]]\n');
  expect(textAt(wiki, pathOf('docs/café'))).toMatch(/^Да \[\[.*index\|up/);
});

test('a wiki inside the folder is not imported into itself', async () => {
  const source = folderOf({ 'Nile.md': 'x' });
  const wiki = new Repo(source.path('wiki'));
  mkdirSync(wiki.directory);
  await importInto(wiki, 'files', source);
  expect((await importInto(wiki, 'files', source)).report).toMatchObject({ revisions: 0, known: 1 });
});
