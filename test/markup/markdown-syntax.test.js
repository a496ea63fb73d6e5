import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readMarkdown } from '../../src/markup/readers/markdown/index.js';
import { MAX_NESTING } from '../../src/markup/tree.js';
import { textOf, visit } from '../../src/markup/walk.js';
import { writeMarkdown } from '../../src/markup/writers/markdown/index.js';
import { checkReader, fixtures } from '../support/dialect.js';
import { COMMON_MARKS, MKDOCS_MARKS, syntaxOf } from '../support/markdown-syntax.js';
import { essenceOf } from '../support/trees.js';

const RUNS = { seed: 1, numRuns: Number(process.env.RUNS ?? 300) };

const readMkDocs = (source) => readMarkdown(source, { syntax: syntaxOf('mkdocs') });
const depthOf = ({ children = [] }) => 1 + children.reduce((most, child) => Math.max(most, depthOf(child)), 0);
const soupOf = (marks) =>
  fc
    .array(fc.constantFrom(...marks, 'word', ' ', '\n', '\n', '\n', '\n\n', '\n    ', '\n  '), {
      maxLength: 40,
      size: 'max',
    })
    .map((parts) => parts.join(''));

function findAll(root, type) {
  const nodes = [];
  visit(root, (node) => node.type === type && nodes.push(node));
  return nodes;
}

checkReader('markdown-common', (source) => readMarkdown(source));
checkReader('markdown-containers', (source) => readMarkdown(source, { syntax: ['containers'] }));
checkReader('markdown-mkdocs', readMkDocs);

test('a heading keeps the id that its author chose', () => {
  const { source } = fixtures('markdown-common').find(({ title }) => title === 'heading ids');
  const ids = findAll(readMarkdown(source), 'heading').flatMap(({ explicitId }) => explicitId ?? []);
  expect(ids).toEqual(['sweet', 'soft', 'cells', 'royal', 'idle', 'home']);
});

test('a link in any construct has its own line', () => {
  const source =
    `> [!tip] @|> @||!!! note "@"||    @|=== "@"|    @|:::tip[@]|@|:::|/// note ¦ @|@|///||@|@|:   @||    @|
<div markdown>@|@|@</div>||<details markdown>|<summary>@</summary>|@|</details>||==a|@== {++b|@++} {# c|d #} @|#@`
      .split(/[|\n]/)
      .map((line, at) => line.replace('¦', '|').replace('@', `[a](${at + 1})`))
      .join('\n');
  const links = findAll(readMkDocs(source), 'link');
  expect(links.map(({ line }) => String(line))).toEqual(source.match(/\d+/g));
});

test.each([
  ['--8<-- "a.md"', [{ url: 'a.md', line: 1 }]],
  ['--8<-- "a.md:3"', [{ url: 'a.md', lines: [[3, -1]], line: 1 }]],
  [
    "-8<- 'a.md::3,5:6'",
    [
      {
        url: 'a.md',
        lines: [
          [1, 3],
          [5, 6],
        ],
        line: 1,
      },
    ],
  ],
  [
    '--8<--\na.md:intro\n; b.md\n\nc.md\n--8<--',
    [
      { url: 'a.md', regions: ['intro'], line: 2 },
      { url: 'c.md', line: 5 },
    ],
  ],
  [
    '```py\nx\n--8<-- "a.py"\n{!> b.py [ln:2-4]!}\n```',
    [
      { url: 'a.py', line: 3 },
      { url: 'b.py', lines: [[2, 4]], line: 4 },
    ],
  ],
  [
    '{!a.md!lines=1 3-4}',
    [
      {
        url: 'a.md',
        lines: [
          [1, 1],
          [3, 4],
        ],
        line: 1,
      },
    ],
  ],
  [
    '{%\n  include-markdown "../a.md"\n  start="<!--a-->"\n  end=\'<!--b-->\'\n%}',
    [{ url: '../a.md', startAfter: '<!--a-->', endBefore: '<!--b-->', line: 1 }],
  ],
  ['{% include "a.md" ignore missing %}', [{ url: 'a.md', isOptional: true, line: 1 }]],
  ['{* ../a.py ln[1:2] hl[2] *}', [{ url: '../a.py', lines: [[1, 2]], line: 1 }]],
  ['```html\n<p>\n{% include "a.html" %}\n```', []],
  [';--8<-- "a.md"\n\n`{!a.md!}` \\{!a.md!}', []],
])('%j includes files', (source, expected) => {
  expect(findAll(readMkDocs(source), 'include').map(({ type, source, ...rest }) => rest)).toEqual(expected);
});

test('code keeps the text around a snippet, without section markers and escapes', () => {
  const [block] = readMkDocs('```py\n# --8<-- [start:a]\nx\n--8<-- "a.py"\n;--8<-- "b.py"\n```').children;
  expect(block).toMatchObject({ type: 'compositeCode', lang: 'py' });
  expect(block.children.map(({ value, url }) => value ?? `<${url}>`).join('')).toBe('x\n<a.py>\n--8<-- "b.py"');
  expect(textOf(readMkDocs('--8<-- [start:a]\nText\n--8<-- [end:a]')).trim()).toBe('Text');
});

test('a snippet from another site is a link', () => {
  const root = readMkDocs('--8<-- "https://a.example/b"\n\n```\n--8<-- "https://a.example/c"\n```');
  expect(findAll(root, 'link').map(({ url, line }) => `${line} ${url}`)).toEqual([
    '1 https://a.example/b',
    '4 https://a.example/c',
  ]);
  expect(findAll(root, 'code')).toEqual([]);
});

test('what needs a program to run is unknown, and template calls still work', () => {
  const root = readMkDocs('::: a.B\n\n{% if a %}{{ b.c }}\n{{ chart(1) }} {{Box}} {{ Box | a }}');
  const found = findAll(root, 'unknown').map(({ name, line }) => `${line} ${name}`);
  expect(found).toEqual(['1 ::: mkdocstrings', '3 {% if %}', '3 {{ b.c }}', '4 {{ chart() }}']);
  expect(findAll(root, 'template').map(({ name }) => name)).toEqual(['Box', 'Box']);
  expect(readMarkdown(':::chart\n:::', { syntax: ['containers'] }).children).toMatchObject([
    { type: 'unknown', name: ':::chart' },
  ]);
});

test.each([':::tip\n', '/// tab\n', '/// html\n', '<div markdown>', 'a\n: ', '> [!a]\n> '])(
  '%j nests only to the limit',
  (opener) => {
    const root = readMkDocs(`${opener.repeat(300)}needle`);
    expect(depthOf(root)).toBeLessThan(MAX_NESTING + 10);
    expect(textOf(root)).toContain('needle');
  },
);

test('any mix of the marks can be read', () => {
  const isRead = (soup) => void expect(textOf(readMkDocs(`needle\n\n${soup}`))).toContain('needle');
  fc.assert(fc.property(soupOf([...COMMON_MARKS, ...MKDOCS_MARKS]), isRead), RUNS);
});

test.each(fixtures('markdown-common'))('the writer keeps $title', ({ source }) => {
  const root = readMarkdown(source);
  const { text, losses } = writeMarkdown(root, {});
  expect([essenceOf(readMarkdown(text)), losses], text).toEqual([essenceOf(root), []]);
});

test('the writer escapes text that looks like the common syntax', () => {
  const staysText = (soup, type) => {
    const value = soup.replace(/\s*\n\s*/g, type === 'paragraph' ? '\n' : ' ').trim() || 'word';
    const holder = { type, ...(type === 'heading' && { depth: 2 }), children: [{ type: 'text', value }] };
    const root = {
      type: 'root',
      children: [type === 'title' ? { type: 'alert', kind: 'tip', children: [holder] } : holder],
    };
    const { text } = writeMarkdown(root, {});
    expect(essenceOf(readMarkdown(text)), text).toEqual(root);
  };
  const marks = [...COMMON_MARKS, '{#a}', '\\{#a}', '{/* #a */}', '!!!', '"'];
  fc.assert(fc.property(soupOf(marks), fc.constantFrom('paragraph', 'heading', 'title'), staysText), RUNS);
});
