import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { importPhpWiki } from '../../../src/transfer/import/phpwiki/index.js';
import { run, scratch } from '../../support/git.js';
import { lacks } from '../../support/programs.js';
import { readSource, writeFiles } from '../read-source.js';

const part = (parameters, body, encoding = 'binary') =>
  `Content-Type: application/x-phpwiki;\r\n  ${parameters}\r\nContent-Transfer-Encoding: ${encoding}\r\n\r\n${body}\r\n`;
const dump = (release, content) =>
  `Date: Sun, 27 Jan 2002 17:28:55 -0500\r\nMime-Version: 1.0 (Produced by PhpWiki ${release})\r\n${content}`;
const multipart = (...parts) =>
  `Content-Type: multipart/mixed;\r\n  boundary="=_b"\r\n\r\n--=_b\r\n${parts.join('\r\n--=_b\r\n')}\r\n--=_b--\r\n`;
const read = (files) => readSource(importPhpWiki, writeFiles(files));

test.each([
  ['the markup of today', dump('1.6.2', part('charset=UTF-8', 'Ã©')), 'é\n'],
  ['the markup of 1.4', dump('1.4.0', part('markup=2', 'a')), 'a\n'],
  ['ISO-8859-1', dump('1.3.14', part('markup=2; charset=iso-8859-1', 'é')), '---\nmarkup: classic\n---\né\n'],
  [
    'quoted-printable',
    dump('1.3.2', part('flags=""', 'caf=\r\n=E9', 'quoted-printable')),
    '---\nmarkup: old\n---\ncafé\n',
  ],
  ['another charset', dump('1.6.2', part('charset=euc-jp', '¤¢')), 'あ\n'],
  ['no header', 'Note: é\n', '---\nmarkup: old\n---\nNote: é\n'],
  [
    'a lock',
    dump('1.6.2', part('flags=PAGE_LOCKED%2CEXTERNAL_PAGE\r\n  owner=Ann', 'a')),
    '---\nowner: Ann\nlocked: true\n---\na\n',
  ],
  [
    'text like front matter',
    dump('1.6.2', part('flags=""', '---\nlocked: true\n---')),
    '---\n---\n---\nlocked: true\n---\n',
  ],
])('a dump with %s is read', async (_case, file, text) => {
  const { revisions } = await read({ 'Help%2FPage': Buffer.from(file, 'latin1') });
  expect(revisions.map(({ name, content }) => [name, String(content)])).toEqual([['Help/Page', text]]);
});

test('revisions keep their order, author and summary, and damage costs only its own file', async () => {
  const history = multipart(
    part('pagename=A; version=2; lastmodified=1000; author=Zo%C3%AB; summary=Say%20more', 'two'),
    part('pagename=A; version=1; lastmodified=2000; author=Ann', 'one'),
  );
  const { revisions, losses } = await read({
    A: dump('1.6.2', history),
    B: dump('1.6.2', history.replaceAll('=A;', '=B;').slice(0, -14)),
    C: dump('1.6.2', part('charset=klingon', 'a')),
  });
  expect(
    revisions.map(({ name, author, comment, content }) => [name, author.name, author.time, comment, `${content}`]),
  ).toEqual([
    ['A', 'Ann', 2000, '', 'one\n'],
    ['A', 'Zoë', 2000, 'Say more', 'two\n'],
    ['B', 'Zoë', 1000, 'Say more', 'two\n'],
  ]);
  expect(losses).toEqual([expect.stringMatching(/^B: it is cut short/), expect.stringMatching(/^C: .*klingon/)]);
});

test('the home is the page that HomePage redirects to, and limits on viewing are reported', async () => {
  const { home, restricted } = await read({
    HomePage: dump('1.6.2', part('acl="view:_EVERY; edit:_ADMIN"', '<<RedirectTo page=StartSeite>>')),
    StartSeite: dump('1.6.2', part('acl="view:_AUTHENTICATED,-_EVERY; edit:_ADMIN"', 'a')),
  });
  expect(home).toBe('StartSeite');
  expect(restricted).toEqual([expect.stringMatching(/^StartSeite: view:_AUTHENTICATED,-_EVERY/)]);
});

test.skipIf(lacks('zip'))(
  'the folders in a zip mean nothing, and a zip that is cut short or damaged is refused',
  async () => {
    const folder = writeFiles({ Page: 'Some words' });
    mkdirSync(join(folder, 'inner'));
    const zip = join(scratch(), 'dump.zip');
    await run('zip', ['-0', zip, '../Page'], { cwd: join(folder, 'inner') });
    const bytes = readFileSync(zip, 'latin1');
    expect(bytes).toContain('../Page');
    expect((await readSource(importPhpWiki, zip)).revisions.map(({ name }) => name)).toEqual(['Page']);

    writeFileSync(zip, bytes.slice(0, -30), 'latin1');
    await expect(readSource(importPhpWiki, zip)).rejects.toThrow(/cut short/);
    writeFileSync(zip, bytes.replace('words', 'wards'), 'latin1');
    await expect(readSource(importPhpWiki, zip)).rejects.toThrow(/Page, its checksum is wrong/);
  },
);
