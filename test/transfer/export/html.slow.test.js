import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { DOMParser, parseHTML } from 'linkedom';
import { expect, onTestFinished, test } from 'vitest';
import { lacksChromium, launchChromium } from '../../support/browser.js';
import { Repo, run, scratch } from '../../support/git.js';
import { sheaf } from '../../support/process.js';
import { lacks } from '../../support/programs.js';
import { startWiki, wikiFiles } from '../../support/wiki.js';

const PAGES = {
  Home: '[[Nile#Fish]] <a href="Nile/Delta">raw</a>[^1]\n\n[^1]: One.\n\n```mermaid\ngraph TD\n```\n',
  Nile: '## Fish & <chips>\n\n### Perch\n\n## Fish\n\n$x^2$[^1] ![Map](Nile/map.svg) [data](Nile/data.csv)\n\n[^1]: Two.\n',
  'Nile/Delta': 'Un café à Łódź. `<img src=x>`\n\n```js\nconst a = 1;\n```\n',
  Search: 'A page with the name of the search page.',
  北京: '北京烤鸭很好吃。',
};
const FILES = { 'pages/ni/Nile/map.svg': '<svg xmlns="http://www.w3.org/2000/svg"/>', 'pages/ni/Nile/data.csv': 'a,b' };

async function exported(format, args = [], pages = PAGES) {
  const repo = await Repo.init({ ...wikiFiles(pages), ...FILES });
  const out = join(scratch(), 'out');
  const { status, stderr } = await sheaf(['export', format, '--wiki', repo.directory, '--out', out, ...args]);
  expect(status, stderr).toBe(0);
  return { out, stderr, read: (file = '') => readFileSync(join(out, file), 'utf8') };
}

/** The addresses in a folder's pages and table of contents that lead to no file or no id. */
function brokenAddresses({ out, read }, prefix = '') {
  return readdirSync(out)
    .filter((file) => /\.(html|xml)$/.test(file))
    .flatMap((file) =>
      [...read(file).matchAll(/ (?:href|src)="([^"#]*)#?([^"]*)"/g)]
        .filter(([, path, id]) => {
          const target = path.replace(prefix, '') || file;
          return !existsSync(join(out, target)) || (id && !read(target).includes(`id="${id}"`));
        })
        .map(([address]) => file + address),
    );
}

test('a site has working links, highlighted code, formulas with their fonts, and further styles', async () => {
  const styles = join(scratch(), 'own.css');
  writeFileSync(styles, 'h1 { color: teal }');
  const site = await exported('html', ['--stylesheet', styles]);
  expect(brokenAddresses(site)).toEqual([]);
  expect(site.read('index.html')).toContain('<a href="nile.html#nile-fish">');
  expect(site.read('index.html')).not.toContain('math.css');
  expect(site.read('nile.html')).toContain('class="katex"');
  expect(readdirSync(join(site.out, 'assets')).join()).toContain('KaTeX_Main-Regular');
  expect(site.read('nile-delta.html')).toContain('hljs-keyword');
  expect(site.read('page-search.html')).toContain(PAGES.Search);
  expect(site.read('assets/site.css')).toMatch(/color: teal }$/);
  expect(site.stderr).toBe('Home: a Mermaid diagram is shown as its code\n');
});

test('a page lists only its neighbours, and the table of contents lists all', async () => {
  const pages = Object.fromEntries(Array.from({ length: 80 }, (_, at) => [`Home/P${at + 10}`, 'Text.']));
  const { read } = await exported('html', [], pages);
  const listed = (file) => [...parseHTML(read(file)).document.querySelectorAll('.page-tree li a')];
  expect(listed('home-p50.html')).toHaveLength(26);
  expect(listed('home-p50.html')[13].getAttribute('aria-current')).toBe('page');
  expect(listed('toc.html')).toHaveLength(81);
});

test.skipIf(lacksChromium)(
  'search works from a disk, without accents and in Chinese, and only then loads its index',
  async () => {
    const { out } = await exported('html');
    const browser = await launchChromium();
    onTestFinished(() => browser.close());
    const page = await browser.newPage();
    const [errors, requests] = [[], []];
    page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
    page.on('pageerror', (error) => errors.push(error.message));
    page.on('request', (request) => requests.push(request.url()));
    await page.goto(pathToFileURL(join(out, 'nile.html')).href);
    expect(requests.join()).not.toContain('search');

    await page.getByRole('searchbox').fill('CAFE lodz');
    await page.keyboard.press('Enter');
    await page.waitForSelector('.snippet');
    expect(await page.locator('.snippet mark').allTextContents()).toEqual(['café', 'Łódź']);
    expect(await page.textContent('.snippet')).toContain('<img src=x>');
    await page.getByRole('searchbox').fill('烤鸭');
    await page.getByRole('link', { name: '北京' }).click();
    expect(await page.textContent('article')).toContain('北京烤鸭');
    expect(errors).toEqual([]);
  },
);

test('one file holds everything, with the contents first and no id twice', async () => {
  const { document } = parseHTML((await exported('html', ['--single'])).read());
  const values = (name) => [...document.querySelectorAll(`[${name}]`)].map((one) => one.getAttribute(name));
  const ids = values('id');
  expect(new Set(ids).size).toBe(ids.length);
  const addresses = [...values('href'), ...values('src')];
  expect(addresses.filter((url) => !url.startsWith('data:') && !ids.includes(url.slice(1)))).toEqual([]);
  expect(values('download')).toEqual(['data.csv']);
  expect(document.querySelector('style').textContent).not.toMatch(/url\((?!"?data:)/);
  expect(document.querySelector('nav, article').localName).toBe('nav');
});

test('the wiki offers a page as one HTML file', async () => {
  const { url } = await startWiki({ pages: PAGES, files: FILES });
  const response = await fetch(`${url}/wiki/Nile?action=download&format=html`);
  expect(response.headers.get('content-disposition')).toContain('Nile.html');
  expect(await response.text()).toContain('src="data:image/svg+xml;base64,');
});

test.skipIf(lacks('xmllint'))(
  'Eclipse help nests headings and subpages in toc.xml, under the help prefix',
  async () => {
    const help = await exported('eclipse-help', ['--help-prefix', 'doc/help/']);
    expect(await run('xmllint', ['--noout', join(help.out, 'toc.xml')])).toMatchObject({ status: 0 });
    const toc = new DOMParser().parseFromString(help.read('toc.xml'), 'text/xml').documentElement;
    const nested = (topic) => [topic.getAttribute('href'), ...[...topic.children].map(nested)];
    expect(toc.getAttribute('topic')).toBe('doc/help/index.html');
    expect(nested(toc.children[1])).toEqual([
      'doc/help/nile.html',
      [expect.stringMatching(/^doc\/help\/nile.html#nile-fish-/), ['doc/help/nile.html#nile-perch']],
      ['doc/help/nile.html#nile-fish'],
      ['doc/help/nile-delta.html'],
    ]);
    expect(brokenAddresses(help, 'doc/help/')).toEqual([]);
    expect(help.read('nile.html')).not.toMatch(/<script|<nav/);
  },
);
