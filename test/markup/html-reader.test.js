import fc from 'fast-check';
import { expect, test } from 'vitest';
import { declaredEncoding, readHtml } from '../../src/markup/readers/html/index.js';
import { readMarkdown } from '../../src/markup/readers/markdown/index.js';
import { MAX_NESTING } from '../../src/markup/tree.js';
import { textOf } from '../../src/markup/walk.js';
import { writeHtml } from '../../src/markup/writers/html.js';
import { writeMarkdown } from '../../src/markup/writers/markdown/index.js';
import { checkReader, withDeadline } from '../support/dialect.js';
import { essenceOf, treesWith } from '../support/trees.js';

const FEATURES = `strong emphasis delete underline superscript subscript inlineCode inlineMath link wikiLink image break
  inWord heading thematicBreak code lang blockquote list nestedList definitionList table header align colSpan rowSpan`;

const asMarkdown = (html, options) => writeMarkdown(readHtml(html, options), {}).text.trimEnd();
const depthOf = ({ children = [] }) => 1 + children.reduce((deepest, child) => Math.max(deepest, depthOf(child)), 0);

checkReader('html-reader', readHtml);

test('html reads back the tree that it wrote', () => {
  const comesBack = (tree) => void expect(essenceOf(readHtml(writeHtml(tree)))).toEqual(essenceOf(tree));
  fc.assert(fc.property(treesWith(FEATURES.split(/\s+/)), comesBack), {
    seed: 1,
    numRuns: Number(process.env.RUNS ?? 300),
  });
});

test('html reads back footnotes, alerts, tasks and formulas', () => {
  const tree = readMarkdown('> [!TIP]\n> a[^1] b[^1]\n\n- [x] c\n\n- [ ] d\n\n$$x$$\n\n7. e\n\n[^1]: f\n\n    g\n');
  expect(essenceOf(readHtml(writeHtml(tree)))).toEqual(essenceOf(tree));
});

test.each([
  ['a/B%20c.html#d', {}, '[[a/B c#d|x]]'],
  ['a.pdf', {}, '[x](a.pdf)'],
  ['b.html', { baseUri: 'https://example.org/a/' }, '[x](https://example.org/a/b.html)'],
  ['/wiki/Nile_River', { baseUri: 'https://example.org', wikiUris: ['/wiki/'] }, '[[Nile River|x]]'],
  ['https://example.org/wiki?Nile', { wikiUris: ['https://example.org/wiki?'] }, '[[Nile|x]]'],
  ['https://www.google.com/url?q=https://example.org/%3Fa&sa=D', {}, '[x](https://example.org/?a)'],
  ['javascript:go()', {}, 'x'],
])('a link to %s with %j becomes %s', (href, options, markdown) => {
  expect(asMarkdown(`<a href="${href}">x</a>`, options)).toBe(markdown);
});

test('stripped tags go with their content', () => {
  expect(asMarkdown('<nav>a</nav><p>b<script>c</script>', { stripTags: ['NAV'] })).toBe('b');
});

test.each([
  ['quotes', () => '<blockquote>'],
  ['tables', () => '<table><tr><th>a'],
  ['templates', () => '<template></template><span>'],
  ['styles that are reopened in each paragraph', (_, at) => `<p><b id=${at}>a`],
])('deeply nested %s keep their words in a shallow tree', (_name, unit) => {
  const tree = withDeadline(() => readHtml(`${Array.from({ length: 5000 }, unit).join('')} needle`));
  expect(textOf(tree)).toContain('needle');
  expect(depthOf(tree)).toBeLessThan(MAX_NESTING + 20);
});

test.each([
  ['<meta charset="Shift_JIS">', 'shift_jis'],
  ['<meta http-equiv=Content-Type content="text/html; charset=KOI8-R">', 'koi8-r'],
  ['<meta charset=utf-16>', 'utf-8'],
  ['<!-- <meta charset=koi8-r> --><meta charset=nonsense>', undefined],
])('%s declares %s', (html, encoding) => {
  expect(declaredEncoding(Buffer.from(html))).toBe(encoding);
});
