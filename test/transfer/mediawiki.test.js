import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { importMediaWiki } from '../../src/transfer/import/mediawiki/index.js';
import { Repo, SHARDED, scratch } from '../support/git.js';
import { sheaf } from '../support/process.js';
import { lacks } from '../support/programs.js';
import { startWiki } from '../support/wiki.js';

const ADA = '<contributor><username>Ada</username></contributor>';
const revision = (day, text, fields = ADA) =>
  `<revision><timestamp>2020-01-0${day}T00:00:00Z</timestamp>${fields}${text.startsWith('<text') ? text : `<text>${text}</text>`}</revision>\n`;
const page = (title, ...content) => `<page><title>${title}</title>\n${content.join('')}</page>\n`;
const dump = (...content) => `<mediawiki>\n${content.join('')}</mediawiki>\n`;

function folderWith(files) {
  const folder = new Repo(scratch());
  folder.write(files);
  return folder;
}

async function read(bytes, options) {
  const found = { revisions: [], losses: [] };
  const context = {
    namespaces: new Map(),
    reportProgress() {},
    setFrontPage: (name) => Object.assign(found, { home: name }),
    reportLoss: (name, what) => found.losses.push(`${name}: ${what}`),
    ...options,
  };
  for await (const one of importMediaWiki(folderWith({ dump: bytes }).path('dump'), context))
    found.revisions.push({ ...one, content: String(one.content) });
  return { ...found, texts: Object.fromEntries(found.revisions.map(({ name, content }) => [name, content])) };
}

const SMALL = dump(page('Main Page', revision(1, 'Grüße 北京')), page('Nile', revision(2, 'A river')));

test.each([
  ['gzip', gzipSync(SMALL)],
  ...(lacks('bzip2') ? [] : [['bzip2', execFileSync('bzip2', { input: SMALL })]]),
  ['UTF-16 in gzip', gzipSync(Buffer.from(`\ufeff${SMALL}`, 'utf16le'))],
  ['big-endian UTF-16 without a mark', Buffer.from(SMALL, 'utf16le').swap16()],
])('a dump is read as %s by its bytes, and refused when cut short', async (_kind, bytes) => {
  expect(await read(bytes)).toMatchObject({ home: 'Main Page', texts: { 'Main Page': 'Grüße 北京', Nile: 'A river' } });
  await expect(read(bytes.subarray(0, -6))).rejects.toThrow(/cut short|unexpected end/);
});

test('a dump that cannot be imported says why and where', async () => {
  await expect(read(SMALL.slice(0, SMALL.indexOf('river')))).rejects.toThrow('line 6, in the page “Nile”: it is cut');
  await expect(read('<html></html>')).rejects.toThrow('it starts with <html>');
  await expect(read(dump(page('A', revision(1, '<text id="7" bytes="9"/>'))))).rejects.toThrow('stub dump');
});

test('prefixes and redirects in another language are respelt, except where they are only text', async () => {
  const names = { 6: 'Mynd', 10: 'Snið', 12: 'Hjálp', 14: 'Flokkur' };
  const namespaces = Object.entries(names).map(([key, name]) => `<namespace key="${key}">${name}</namespace>`);
  const { home, texts } = await read(
    dump(
      `<siteinfo><base>https://example.org/wiki/Fors%C3%AD%C3%B0a</base><namespaces>${namespaces.join('')}</namespaces></siteinfo>`,
      page('Forsíða', revision(1, '{{snið:Á}} [[Mynd:a.png]] [[Flokkur:Ár]] [[:Flokkur:Ár]] [[Hjálp:Efni]]')),
      page('Snið:Á', revision(1, '&lt;nowiki>[[Flokkur:Ár]]&lt;/nowiki>')),
      page('Hjálp:Efni', '<redirect/>', revision(1, '#tilvísun [[Forsíða]]')),
    ),
    { namespaces: new Map([['Help', 'Manual/']]) },
  );
  expect(home).toBe('Forsíða');
  expect(texts).toEqual({
    Forsíða: '{{Template:Á}} [[File:a.png]] [[Category:Ár]] [[:Flokkur:Ár]] [[Manual/Efni]]',
    'Template:Á': '<nowiki>[[Flokkur:Ár]]</nowiki>',
    'Manual/Efni': '#REDIRECT [[Forsíða]]',
  });
});

test('hidden parts stay hidden, protection locks, and code is shown as code', async () => {
  const { revisions, losses } = await read(
    dump(
      page(
        'Rules',
        '<restrictions>edit=sysop:move=sysop</restrictions>',
        revision(1, 'One', '<contributor><ip>192.0.2.1</ip></contributor><minor/><comment>Typo</comment>'),
        revision(2, '<text deleted="deleted"/>'),
        revision(3, 'Three', '<contributor deleted="deleted"/><comment deleted="deleted"/>'),
      ),
      page('Module:Sum', revision(1, 'return [[x]]', `${ADA}<model>Scribunto</model>`)),
    ),
  );
  expect(revisions).toMatchObject([
    { content: '---\nlocked: true\n---\nOne', author: { name: '192.0.2.1' }, minor: true, comment: 'Typo' },
    { author: { name: 'Hidden user' }, comment: '(summary hidden)' },
    { format: 'markdown', content: '```lua\nreturn [[x]]\n```\n' },
  ]);
  expect(losses).toEqual([expect.stringMatching(/^Rules: .*2020-01-02.* hidden/)]);
});

test('a folder of images gives each file with its archived versions', async () => {
  const images = folderWith({
    'a/ab/Old_map.png': 'new',
    'archive/a/ab/20200105000000!Old_map.png': 'old',
    'thumb/a/ab/Old_map.png/120px-Old_map.png': 'small',
    'deleted/x/y/z/xyz.png': 'gone',
  }).directory;
  const { revisions } = await read(dump(page('File:Old map.png', revision(1, 'A map'))), { images });
  expect(revisions.slice(1)).toMatchObject([
    { name: 'Files/Old map.png', content: 'old', author: { name: 'Ada', time: Date.UTC(2020, 0, 1) / 1000 } },
    { name: 'Files/Old map.png', content: 'new', author: { time: Date.UTC(2020, 0, 5) / 1000 } },
  ]);
});

test('a revision that changed no text keeps its number and its comment', async () => {
  const moved = revision(2, 'A river', `${ADA}<comment>moved here</comment>`);
  const folder = folderWith({
    'dump.xml': dump(page('Nile', revision(1, 'A river'), moved, revision(3, 'A long one'))),
  });
  await sheaf(['import', 'mediawiki', folder.path('dump.xml'), '--wiki', folder.path('wiki')]);
  const { anonymous } = await startWiki({ repo: new Repo(folder.path('wiki')) });
  const { revisions } = (await anonymous.api('GET', 'history/Nile')).json;
  expect(revisions.map(({ version, summary }) => `${version} ${summary}`)).toEqual([
    '3 Edit Nile',
    '2 moved here',
    '1 Create Nile',
  ]);
});

test('an exported dump holds the public history and files, and imports again', async () => {
  const wiki = await Repo.init({
    'wiki.yaml': `${SHARDED}access:\n  - { pages: "Secret", read: admin }\n`,
    'pages/ho/Home.md': 'First',
    'pages/ho/Home/map.png': 'picture',
  });
  await wiki.commit({ 'pages/se/Secret.md': 'Hush', 'pages/ni/Nile River.md': 'Long' }, 'Add Secret');
  const text =
    '---\ntags: [maps]\nlocked: true\n---\n**A** & [[nile river]] [it](../ni/Nile%20River.md) ![](Home/map.png)\n';
  await wiki.commit({ 'pages/ho/Home.md': text }, 'Add a map');
  const out = new Repo(scratch());
  const exported = await sheaf(['export', 'mediawiki-xml', '--wiki', wiki.directory, '--out', out.path('dump.xml')]);
  expect(exported.status).toBe(0);
  expect(readFileSync(out.path('dump.xml'), 'utf8')).not.toMatch(/Secret|Hush/);

  const copy = new Repo(out.path('copy'));
  const imported = await sheaf(['import', 'mediawiki', out.path('dump.xml'), '--wiki', copy.directory]);
  expect(imported.stdout).toContain('2 pages and 1 files, in 4 revisions');
  expect(readFileSync(copy.path('pages/ho/Home.mediawiki'), 'utf8')).toBe(
    "---\nlocked: true\n---\n'''A''' & [[Nile River|nile river]] [[Nile River|it]] [[File:Map.png]]\n\n[[Category:maps]]",
  );
  expect(existsSync(copy.path('pages/fi/Files/Map.png'))).toBe(true);
  expect(await copy.git('log', '-1', '--format=%an: %s', '--', 'pages/ho')).toBe('Tess: Add a map');
});
