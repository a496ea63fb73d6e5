import { expect, test } from 'vitest';
import { findBlock } from '../../src/markup/block-ids.js';
import { readMarkdown } from '../../src/markup/readers/markdown/index.js';
import { sanitize } from '../../src/markup/sanitize.js';
import { textOf, visit } from '../../src/markup/walk.js';
import { writeHtml } from '../../src/markup/writers/html.js';
import { checkReader } from '../support/dialect.js';
import { syntaxOf } from '../support/markdown-syntax.js';

const read = (tool, source) => readMarkdown(source, { syntax: syntaxOf(tool) });

function findAll(tool, source, ...types) {
  const nodes = [];
  visit(read(tool, source), (node) => types.includes(node.type) && nodes.push(node));
  return nodes;
}

for (const tool of ['obsidian', 'mdbook', 'azure', 'gitlab', 'jekyll'])
  checkReader(`markdown-${tool}`, (source) => read(tool, source));

test.each([
  ['a\n\nb ^id\n\nc', '<p>b</p>'],
  ['b\n\n^id\n\nc', '<p>b</p>'],
  ['1. a\n2. b ^ID\n   - c', '<ol start="2"><li>b<ul><li>c</li></ul></li></ol>'],
  ['- a\n- b\n\n^id\n\nc', '<ul><li>a</li><li>b</li></ul>'],
  ['> a\n>\n> b ^id', '<blockquote><p>a</p><p>b</p></blockquote>'],
  ['a ^other', ''],
])('the block with an id in %j is %j', (source, html) => {
  const children = findBlock(read('obsidian', source), '^id') ?? [];
  expect(writeHtml({ type: 'root', children }).replace(/\n|<span id="id"><\/span>/g, '')).toBe(html);
});

test('a comment is not in the text, and the blocks after it keep their lines', () => {
  const source = '%%\nsecret\n\n%%\n[a](a) %%b\nc%%\n\n[d](d)';
  expect(textOf(read('obsidian', source))).not.toContain('secret');
  expect(findAll('obsidian', source, 'link').map(({ line }) => line)).toEqual([5, 8]);
});

test.each([
  ['', {}],
  [':2', { lines: [[2, 2]] }],
  [':2:10', { lines: [[2, 10]] }],
  ['::10', { lines: [[1, 10]] }],
  [':2:', { lines: [[2, -1]] }],
  [':setup', { regions: ['setup'] }],
])('mdBook includes a.rs%s', (suffix, selection) => {
  const source = `{{#include ../a.rs${suffix}}}`;
  expect(findAll('mdbook', source, 'include')).toEqual([
    { type: 'include', url: '../a.rs', source, line: 1, ...selection },
  ]);
});

test.each([
  ['mdbook', '```rust\nuse a;\n{{#rustdoc_include a.rs:b}}\n```', [{ value: 'use a;\n' }, { url: 'a.rs', line: 3 }]],
  ['mdbook', '{{#playground a.rs editable}}', [{ url: 'a.rs' }]],
  ['gitlab', '```rust\n::include{file=a.rs}\n```', [{ url: 'a.rs' }]],
  ['jekyll', '```rust\n{% include_relative a.rs %}\n```', [{ url: 'a.rs' }]],
])('%s makes code of %j', (tool, source, children) => {
  expect(read(tool, source).children).toMatchObject([{ type: 'compositeCode', lang: 'rust', children }]);
});

test.each([
  ['mdbook', '<div>{{#include a.md}}<!-- {{#include b.md}} --></div>', { type: 'include', url: 'a.md' }],
  ['mdbook', '{{#quiz a.toml}}', { type: 'unknown', name: '{{#quiz}}', line: 1 }],
  ['gitlab', 'a\n::include{file=b/c.md}', { type: 'include', url: 'b/c.md', line: 2 }],
  ['gitlab', '[[include:Intro]]', { type: 'wikiLink', target: 'Intro', embed: true }],
  ['gitlab', '<<Series("a")>>', { type: 'unknown', name: '<<Series()>>' }],
  ['jekyll', '{% include a.md %}', { type: 'include', url: '/_includes/a.md' }],
  ['jekyll', '{% assign a = 1 %}\n{% for b in c %}{% endfor %}', { type: 'unknown', name: '{% for %}', line: 2 }],
  ['jekyll', '<div>\n<style>a {}</style></div>', { type: 'unknown', name: '<style>', children: [], line: 2 }],
  ['jekyll', '<iframe src="demo.html"></iframe>', { type: 'unknown', name: '<iframe>' }],
])('%s reads %j as one node', (tool, source, node) => {
  expect(findAll(tool, source, 'include', 'unknown', 'wikiLink')).toMatchObject([node]);
});

test.each([
  [
    '<p>\n<iframe\n title="Tour" src="//a.example/?b&amp;c">\n</iframe></p>',
    [{ url: 'https://a.example/?b&c', title: 'Tour', line: 2 }],
  ],
  ['See <video src="https://a.example/b.mp4">No player</video>', [{ type: 'video' }]],
  ['<audio controls>\n<source src="a.ogg">\n\nNo player\n\n</audio>', [{ type: 'image', url: 'a.ogg' }]],
  ['<iframe src="javascript:a()"></iframe><video src="javascript:a()"></video>', []],
  ['<!-- <iframe src="https://a.example"></iframe> -->', []],
])('any Markdown has the players of %j', (source, players) => {
  expect(findAll('markdown', source, 'video', 'image')).toMatchObject(players);
  expect(textOf(readMarkdown(source))).not.toContain('No player');
});

test('what is left of the HTML of a site is still sanitised', () => {
  const tree = read('jekyll', '<nav onclick="a()"><scr<font a=b>ipt>c()</nav><x-y id=\'"><img onerror=d>\'></x-y>');
  sanitize(tree);
  expect(writeHtml(tree)).not.toMatch(/<script|onclick|<img/);
});
