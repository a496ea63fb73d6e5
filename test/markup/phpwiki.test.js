import { describe, expect, test } from 'vitest';
import { readPhpWiki } from '../../src/markup/readers/phpwiki/index.js';
import { visit } from '../../src/markup/walk.js';
import { writerFor } from '../../src/markup/writers/markup-writer.js';
import { PHPWIKI } from '../../src/markup/writers/phpwiki.js';
import { checkReader, checkWriter, fixtures } from '../support/dialect.js';
import { essenceOf } from '../support/trees.js';

const interwiki = { MeatBall: 'http://meatballwiki.org/wiki/' };
const write = writerFor(PHPWIKI);

checkReader('phpwiki', readPhpWiki, { options: { interwiki } });
checkReader('phpwiki-classic', readPhpWiki, { options: { interwiki, meta: { markup: 'classic' } } });
checkReader('phpwiki-old', readPhpWiki, { options: { meta: { markup: 'old' } } });
checkWriter('phpwiki', write, {
  read: readPhpWiki,
  features:
    `strong emphasis delete underline superscript subscript inlineCode inlineMath link wikiLink image plugin break
    label inWord heading thematicBreak code lang blockquote list nestedList definitionList table header align colSpan
    rowSpan`.split(/\s+/),
});

test.each([
  [undefined, 'underline'],
  ['classic', 'strong'],
  [2, 'strong'],
  ['old', 'strong'],
  [1, 'strong'],
  ['constructor', 'underline'],
])('with markup %s, doubled underscores make %s', (markup, type) => {
  expect(readPhpWiki('__word__', { meta: { markup } }).children[0].children[0].type).toBe(type);
});

test('a link tells its line and how the source spells its name', () => {
  const links = [];
  const tree = readPhpWiki('* one\n  [[Help:Tables#Cells]]\n\n{|\n| a\n|\nSandBox\n|}\n', {});
  visit(tree, (node) => node.type === 'wikiLink' && links.push([node.target, node.written, node.line]));
  expect(links).toEqual([
    ['Help/Tables#Cells', 'Help:Tables', 2],
    ['SandBox', undefined, 7],
  ]);
});

describe('what was read is the same after it is written and read again', () => {
  const cases = fixtures('phpwiki').filter(({ title }) =>
    /^(lists|definitions|tables|footnotes|actions|code)/.test(title),
  );
  test.each(cases.filter(({ source }) => source))('$title', ({ source }) => {
    const tree = readPhpWiki(source, {});
    expect(essenceOf(readPhpWiki(write(tree, {}).text, {}))).toEqual(essenceOf(tree));
  });
});
