/** What is done differently for size or speed shows the same. */
import { execFileSync } from 'node:child_process';
import { rmSync, symlinkSync } from 'node:fs';
import { expect, onTestFinished, test, vi } from 'vitest';
import { createApp, openWiki } from '../../../src/index.js';
import { ObjectStore } from '../../../src/store/objects/objects.js';
import { Client } from '../../support/client.js';
import { Repo } from '../../support/git.js';
import { pathOf, startWiki, wikiFiles } from '../../support/wiki.js';

test('a page that is read on a thread shows as a short one does', async () => {
  const head = '---\ntitle: Same\n---\n[[_TOC_]]\n\n## One\n\n[[Home]] [[Nowhere]] <b>x</b>[^n]\n\n![[Part]]\n\n';
  const foot = '## Two\n\n| a |\n|--:|\n| $x$ needle |\n\n- [x] done\n\n[^n]: A note.\n';
  const filler = 'Filler &amp; *more*.\n\n'.repeat(15_000);
  const { anonymous } = await startWiki({ pages: { Page: head + foot, Long: head + filler + foot, Part: 'Included' } });
  const [short, long] = [await anonymous.page('Page'), await anonymous.page('Long')];
  const [shortHtml, longHtml] = [short, long].map((page) => page.all('article')[0].innerHTML);
  const parts = longHtml.split('<p>Filler &amp; <em>more</em>.</p>\n');
  expect([parts.length, parts.join(''), long.texts('h1')]).toEqual([15_001, shortHtml, ['Same']]);
  expect([short.texts('.toc a'), short.texts('article a.missing')]).toEqual([['One', 'Two'], ['Nowhere']]);
  expect((await anonymous.open('/search?q=needle')).texts('.snippet mark')).toEqual(['needle', 'needle']);
});

test('a view shows the commit, whatever lies on disk in the page’s place', async () => {
  const names = ['Altered', 'Longer', 'Gone', 'Link', 'Pipe', 'Folder'];
  const { anonymous, repo } = await startWiki({ pages: Object.fromEntries(names.map((name) => [name, 'committed'])) });
  for (const name of names) rmSync(repo.path(pathOf(name)));
  repo.write({
    [pathOf('Altered')]: 'COMMITTED',
    [pathOf('Longer')]: 'committed and more',
    [`${pathOf('Folder')}/x`]: 'x',
  });
  symlinkSync(repo.path(pathOf('Altered')), repo.path(pathOf('Link')));
  execFileSync('mkfifo', [repo.path(pathOf('Pipe'))]);
  for (const name of names) expect((await anonymous.page(name)).article, name).toBe('committed');
});

test('while the index is being built, pages open and search says that it is incomplete', async () => {
  const repo = await Repo.init(wikiFiles({ Nile: 'needle' }));
  let release;
  const held = new Promise((resolve) => {
    release = resolve;
  });
  const slowed = vi.spyOn(ObjectStore.prototype, 'scan').mockImplementation(function (oid) {
    return held.then(() => this.read(oid));
  });
  const wiki = await openWiki(repo.directory);
  const server = createApp(wiki).listen(0, '127.0.0.1');
  onTestFinished(() => {
    release();
    slowed.mockRestore();
    server.close().closeAllConnections();
    return wiki.close();
  });
  await expect.poll(() => server.listening).toBe(true);
  const client = new Client(`http://127.0.0.1:${server.address().port}`);
  const state = async () => {
    const { total, incomplete } = await client.get('search?q=needle');
    const notices = (await client.open('/search?q=needle')).texts('.notice');
    return [(await client.page('Nile')).article, total, incomplete, notices];
  };
  expect(await state()).toEqual(['needle', 0, true, [expect.stringContaining('may be incomplete')]]);
  release();
  await wiki.whenReady();
  expect(await state()).toEqual(['needle', 1, undefined, []]);
});

test('a large commit is shown in parts, and signing in from one of them leads back to it', async () => {
  const pages = Object.fromEntries(Array.from({ length: 60 }, (_, at) => [`Page ${at}`, 'x']));
  const { anonymous, repo } = await startWiki({ pages });
  const path = `/commit/${await repo.head()}`;
  const page = await anonymous.open(path);
  expect(page.attributes('.pager a', 'href')).toEqual([expect.stringContaining(`${path}?offset=`)]);
  expect(page.attributes('a[href^="/login"]', 'href')).toEqual([`/login?next=${encodeURIComponent(path)}`]);
});
