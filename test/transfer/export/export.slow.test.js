import { existsSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseHTML } from 'linkedom';
import { expect, test } from 'vitest';
import { Repo, scratch } from '../../support/git.js';
import { sheaf } from '../../support/process.js';
import { wikiFiles } from '../../support/wiki.js';

const wikiOf = (pages, settings, files) => Repo.init({ ...wikiFiles(pages, settings), ...files });

/** Exports as one HTML file, in which all that the formats share can be seen. */
async function exported(repo, ...args) {
  const out = join(scratch(), 'book.html');
  const result = await sheaf(['export', 'html', ...args, '--wiki', repo.directory, '--out', out]);
  const html = existsSync(out) ? readFileSync(out, 'utf8') : '';
  const { document } = parseHTML(html);
  const all = (selector) => [...document.querySelectorAll(selector)];
  return { ...result, html, all, texts: (selector) => all(selector).map((one) => one.textContent.trim()) };
}

test('an export takes one page, a list in its order, a subtree, or the whole wiki with its home first', async () => {
  const repo = await wikiOf({ Amazon: 'a', Nile: 'n', 'Nile Basin': 'b', 'Nile/Delta': 'd', 'Template:Box': 't' });
  const chapters = async (...names) => (await exported(repo, ...names)).all('.chapter').map(({ id }) => id);
  expect((await exported(repo, 'nile')).texts('h1')).toEqual(['Nile']);
  expect(await chapters('Nile/')).toEqual(['nile', 'nile-delta']);
  expect(await chapters()).toEqual(['home', 'amazon', 'nile', 'nile-delta', 'nile-basin']);

  const list = await exported(repo, 'Nile', 'Amazon', 'Nile/Delta');
  expect(list.texts('nav > ul > li > a')).toEqual(['Nile', 'Amazon', 'Delta']);
  expect(await exported(repo, 'Congo')).toMatchObject({
    status: 1,
    html: '',
    stderr: expect.stringContaining('Congo'),
  });
});

test('templates, embedded pages and plugins are expanded', async () => {
  const repo = await wikiOf({
    Home: '{{Film|title=Alien}}\n\n![[Nile]]\n\n<<BackLinks page=Nile>>\n',
    'Template:Film': 'The film %%title%%.',
    Nile: 'A long river.',
    Egypt: '[[Nile]]',
  });
  const [text] = (await exported(repo, 'Home')).texts('article');
  expect(text).toMatch(/The film Alien\..*A long river\..*Egypt/s);
});

test('links lead to their pages and anchors, through redirects too, and pictures are included', async () => {
  const repo = await wikiOf(
    {
      Home: '[[Nile]] [[Nile#Fish]] [[Nile#mouth]] [[An-Nil]] <a href="Nile">raw</a> [[Amazon]] [[Absent]]\n\n## Fish\n',
      Nile: '![Map](Nile/map.png)\n\n## Fish\n\nAt <span id="mouth">the sea</span>.\n',
      'An-Nil': '---\nredirect: Nile\n---\n',
      Amazon: 'Not exported.',
    },
    '',
    { 'pages/ni/Nile/map.png': 'picture' },
  );
  const { all, texts, stdout } = await exported(repo, 'Home', 'Nile', 'An-Nil');
  const targets = all('article a').map((link) => link.getAttribute('href'));
  expect(targets).toEqual(['#nile', '#nile-fish', '#nile-mouth', '#nile', '#nile']);
  expect(texts('#nile #nile-fish, #nile #nile-mouth')).toEqual(['Fish', 'the sea']);
  expect(texts('#home p')[0]).toMatch(/Amazon Absent$/);
  expect(all('img')[0].getAttribute('src')).toBe(`data:image/png;base64,${btoa('picture')}`);
  expect(stdout).toMatch(/^Exported 2 pages/);

  const linked = await exported(repo, 'Home', '--base-url', 'https://wiki.example.org/');
  expect(linked.all('article a').at(-1).getAttribute('href')).toBe('https://wiki.example.org/wiki/Amazon');
});

test('only public pages and files are exported, unless more is asked for', async () => {
  const repo = await wikiOf(
    { Home: '![[Board/Pay]] ![](../bo/Board/chart.png) <<AllPages>>', 'Board/Pay': 'Salaries', Keys: 'Passwords' },
    'access:\n  - { pages: "Board/**", read: [alice] }\n  - { pages: Keys, read: admin }\n',
    { 'pages/bo/Board/chart.png': 'private chart' },
  );
  await sheaf(['user', 'add', 'alice', '--password-stdin', '--wiki', repo.directory], { input: 'a long password\n' });
  const secrets = ['Salaries', btoa('private chart'), 'Passwords'];
  const seen = ({ html }) => secrets.map((secret) => html.includes(secret));
  const open = await exported(repo);
  expect(seen(open)).toEqual([false, false, false]);
  expect(open.html).not.toContain('Keys');
  expect(open.stderr).toContain('2 private pages are left out');
  expect(seen(await exported(repo, '--as', 'alice'))).toEqual([true, true, false]);
  expect(seen(await exported(repo, '--private'))).toEqual([true, true, true]);
  expect(await exported(repo, 'Keys')).toMatchObject({ status: 1, html: '' });
});

test('no file outside the wiki is read, whether a page names it or a symbolic link does', async () => {
  const outside = join(scratch(), 'outside.png');
  writeFileSync(outside, 'not of the wiki');
  const addresses = [outside, `file://${outside}`, `${'../'.repeat(12)}${outside.slice(1)}`, 'link.png'];
  const repo = await wikiOf({ Home: addresses.map((url) => `![](${url}) [a](${url}) <img src="${url}">`).join('\n') });
  symlinkSync(outside, repo.path('pages/ho/link.png'));
  await repo.commit({});
  const { status, html, all } = await exported(repo);
  expect(status).toBe(0);
  expect(html).not.toContain(btoa('not of the wiki'));
  expect(all('[src*="outside"], [href*="outside"]')).toEqual([]);
});

test('nothing is written over without --force, not even a picture beside a document', async () => {
  const repo = await wikiOf({ Home: '![](map.png)' }, '', { 'pages/ho/map.png': 'picture' });
  const folder = scratch();
  const write = (format, out, ...args) =>
    sheaf(['export', format, '--wiki', repo.directory, '--out', join(folder, out), ...args]);
  const refused = { status: 1, stderr: expect.stringContaining('--force') };
  expect((await write('docbook', 'one.xml')).status).toBe(0);
  expect((await write('docbook', 'two.xml')).status).toBe(0);
  expect(await write('docbook', 'one.xml')).toMatchObject(refused);
  expect(await write('html', '.')).toMatchObject(refused);

  writeFileSync(join(folder, 'files/map.png'), 'mine');
  expect(await write('docbook', 'three.xml')).toMatchObject(refused);
  expect(readdirSync(folder).sort()).toEqual(['files', 'one.xml', 'two.xml']);
  expect(readFileSync(join(folder, 'files/map.png'), 'utf8')).toBe('mine');
  expect((await write('docbook', 'one.xml', '--force')).status).toBe(0);
  expect(readFileSync(join(folder, 'files/map.png'), 'utf8')).toBe('picture');
});
