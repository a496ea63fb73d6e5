/** The extensions in the combinations that the flavours use. A fixture's title starts with its flavour. */
import { expect, test } from 'vitest';
import { read } from '../../src/markup/formats.js';
import { COMMON_SYNTAX, SYNTAX } from '../../src/markup/readers/markdown/syntax/index.js';
import { writeHtml } from '../../src/markup/writers/html.js';
import { FLAVOURS } from '../../src/pages/flavours/index.js';
import { splitFrontMatter } from '../../src/pages/front-matter.js';
import { fixtures } from '../support/dialect.js';
import { syntaxOf } from '../support/markdown-syntax.js';

function readPage(flavour, source) {
  const { body, meta } = splitFrontMatter(`${source}\n`);
  return read(body, 'markdown', { syntax: syntaxOf(flavour), meta });
}

const htmlOf = (flavour, source) => writeHtml(readPage(flavour, source)).trimEnd();

test.each(fixtures('markdown-flavours'))('$title', ({ title, source, html }) => {
  expect(htmlOf(title.split(':')[0], source)).toBe(html);
});

test('every extension is used', () => {
  const used = new Set([...COMMON_SYNTAX, ...Object.keys(FLAVOURS).flatMap(syntaxOf)]);
  expect(Object.keys(SYNTAX).filter((name) => !used.has(name))).toEqual([]);
});

test.each(Object.keys(FLAVOURS))('%s reads the common syntax as plain Markdown does', (flavour) => {
  const source = '# A {#b}\n\n!!! note\n    c :tada:\n\n> [!tip]\n> d\n\n:::warning\ne\n:::\n\n=== "F"\n    g';
  expect(htmlOf(flavour, source)).toBe(htmlOf('markdown', source));
});

test('a fence with options includes a file', () => {
  expect(readPage('mdbook', '```rust,ignore\n{{#include a.rs:b}}\n```').children).toMatchObject([
    { type: 'compositeCode', lang: 'rust', children: [{ url: 'a.rs', regions: ['b'], line: 2 }] },
  ]);
});

test('only a plain value of the front matter fills in a variable', () => {
  const source = '---\na: "{{ page.a }}"\nb: [c]\n---\n{{ page.a }}{{ page.b }}{{ page.constructor.name }}';
  expect(readPage('jekyll', source).children[0].children.map(({ type }) => type)).toEqual(Array(3).fill('unknown'));
});
