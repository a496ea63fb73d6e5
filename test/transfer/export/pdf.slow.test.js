import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { crc32, deflateSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createFileExportJob } from '../../../src/transfer/export/from-file.js';
import { isRightToLeft, toVisualLines } from '../../../src/transfer/export/pdf/bidi.js';
import { exportPdf } from '../../../src/transfer/export/pdf/index.js';
import { Repo } from '../../support/git.js';
import { sheaf } from '../../support/process.js';
import { lacks } from '../../support/programs.js';
import { treesWith } from '../../support/trees.js';
import { wikiFiles } from '../../support/wiki.js';

const pdfTest = test.skipIf(lacks('pdftotext'));
const pdftotext = (pdf, mode) => execFileSync('pdftotext', [mode, '-', '-'], { input: pdf, encoding: 'utf8' });
const wordsOf = (pdf) =>
  Array.from(
    pdftotext(pdf, '-bbox').matchAll(/xMin="(.*?)" yMin.*?xMax="(.*?)".*?>(.*?)</g),
    ([, left, right, word]) => ({ left: Number(left), right: Number(right), word }),
  );

async function exported(files, ...args) {
  const repo = await Repo.init(files);
  const result = await sheaf(['export', 'pdf', ...args, '--wiki', repo.directory, '--out', repo.path('book.pdf')]);
  expect(result.status, result.stderr).toBe(0);
  const pdf = readFileSync(repo.path('book.pdf'));
  return { ...result, repo, pdf, pages: pdftotext(pdf, '-layout').split('\f').slice(0, -1) };
}

function png() {
  const chunk = (type, data) => {
    const whole = Buffer.concat([Buffer.alloc(4), Buffer.from(type), data, Buffer.alloc(4)]);
    whole.writeUInt32BE(data.length);
    whole.writeUInt32BE(crc32(whole.subarray(4, -4)), whole.length - 4);
    return whole;
  };
  return Buffer.concat([
    Buffer.from('89504e470d0a1a0a', 'hex'),
    chunk('IHDR', Buffer.from('00000001000000010800000000', 'hex')),
    chunk('IDAT', deflateSync(Buffer.alloc(2))),
    chunk('IEND', Buffer.alloc(0)),
  ]);
}

pdfTest('a book has a title page, contents with page numbers, links, and tables that stay on the page', async () => {
  const table = `|Key|Value|\n|-|-|\n${`|${'k'.repeat(150)}|v|\n`.repeat(30)}`;
  const Home = `[[Map]] [out](https://example.org/é)[^a]\n\n${table}\n\`\`\`\n${'long '.repeat(60)}\n\`\`\`\n\n[^a]: A note.`;
  const { pdf, pages } = await exported(
    wikiFiles({ Home, Map: '## Rivers\n\nΝείλος Нил' }),
    'Home',
    'Map',
    '--author',
    'Ada',
    '--paper',
    'letter',
  );
  expect(pages[0]).toContain('Ada');
  expect(pages[1]).toMatch(new RegExp(`Home +3\\s+Map +${pages.length}\\s+Rivers +${pages.length}`));
  expect(pages[3]).toMatch(/^\s*Key +Value/);
  expect(pages.at(-2)).toContain('A note.');
  expect(pages.at(-1)).toContain('Νείλος Нил');
  expect(Math.max(...wordsOf(pdf).map(({ right }) => right))).toBeLessThan(612 - 79);
  for (const part of ['/Outlines', '/D (to-map)', '(https://example.org/%C3%A9)'])
    expect(pdf.includes(part), part).toBe(true);
});

pdfTest(
  'one page has no front matter, reads from the right where it should, and tells of a missing glyph once',
  async () => {
    const { pdf, pages, stderr, repo } = await exported(
      wikiFiles({ Home: 'א one two ב 12 ג\n\n\u{10fffd} \u{10fffd}' }),
      'Home',
    );
    expect(pages).toHaveLength(1);
    const seen = wordsOf(pdf).filter(({ word }) => /^([אבג]|one|two|12)$/.test(word));
    expect(seen.sort((a, b) => a.left - b.left).map(({ word }) => word)).toEqual(['ג', '12', 'ב', 'one', 'two', 'א']);
    expect(stderr.match(/U\+10FFFD.*--font FILE/g)).toHaveLength(1);
    const refused = await sheaf([
      'export',
      'pdf',
      '--wiki',
      repo.directory,
      '--out',
      repo.path('b.pdf'),
      '--font',
      repo.path('book.pdf'),
    ]);
    expect(refused).toMatchObject({ status: 1, stderr: expect.stringContaining('cannot be read as a font') });
  },
);

pdfTest('an isolate keeps a number out of the right-to-left text before it', async () => {
  const { pdf } = await exported(wikiFiles({ Home: 'one \u2067א ב\u2069 12 two' }), 'Home');
  const seen = wordsOf(pdf).filter(({ word }) => /^([אב]|one|two|12)$/.test(word));
  expect(seen.sort((a, b) => a.left - b.left).map(({ word }) => word)).toEqual(['one', 'ב', 'א', '12', 'two']);
});

/** Each line's tokens from left to right, where every character is 1 wide. */
const visualLines = (text, width = 80) =>
  toVisualLines([{ text }], isRightToLeft(text), width, (span) => span.text.length).map((line) =>
    line.map((span) => span.text.replace(/\p{Bidi_Control}/u, '')).join(''),
  );

test.each([
  ['an isolate', 'א \u2066C++\u2069 ב', ['ב C++ א']],
  ['an override', 'a \u202ebc d\u202c', ['a d cb']],
  ['a mark that sets the direction', '\u200fa א.', ['.א a']],
  ['an isolate that does not set the direction', '\u2066a\u2069 א.', ['.א a']],
  ['mirrored signs', 'א (ב ⊂ ג)', ['(ג ⊃ ב) א']],
  ['an emoji, which has no direction', 'a א 😀 ב', ['a ב 😀 א']],
  ['a line break', 'א ב\nג a b', ['ב א', 'a b ג']],
])('right-to-left text is ordered correctly with %s', (_name, text, lines) => {
  expect(visualLines(text)).toEqual(lines);
});

test('a very long right-to-left paragraph is ordered throughout, and in linear time', () => {
  expect(new Set(visualLines('א one two ב '.repeat(2000), 11))).toEqual(new Set(['ב one two א']));
  // Resolved in one piece, this takes over a minute.
  expect(visualLines(`א ${'1 '.repeat(150_000)}`, 79)).toHaveLength(3751);
});

pdfTest('a picture that is damaged, of another kind or drawn from another file gives way to its text', async () => {
  const elsewhere = await Repo.init({ 'private.png': png() });
  const svg = (inner) => `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 4000 900">${inner}</svg>`;
  const pictures = {
    'good.png': png(),
    'good.svg': svg('<text y="500" font-size="200">Drawn</text>'),
    'cut.png': png().subarray(0, 45),
    'other.gif': 'GIF89a',
    'prying.svg': svg(`<image href="${elsewhere.path('private.png')}" width="9" height="9"/>`),
  };
  const repo = await Repo.init(pictures);
  const children = Object.keys(pictures).map((url) => ({ type: 'image', url, alt: `alt-${url}` }));
  const losses = [];
  const tree = { type: 'root', children: [{ type: 'paragraph', children }] };
  const { value } = await exportPdf(
    createFileExportJob({ tree, meta: {} }, 'P', repo.directory, (_page, what) => losses.push(what)),
  ).next();
  expect(losses.map((what) => what.split(': ')[1])).toEqual([
    'it is damaged',
    'it is not PNG, JPEG or SVG',
    'it refers to another file',
  ]);
  expect(pdftotext(value.content, '-layout')).toMatch(/Drawn\s+\[alt-cut.png\].*alt-other.gif.*alt-prying.svg/s);
  expect(value.content.toString('latin1').match(/\/Subtype \/Image/g)).toHaveLength(1);
});

pdfTest('any tree makes a PDF', async () => {
  const features =
    'strong emphasis delete underline superscript subscript inlineCode inlineMath link image break heading thematicBreak code blockquote list nestedList definitionList table header align colSpan rowSpan label inWord';
  const children = fc
    .sample(treesWith(features.split(' ')), { numRuns: 100, seed: 1 })
    .flatMap((tree) => JSON.parse(JSON.stringify(tree.children)));
  const { value } = await exportPdf(
    createFileExportJob({ tree: { type: 'root', children }, meta: {} }, 'Random', undefined, () => {}),
  ).next();
  expect(pdftotext(value.content, '-layout')).toContain('Random');
});
