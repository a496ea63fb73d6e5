/** Creole 1.0, with the additions for styles and definition lists, and the wiki's calls. */
import type { Reader } from '../format.js';
import { type Node, text } from '../tree.js';
import { isExternal } from '../urls.js';
import { type BlockGrammar, type BlockRule, continues, type Lines, readPage } from './blocks.js';
import { InlineGrammar, type InlineRule, type SpanRule } from './inline.js';
import { BARE_URL, isPicture, linkTo, pluginCall, templateCall } from './inline-rules.js';
import { asParagraph, type FlatItem, nestItems } from './lists.js';

const escaped: InlineRule = {
  starts: new RegExp(`~(${BARE_URL.source}|\\S)`, 'u'),
  read: ([, kept = '']) => text(kept),
};

/** Braces just before the closing ones belong to the content. */
const nowiki: InlineRule = {
  starts: /\{\{\{/,
  read(_match, scanner) {
    let value = scanner.takeUntil('}}}');
    for (; value !== undefined && scanner.source[scanner.at] === '}'; scanner.at++) value += '}';
    return value === undefined ? undefined : { type: 'inlineCode', value };
  },
};

/** The same braces call a template, so an image is told by its address. */
const image: InlineRule = {
  starts: /\{\{([^{}|\n]{1,2000})(?:\|([^{}\n]{0,2000}))?\}\}/,
  read: ([, url = '', alt = '']) =>
    isPicture(url.trim()) || isExternal(url) ? { type: 'image', url: url.trim(), alt: alt.trim() } : undefined,
};

const link: InlineRule = {
  starts: /\[\[([^[\]|]{1,2000})(?:\|((?:~\S|[^[\]~]|~(?=\s)){0,2000}))?\]\]/,
  read: ([, target = '', label = ''], scanner) =>
    target.trim() ? linkTo(target.trim(), scanner.nested(label.trim(), LABEL)) : undefined,
};

/** Two slashes at the end of an address close italics. */
const address: InlineRule = {
  starts: BARE_URL,
  read([written], scanner) {
    const url = written.replace(/(?<!:)\/\/$/, '');
    scanner.at -= written.length - url.length;
    return linkTo(url);
  },
};

const lineBreak: InlineRule = { starts: /\\\\\n?/, read: () => ({ type: 'break' }) };

const SPANS: SpanRule[] = [
  { open: '**', type: 'strong', runsOn: true },
  { open: '//', type: 'emphasis', runsOn: true },
  { open: '__', type: 'underline' },
  { open: '^^', type: 'superscript' },
  { open: ',,', type: 'subscript' },
];

/** Keeps the slashes of an address in a label from starting italics. */
const schemeSlashes: InlineRule = { starts: /(?<=https?|ftps?|file):\/\//, read: ([kept]) => text(kept) };

const LABEL = new InlineGrammar([escaped, nowiki, image, lineBreak, schemeSlashes], SPANS);
const INLINE = new InlineGrammar(
  [escaped, nowiki, image, templateCall, pluginCall, link, address, lineBreak, schemeSlashes],
  SPANS,
);

const CODE_END = /^\}\}\}\s*$/;
const ITEM = /^\s*([*#]+)\s*/;
const DEFINITION = /^([;:])\s+/;

const codeBlock: BlockRule = {
  starts: /^\{\{\{\s*$/,
  read(lines) {
    lines.take();
    return {
      type: 'code',
      value: lines
        .takeUntil(CODE_END, 'A {{{ block')
        .map((line) => line.replace(/^ ( *\}\}\})/, '$1'))
        .join('\n'),
    };
  },
};

const heading: BlockRule = {
  starts: /^\s*(={1,6})(?!=)/,
  read(lines, [opening, marks = '']) {
    const line = lines.number;
    const title = lines
      .take()
      .slice(opening.length)
      .trim()
      .replace(/(?<![~=])=+$/, '')
      .trim();
    return { type: 'heading', depth: marks.length, children: INLINE.read(title, line, lines.reading) };
  },
};

const rule: BlockRule = {
  starts: /^\s*-{4,}\s*$/,
  read(lines) {
    lines.take();
    return { type: 'thematicBreak' };
  },
};

/** The text of an item after its mark, with the lines that go on with it. */
function itemText(lines: Lines, mark: RegExp): Node[] {
  const line = lines.number;
  const source = [
    lines.take().replace(mark, ''),
    ...lines.takeWhile((next) => continues(BLOCKS, next) && !mark.test(next)),
  ];
  return INLINE.read(source.map((one) => one.trim()).join('\n'), line, lines.reading);
}

/** A list starts with one mark, since two stars at the start of a paragraph are bold. */
const list: BlockRule = {
  starts: /^\s*(\*(?!\*)|#(?!#))/,
  read(lines) {
    const items: FlatItem[] = [];
    for (let marks = ITEM.exec(lines.peek() ?? '')?.[1]; marks; marks = ITEM.exec(lines.peek() ?? '')?.[1]) {
      const line = lines.number;
      items.push({
        depth: marks.length,
        ordered: marks.endsWith('#'),
        line,
        children: asParagraph(itemText(lines, ITEM), line),
      });
    }
    return nestItems(items);
  },
};

const definitions: BlockRule = {
  starts: /^;\s/,
  read(lines) {
    const children: Node[] = [];
    for (let mark = DEFINITION.exec(lines.peek() ?? '')?.[1]; mark; mark = DEFINITION.exec(lines.peek() ?? '')?.[1]) {
      const content = itemText(lines, DEFINITION);
      children.push(
        mark === ';'
          ? { type: 'definitionTerm', children: content }
          : { type: 'definitionDescription', children: asParagraph(content) },
      );
    }
    return { type: 'definitionList', children };
  },
};

/** Bars inside links, images and nowiki, and escaped ones, do not end a cell. */
const CELL = /\|(=?)((?:~.|\{\{\{(?:(?!\{\{\{).){0,2000}?\}\}\}|\[\[(?:~.|[^[\]~])*\]\]|\{\{[^{}]*\}\}|[^|])*)/g;

const table: BlockRule = {
  starts: /^\s*\|/,
  read(lines) {
    const first = lines.number;
    const rows = lines
      .takeWhile((line) => table.starts.test(line))
      .map((row, at): Node => {
        const cells = [...row.trim().matchAll(CELL)];
        if (cells.length > 1 && cells.at(-1)?.[0] === '|') cells.pop();
        const children = cells.map(
          ([, header, content = '']): Node => ({
            type: 'tableCell',
            ...(header && { header: true }),
            children: INLINE.read(content.trim(), first + at, lines.reading),
          }),
        );
        return { type: 'tableRow', line: first + at, children };
      });
    return { type: 'table', children: rows };
  },
};

const BLOCKS: BlockGrammar = { rules: [codeBlock, heading, rule, list, definitions, table], inline: INLINE.read };

export const readCreole: Reader = (source) => readPage(source, BLOCKS);
