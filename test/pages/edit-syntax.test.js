import fc from 'fast-check';
import { expect, test } from 'vitest';
import { findFormat } from '../../src/markup/formats.js';
import { writablePageFormats } from '../../src/pages/conversion.js';
import { fromSyntax, toSyntax } from '../../src/pages/edit-syntax.js';
import { treesWith } from '../support/trees.js';

const PAGE = `---
title: Nile # kept
---
Course
======

A __long__
river.


* one
* two

See [the map][m] and this[^1].

[m]: https://example.org/map
[^1]: A note.
`;

const afterEdit = (change) =>
  fromSyntax(change(toSyntax(PAGE, 'markdown', 'mediawiki')), PAGE, 'markdown', 'mediawiki');

test('a block that would not survive the round trip is shown in its own markup', () => {
  const [translated, own] = toSyntax(PAGE, 'markdown', 'mediawiki').split('@@@ markdown\n');
  expect(translated).toMatch(
    /^---\ntitle: Nile # kept\n---\n= Course =\n\nA '''long'''\sriver\.\n\n\* one\n\* two\n\n$/,
  );
  expect(own).toBe(`${PAGE.slice(PAGE.indexOf('See'))}@@@\n`);
});

test('only the blocks that were changed are written anew', () => {
  expect(afterEdit((text) => text.replace('* two', "* ''three''"))).toBe(
    PAGE.replace('* one\n* two', '- one\n- *three*'),
  );
  expect(afterEdit((text) => text.replace('A note', 'Noted'))).toBe(PAGE.replace('A note', 'Noted'));
  expect(afterEdit((text) => text.replace('= Course =\n\n', ''))).toBe(PAGE.replace('Course\n======\n\n', ''));
});

test('a new footnote collides with no other, and a category becomes a tag', () => {
  const page = afterEdit((text) => `${text}\nMore<ref>New note</ref>\n\n[[Category:Rivers]]\n`);
  expect(page).toMatch(
    /# kept\ntags:\n {2}- Rivers\n---\nCourse[\s\S]*\[\^1\]: A note\.\n\nMore\[\^(\w+)\]\n\n\[\^\1\]: New note\n$/,
  );
});

test('in any two markups, adding a paragraph keeps every byte that was there', () => {
  const format = fc.constantFrom(...writablePageFormats());
  const trees = treesWith([
    'strong',
    'emphasis',
    'inlineCode',
    'link',
    'wikiLink',
    'heading',
    'code',
    'list',
    'nestedList',
    'table',
    'header',
  ]);
  const keepsBytes = (tree, own, syntax) => {
    const page = findFormat(own).write(tree, {}).text;
    const shown = toSyntax(page, own, syntax);
    expect(fromSyntax(shown, page, own, syntax)).toBe(page);
    expect(fromSyntax(`${shown}\nadded\n`, page, own, syntax)).toBe(`${page}\nadded\n`);
  };
  fc.assert(fc.property(trees, format, format, keepsBytes), { seed: 1, numRuns: 200 });
});
