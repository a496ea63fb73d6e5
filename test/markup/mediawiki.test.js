import { expect, test } from 'vitest';
import { readMediaWiki } from '../../src/markup/readers/mediawiki/index.js';
import { formatMediaWikiName } from '../../src/markup/readers/mediawiki/names.js';
import { fillMediaWikiParameters } from '../../src/markup/readers/mediawiki/parameters.js';
import { textOf, visit } from '../../src/markup/walk.js';
import { writerFor } from '../../src/markup/writers/markup-writer.js';
import { MEDIAWIKI } from '../../src/markup/writers/mediawiki.js';
import { checkReader, checkWriter } from '../support/dialect.js';

const write = writerFor(MEDIAWIKI);

checkReader('mediawiki', readMediaWiki);
checkWriter('mediawiki', write, {
  read: readMediaWiki,
  features:
    `strong emphasis delete underline superscript subscript inlineCode inlineMath link wikiLink plugin break label
    inWord heading thematicBreak code lang blockquote list nestedList definitionList table header align colSpan
    rowSpan`.split(/\s+/),
});

function nodesIn(source, type) {
  const found = [];
  visit(readMediaWiki(source, {}), (node) => node.type === type && found.push(node));
  return found;
}

test('a call keeps inner calls, links and tags whole in its arguments', () => {
  const [call] = nodesIn('{{Box\n| a = {{B|{{C|x=1}}}} <!-- | -->\n|[[P|q]]|<nowiki>|=</nowiki>}}', 'template');
  expect([call.name, ...call.args]).toEqual([
    'Box',
    ['a', '{{B|{{C|x=1}}}}'],
    ['1', '[[P|q]]'],
    ['2', '<nowiki>|=</nowiki>'],
  ]);
});

test('links keep their lines after calls, comments and branches that were not taken', () => {
  const source = '{{A\n|b}}\n[[3]]\n<!--\n-->\n{{#if:\n|no\n|\n[[9]]\n}}\n[[11]]<ref>\n[[12]]</ref>\n{|\n|[[14]]\n|}';
  expect(nodesIn(source, 'wikiLink').map(({ target, line }) => `${target}@${line}`)).toEqual([
    '3@3',
    '9@9',
    '11@11',
    '14@14',
    '12@12',
  ]);
});

test.each([
  [':Category:Rivers', 'Category:Rivers'],
  ['../Delta', './Delta'],
  ['../../Delta', '../Delta'],
])('%s is how %s is spelt', (written, target) => {
  expect(nodesIn(`[[${written}]]`, 'wikiLink')).toMatchObject([{ target, written }]);
  expect(formatMediaWikiName(target)).toBe(written);
});

test.each([
  ['{{{1}}} {{{name|x}}} {{{gone|{{{1}}}}}} {{{gone}}}', 'one Nile one {{{gone}}}'],
  ['{{#if:{{{gone|}}}|yes|no}} {{#ifeq:{{{name}}}|Nile|same}}', 'no same'],
  ['{{#switch:b|a=1|{{{sum}}}}}', '1=1|2'],
  ['<nowiki>{{{1}}}</nowiki> {{PAGENAME}}', '{{{1}}} Egypt'],
  ['out <onlyinclude>{{{1}}}</onlyinclude> out', 'one'],
])('the template %s shows %s', (template, shown) => {
  const values = { 1: 'one', name: 'Nile', sum: '1=1|2', pagename: 'Egypt' };
  const filled = fillMediaWikiParameters(template, (name) => values[name], 1000);
  expect(textOf(readMediaWiki(filled, {})).trim()).toBe(shown);
});

test('a template that would pass the limit is not filled', () => {
  expect(fillMediaWikiParameters('{{{1}}}'.repeat(10_000), () => 'x'.repeat(100_000), 200_000)).toBeUndefined();
});

test.each([
  '#REDIRECT [[Nile#Delta]]\n\n[[Category:Rivers]]\n[[Category:Egypt]]',
  'A<ref name="note-1">One</ref> B<ref name="note-1" /> C<ref>Two</ref>\n\n<references />',
  '{| class="wikitable"\n|+ Caption\n|-\n|\n* item\n\n{| class="wikitable"\n|-\n| inner\n|}\n|}',
  '# one\n#: more\n#* deep<pre>\ncode\n</pre>\n# two',
  '__TOC__ [[File:Map.png|200px|right|alt=A map|Egypt]] <span id="here"></span> {{Box|a|b={{C|d}}}}',
])('%j is written as it was read', (source) => {
  expect(write(readMediaWiki(source, {}), {})).toEqual({ text: `${source}\n`, losses: [] });
});
