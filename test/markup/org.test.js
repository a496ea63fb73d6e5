import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { readOrg } from '../../src/markup/readers/org/index.js';
import { MAX_NESTING } from '../../src/markup/tree.js';
import { textOf, visit } from '../../src/markup/walk.js';
import { relink } from '../../src/pages/relink.js';
import { checkReader, withDeadline } from '../support/dialect.js';

checkReader('org', readOrg);

function nodesOf(source, type) {
  const nodes = [];
  visit(readOrg(source), (node) => node.type === type && nodes.push(node));
  return nodes;
}

const depthOf = ({ children = [] }) => 1 + Math.max(0, ...children.map(depthOf));

test('the ids of a file and of its headlines are labels', () => {
  const source =
    ':PROPERTIES:\n:ID: f1\n:END:\n#+title: Beds\n#+identifier: 2031T1\n* TODO North\n:PROPERTIES:\n:ID: H2\n:END:\n';
  expect(readOrg(source).labels).toEqual([
    { id: 'f1', title: 'Beds', isPage: true },
    { id: '2031T1', title: 'Beds', isPage: true },
    { id: 'H2', title: 'North' },
  ]);
  expect(nodesOf(source, 'anchor')).toEqual([{ type: 'anchor', id: 'H2' }]);
});

test('a heading’s id is its custom id, or its title without keyword, progress and tags', () => {
  const source = '* A\n:PROPERTIES:\n:CUSTOM_ID: own\n:END:\n* DONE B [1/1] :x:\n* C\n';
  expect(nodesOf(source, 'heading').map(({ explicitId }) => explicitId)).toEqual(['own', 'B', undefined]);
});

test('a link to a note without a label uses the note’s title', () => {
  const links = nodesOf('[[id:a]] [[file:b.org]] [[id:a][label]] [[file:c.pdf]]\n', 'link');
  expect(links.map(({ usesTitle }) => usesTitle)).toEqual([true, true, undefined, undefined]);
});

test('links keep their lines in a long section, in a title and in a table', () => {
  const source = `${'Some words.\n\n'.repeat(200)}a\n[[./b]]\n* [[./c]]\n\n| [[./d]] |\n`;
  expect(nodesOf(source, 'link').map(({ line }) => line)).toEqual([402, 403, 405]);
});

test('a long section is not divided within a list, a block or a footnote', () => {
  const words = 'word '.repeat(300);
  const source = `- ${words}\n\n- b[fn:1]\n\n#+begin_quote\n${words}\n\nc\n#+end_quote\n\n[fn:1] ${words}\n\nd\n`;
  expect(readOrg(source).children.map(({ type, children }) => [type, children.length])).toEqual([
    ['list', 2],
    ['blockquote', 2],
    ['footnoteDefinition', 2],
  ]);
});

test('includes name their file and lines, as markup or as code', () => {
  const source = '#+INCLUDE: "a b.org::*Part" :minlevel 2\n#+include: "sow.py" src python :lines "5-10"\n';
  expect(readOrg(source).children).toMatchObject([
    { type: 'paragraph', children: [{ type: 'include', url: 'a b.org#part', line: 1 }] },
    { type: 'compositeCode', lang: 'python', children: [{ type: 'include', url: 'sow.py', lines: [[5, 9]], line: 2 }] },
  ]);
});

test('#+TOC is a table of contents', () => {
  expect(nodesOf('#+TOC: headlines 2\n', 'plugin')).toMatchObject([{ name: 'CreateToc', args: 'headers=1,2' }]);
});

test('a macro that is undefined or written in Lisp is unknown', () => {
  expect(nodesOf('#+MACRO: a (eval (b))\n{{{a}}}\n{{{c(d)}}}\n', 'unknown')).toMatchObject([
    { name: '{{{a}}}', line: 2, children: [] },
    { name: '{{{c}}}', line: 3, children: [{ value: 'd' }] },
  ]);
});

test('a macro that calls itself stops at a limit', () => {
  const tree = readOrg(`#+MACRO: a ${'word '.repeat(1000)}{{{a}}} {{{a}}}\n{{{a}}}\n`);
  expect(textOf(tree).length).toBeLessThan(250_000);
  expect(tree.warnings).toEqual([{ line: 2, message: 'The macro a expands too far.' }]);
});

test('deep nesting stays within the limit, and keeps its words', () => {
  const tree = readOrg(Array.from({ length: 80 }, (_, depth) => `${' '.repeat(depth)}- item${depth}\n`).join(''));
  expect(depthOf(tree)).toBeLessThan(MAX_NESTING);
  expect(textOf(tree)).toContain('item79');
});

test('what is not read in time is shown as code, without hidden subtrees, and the next page is read as usual', () => {
  const slow = '*a '.repeat(100_000).trim();
  const tree = withDeadline(() => readOrg(`${slow}\n* Secret :noexport:\n* Last\n`, {}, 50));
  expect(tree.children).toEqual([{ type: 'code', lang: 'org', line: 1, value: `${slow}\n* Last` }]);
  expect(tree.warnings).toMatchObject([{ line: 1, message: expect.stringContaining('took too long') }]);
  expect(nodesOf('*a*\n', 'strong')).toHaveLength(1);
});

test('a rename changes only the links to the file', () => {
  const change = ({ target }) =>
    target.startsWith('a.org') ? { side: 'target', from: 'a.org', to: 'b.org' } : undefined;
  expect(relink('[[file:a.org::*Top][a.org]] =a.org=\n', 'org', {}, change)).toBe(
    '[[file:b.org::*Top][a.org]] =a.org=\n',
  );
});

test('Node loads the parser without a warning', () => {
  const script = "process.on('warning', console.log); require('uniorg-parse/lib/parser.js')";
  expect(execFileSync(process.execPath, ['-e', script], { encoding: 'utf8' })).toBe('');
});
