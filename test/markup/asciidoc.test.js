import { describe, expect, test, vi } from 'vitest';
import { read } from '../../src/markup/formats.js';
import { readAsciiDoc } from '../../src/markup/readers/asciidoc/index.js';
import { textOf, visit } from '../../src/markup/walk.js';
import { checkReader } from '../support/dialect.js';

checkReader('asciidoc', readAsciiDoc);

function nodesOf(type, source, options) {
  const nodes = [];
  visit(read(source, 'asciidoc', options), (node) => node.type === type && nodes.push(node));
  return nodes;
}

const typesOf = (source) =>
  readAsciiDoc(source).children.map((block) => (block.type === 'paragraph' ? block.children[0].type : block.type));

describe('links', () => {
  test.each([
    ['xref:page.adoc[]', 'page.adoc', true],
    ['xref:page.adoc#part[Label]', 'page.adoc#part', undefined],
    ['xref:2.0@hive:bees:a--b.adoc[]', '2.0@hive:bees:a--b.adoc', true],
    ['xref:attachment$plan.pdf[Plan]', 'attachment$plan.pdf', undefined],
    ['<<../page.adoc#part,Label>>', '../page.adoc#part', undefined],
    ['<<page.asciidoc#,Label>>', 'page.asciidoc', undefined],
    ['<<page#part>>', 'page.adoc#part', true],
    ['<<page.adoc>>', 'page.adoc', true],
    ['<<elsewhere>>', 'id:elsewhere', true],
    ['link:page.adoc[]', 'page.adoc', true],
    ['link:page{outfilesuffix}[Label]', 'page.adoc', undefined],
    [':relfileprefix: ../\n\nxref:page.adoc[Label]', 'page.adoc', undefined],
    ['https://example.org/?a=1&b=2', 'https://example.org/?a=1&b=2', undefined],
    ['image::a.png[xref=page.adoc]', 'page.adoc', undefined],
  ])('%j leads to %s', (source, url, usesTitle) => {
    expect(nodesOf('link', source).map((link) => [link.url, link.usesTitle])).toEqual([[url, usesTitle]]);
  });

  test('have the line that they are on', () => {
    const links = nodesOf('link', 'ifdef::no[]\nx\nendif::[]\n\nOne\nxref:a.adoc[]\n\n* item\n* xref:b.adoc[]');
    expect(links.map(({ line }) => line)).toEqual([6, 9]);
  });

  test('can reach generated ids, but only chosen ids are labels', () => {
    const source = '[#book]\n= Book\n\n== My Section\n\n[[own]]\n== Own\n\n[#sizes]\n.Sizes\n|===\n|a\n|===';
    expect(nodesOf('heading', source).map(({ explicitId }) => explicitId)).toEqual(['_my_section', 'own']);
    expect(readAsciiDoc(source).labels).toEqual([
      { id: 'book', title: 'Book', isPage: true },
      { id: 'own', title: 'Own' },
      { id: 'sizes', title: 'Sizes' },
    ]);
  });
});

describe('includes', () => {
  test.each([
    ['partial$a.adoc[]', { url: 'partial$a.adoc' }],
    ['{folder}/a.adoc[leveloffset=+1]', { url: 'parts/a.adoc' }],
    ['a.adoc[tag=one,opts=optional]', { url: 'a.adoc', regions: ['one'], isOptional: true }],
    ['a.adoc[tags=one;!two;three]', { url: 'a.adoc', regions: ['one', 'three'] }],
    ['a.adoc[tags=**;!two]', { url: 'a.adoc' }],
    [
      'a.adoc[lines="1..3,5,9.."]',
      {
        url: 'a.adoc',
        lines: [
          [1, 3],
          [5, 5],
          [9, -1],
        ],
      },
    ],
  ])('include::%s is a node', (directive, fields) => {
    const source = `include::${directive}`;
    expect(nodesOf('include', `:folder: parts\n\n${source}`)).toEqual([
      { type: 'include', line: 3, source, ...fields },
    ]);
  });

  test('in a listing make composite code', () => {
    expect(nodesOf('compositeCode', '[source,ruby]\n----\na < b\ninclude::example$f.rb[]\n----')).toMatchObject([
      { lang: 'ruby', children: [{ value: 'a < b\n' }, { type: 'include', url: 'example$f.rb', line: 4 }] },
    ]);
  });

  test.each([
    ['before a heading', 'include::a.adoc[]\n== Next', ['include', 'heading']],
    ['one after another', 'include::a.adoc[]\ninclude::b.adoc[]', ['include', 'include']],
    ['within a paragraph', 'One\ninclude::a.adoc[]\ntwo', ['text', 'include', 'text']],
    ['in a row that is cut short', '[cols=2]\n|===\ninclude::a.adoc[]\n|===\n\nAfter', ['include', 'text']],
    ['in a false condition or a comment', 'ifdef::no[]\ninclude::a[]\nendif::[]\n////\ninclude::b[]\n////', []],
    ['with a backslash', '\\include::a.adoc[]', ['text']],
  ])('are read %s', (_where, source, types) => expect(typesOf(source)).toEqual(types));

  test('are read at the start of a cell', () => {
    expect(nodesOf('tableCell', '= T\n\n|===\na|include::a.adoc[]\n|===')[0].children).toMatchObject([
      { url: 'a.adoc', line: 4 },
    ]);
  });

  test('in the header leave the title and attributes in force', () => {
    const tree = readAsciiDoc('include::a.adoc[]\n= Title\ninclude::b.adoc[]\n:fruit: pear\n\n{fruit}');
    expect(tree.meta).toEqual({ title: 'Title' });
    expect(tree.children.map(({ children: [first] }) => first.url ?? first.value)).toEqual([
      'a.adoc',
      'b.adoc',
      'pear',
    ]);
  });
});

describe('attributes', () => {
  test('can be given, and the page overrides them', () => {
    const tree = readAsciiDoc(':b: own\n\n{a} {b}', { attributes: { a: 'given@', b: 'given' } });
    expect(textOf(tree).trim()).toBe('given own');
  });

  test('that are missing are unknown markup, as are the macros of extensions', () => {
    const source = '{product} \\{kept} `{code}` xref:{module}:a.adoc[A] image:{icons}/a.png[] jira:A-1[]\n\nchart::a[]';
    const names = nodesOf('unknown', source).map(({ name }) => name);
    expect(names).toEqual(['{product}', '{module}', '{icons}', 'jira:[]', 'chart::[]']);
  });

  test('do not carry over to the next page', () => {
    readAsciiDoc(':fruit: pear\n\n{counter:n}');
    expect(textOf(readAsciiDoc('{fruit} {counter:n}')).trim()).toBe('fruit 1');
  });
});

test('badges in the title go to the top of the page', () => {
  const tree = readAsciiDoc('= Hive image:https://example.org/b.svg[Build,link=https://example.org]');
  expect(tree).toMatchObject({ meta: { title: 'Hive' }, children: [{ children: [{ type: 'link' }] }] });
});

describe('isolation', () => {
  test('leaves the built-in prototypes alone, and returns plain data', () => {
    const tree = readAsciiDoc('= T\n\n* kbd:[A+B] <<a>>\n\n|===\n|a\n|===\n\n----\nopen');
    expect([globalThis.Opal, ''.$upcase, [].$each, (() => {}).$call]).toEqual(Array(4).fill(undefined));
    expect(structuredClone(tree)).toStrictEqual(tree);
  });

  test('writes nothing to the console', () => {
    const spies = ['log', 'warn', 'error'].map((name) => vi.spyOn(console, name));
    readAsciiDoc('==== Skipped\n\nendif::[]\n\n<1> No callout\n\n----');
    for (const spy of spies) expect(spy).not.toHaveBeenCalled();
    vi.restoreAllMocks();
  });

  test.each([
    ['is longer than', 'a'.repeat(1_000_001)],
    ['takes too long', '*a '.repeat(100_000), 20],
    ['with its attributes filled in', `:a: ${'x'.repeat(4000)}\n\n${'{a}'.repeat(300)}`],
    ['too deeply', Array.from({ length: 30 }, (_, depth) => '='.repeat(4 + depth)).join('\n\n')],
  ])('shows the source with the warning “%s”, and reads the next page', (words, source, timeLimit) => {
    expect(readAsciiDoc(source, {}, timeLimit)).toMatchObject({
      children: [{ type: 'code', value: source.trimEnd() }],
      warnings: [{ line: 1, message: expect.stringContaining(words) }],
    });
    expect(typesOf('*bold*')).toEqual(['strong']);
  });
});
