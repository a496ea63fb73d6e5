import fc from 'fast-check';
import { expect, test } from 'vitest';
import { read } from '../../src/markup/formats.js';
import { readRst } from '../../src/markup/readers/rst/index.js';
import { MAX_NESTING } from '../../src/markup/tree.js';
import { textOf, visit } from '../../src/markup/walk.js';
import { writeHtml } from '../../src/markup/writers/html.js';
import { checkReader, withDeadline } from '../support/dialect.js';

checkReader('rst', readRst);

const parse = (...lines) => read(`${lines.join('\n')}\n`, 'rst');
const depthOf = (node) => 1 + Math.max(0, ...(node.children ?? []).map(depthOf));

function nodesOf(tree, type) {
  const found = [];
  visit(tree, (node) => node.type === type && found.push(node));
  return found;
}

const linksOf = (tree) =>
  nodesOf(tree, 'link').map((link) => [link.line, link.url, textOf(link), link.usesTitle ?? false]);

test('a toctree is a list of links, even if hidden, and the root lists its local entries', () => {
  const tree = parse(
    '.. toctree::',
    '   :caption: Guide',
    '   :hidden:',
    '   :glob:',
    '',
    '   self',
    '   intro',
    '   The locks </canal/locks.rst>',
    '   boats/*',
    '   Charts <https://example.org/>',
    '   genindex',
  );
  expect(tree.toctree).toEqual(['intro', '/canal/locks.rst', 'boats/*']);
  expect(textOf(tree.children[0])).toBe('Guide\n');
  expect(linksOf(tree)).toEqual([
    [7, 'intro', 'intro', true],
    [8, '/canal/locks.rst', 'The locks', false],
    [10, 'https://example.org/', 'Charts', false],
  ]);
  expect(nodesOf(tree, 'plugin')).toMatchObject([{ name: 'PageTree' }]);
});

test('cross-references lead to a page, to an anchor in this page or to a label in another', () => {
  const tree = parse(
    '.. _Lock_Keeping:',
    '',
    'Locks',
    '=====',
    '',
    ':doc:`../weirs` :doc:`Dams </dams>` :download:`chart <a b.pdf>`',
    ':ref:`lock_keeping` :ref:`Tides` :numref:`high <tides>` :ref:`guide/boats:Small craft`',
    ':ref:`sea:tides` :doc:`Salt <sea:index>` :external+sea:ref:`waves` :ref:`genindex`',
  );
  expect(linksOf(tree)).toEqual([
    [6, '../weirs', '../weirs', true],
    [6, '/dams', 'Dams', false],
    [6, 'a b.pdf', 'chart', false],
    [7, '#lock_keeping', 'Locks', false],
    [7, 'id:tides', 'Tides', true],
    [7, 'id:tides', 'high', false],
    [7, '/guide/boats#small-craft', 'Small craft', false],
  ]);
  expect(textOf(tree)).toContain('tides Salt waves Index');
  expect(tree.meta).toBeUndefined();
  expect(nodesOf(tree.children[0], 'anchor').map(({ id }) => id)).toEqual(['lock-keeping', 'lock_keeping']);
});

test('a label takes its title from the section or caption after it', () => {
  const tree = parse(
    '.. _locks:',
    '',
    'Locks',
    '=====',
    '',
    '.. _plain:',
    '',
    'Text.',
    '',
    '.. figure:: a.png',
    '   :name: Gate',
    '',
    '   A gate',
  );
  expect(tree.labels).toEqual([{ id: 'locks', title: 'Locks' }, { id: 'plain' }, { id: 'gate', title: 'A gate' }]);
  expect(tree.children[0]).toMatchObject({ type: 'heading', explicitId: 'locks', children: [{ value: 'Locks' }] });
});

test('includes keep their paths as written, and their ranges', () => {
  const tree = parse(
    '.. include:: ../README.rst',
    '   :start-line: 2',
    '   :end-line: -1',
    '.. literalinclude:: /code/boat.py',
    '   :language: python',
    '   :lines: 1,3-5,9-',
    '   :start-after: # begin',
    '   :end-before: # end',
  );
  expect(tree.children).toMatchObject([
    { type: 'paragraph', children: [{ type: 'include', line: 1, url: '../README.rst', lines: [[3, -2]] }] },
    { type: 'compositeCode', lang: 'python' },
  ]);
  const [include] = tree.children[1].children;
  expect(include).toMatchObject({ line: 4, url: '/code/boat.py', startAfter: '# begin', endBefore: '# end' });
  expect(include.lines.join(' ')).toBe('1,1 3,5 9,-1');
});

test('what the page does not define is unknown, and keeps its words', () => {
  const tree = parse(
    '|release| of `the crew`_,',
    ':ticket:`12`',
    '',
    '.. autoclass:: river.Boat',
    '   :members:',
    '',
    '.. chart:: Depths',
    '',
    '   By *month*.',
  );
  expect(nodesOf(tree, 'unknown').map((node) => [node.line, node.name, textOf(node).trim()])).toEqual([
    [1, '|release|', 'release'],
    [1, 'the crew_', 'the crew'],
    [2, ':ticket:', '12'],
    [4, '.. autoclass::', 'class river.Boat'],
    [7, '.. chart::', 'Depths\nBy month.'],
  ]);
});

test('a link in a table cell has its own line', () => {
  const tree = parse('+--------+', '| a      |', '| `<b>`_ |', '+--------+');
  expect(linksOf(tree)).toEqual([[3, 'b', 'b', false]]);
});

test('substitutions that multiply each other stay within a budget', () => {
  const definitions = [1, 2, 3, 4, 5, 6, 7].map((n) => `.. |s${n}| replace:: ${`|s${n + 1}| `.repeat(50)}`);
  expect(JSON.stringify(withDeadline(() => parse('|s1|', '', ...definitions))).length).toBeLessThan(1_000_000);
});

test.each(['- ', ':a: ', '.. note:: ', '.. [#] '])('deeply nested “%s” stays near the nesting limit', (marker) => {
  expect(depthOf(parse(`${marker.repeat(500)}word`))).toBeLessThan(MAX_NESTING + 10);
});

test('any mixture of its own markup gives a tree with no pending reference', () => {
  const directives = 'note tab tab-set-code list-table csv-table table glossary function figure toctree parsed-literal';
  const parts = [
    ...directives.split(' ').map((name) => `.. ${name}:: `),
    ...['.. _a:', '.. [#] ', '.. [a] ', '.. |a| ', 'replace:: ', '__ ', ':name: a', ':param a: ', '- ', '#. ', '| '],
    ...['a_', 'a__', '[#]_', '[a]_', '|a|', ':ref:`a`', '_`a`', '`', '*', '::', '\\', 'a', '==', '== ==', '+---+'],
    ...['\n', '\n', '\n\n', '\n   ', '\n\n   ', ' ', ' '],
  ];
  const isResolved = (chosen) => {
    const tree = withDeadline(() => parse(chosen.join('')));
    visit(tree, (node) => expect(node).not.toHaveProperty('reference'));
    expect(writeHtml(tree)).not.toContain('\0');
  };
  fc.assert(fc.property(fc.array(fc.constantFrom(...parts), { maxLength: 40, size: 'max' }), isResolved), {
    seed: 1,
    numRuns: Number(process.env.RUNS ?? 300),
  });
});
