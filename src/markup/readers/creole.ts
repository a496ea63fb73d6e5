/** Creole 1.0, with the additions for styles and definition lists, and the wiki's calls. */
import type { Reader } from '../format.js';
import { type Node, text } from '../tree.js';
import { isExternal } from '../urls.js';
import { type BlockGrammar, type BlockRule, continuesParagraph, readPage } from './blocks.js';
import { InlineGrammar, type InlineRule, type SpanRule } from './inline.js';
import { BARE_URL, isImagePath, linkTo, pluginCall, templateCall } from './inline-rules.js';
import type { LineCursor } from './line-cursor.js';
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
    for (; value !== undefined && scanner.source[scanner.offset] === '}'; scanner.offset++) value += '}';
    return value === undefined ? undefined : { type: 'inlineCode', value };
  },
};

/** Template calls use the same braces, so an image is recognised by its URL. */
const image: InlineRule = {
  starts: /\{\{([^{}|\n]{1,2000})(?:\|([^{}\n]{0,2000}))?\}\}/,
  read: ([, url = '', alt = '']) =>
    isImagePath(url.trim()) || isExternal(url) ? { type: 'image', url: url.trim(), alt: alt.trim() } : undefined,
};

const link: InlineRule = {
  starts: /\[\[([^[\]|]{1,2000})(?:\|((?:~\S|[^[\]~]|~(?=\s)){0,2000}))?\]\]/,
  read: ([, target = '', label = ''], scanner) =>
    target.trim() ? linkTo(target.trim(), scanner.readNested(label.trim(), LABEL)) : undefined,
};

/** Two slashes at the end of a URL close italics. */
const bareUrl: InlineRule = {
  starts: BARE_URL,
  read([matched], scanner) {
    const url = matched.replace(/(?<!:)\/\/$/, '');
    scanner.offset -= matched.length - url.length;
    return linkTo(url);
  },
};

const lineBreak: InlineRule = { starts: /\\\\\n?/, read: () => ({ type: 'break' }) };

const SPANS: SpanRule[] = [
  { open: '**', type: 'strong', autoCloses: true },
  { open: '//', type: 'emphasis', autoCloses: true },
  { open: '__', type: 'underline' },
  { open: '^^', type: 'superscript' },
  { open: ',,', type: 'subscript' },
];

/** Prevents the slashes of a URL in a label from starting italics. */
const schemeSlashes: InlineRule = { starts: /(?<=https?|ftps?|file):\/\//, read: ([kept]) => text(kept) };

const LABEL = new InlineGrammar([escaped, nowiki, image, lineBreak, schemeSlashes], SPANS);
const INLINE = new InlineGrammar(
  [escaped, nowiki, image, templateCall, pluginCall, link, bareUrl, lineBreak, schemeSlashes],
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
  read(lines, [opening, markers = '']) {
    const line = lines.lineNumber;
    const title = lines
      .take()
      .slice(opening.length)
      .trim()
      .replace(/(?<![~=])=+$/, '')
      .trim();
    return { type: 'heading', depth: markers.length, children: INLINE.read(title, line, lines.state) };
  },
};

const thematicBreak: BlockRule = {
  starts: /^\s*-{4,}\s*$/,
  read(lines) {
    lines.take();
    return { type: 'thematicBreak' };
  },
};

/** Parses an item's text after its marker, including its continuation lines. */
function readItemText(lines: LineCursor, marker: RegExp): Node[] {
  const line = lines.lineNumber;
  const source = [
    lines.take().replace(marker, ''),
    ...lines.takeWhile((next) => continuesParagraph(BLOCKS, next) && !marker.test(next)),
  ];
  return INLINE.read(source.map((part) => part.trim()).join('\n'), line, lines.state);
}

/** A list must start with a single marker, since `**` at the start of a paragraph is bold. */
const list: BlockRule = {
  starts: /^\s*(\*(?!\*)|#(?!#))/,
  read(lines) {
    const items: FlatItem[] = [];
    for (let markers = ITEM.exec(lines.peek() ?? '')?.[1]; markers; markers = ITEM.exec(lines.peek() ?? '')?.[1]) {
      const line = lines.lineNumber;
      items.push({
        depth: markers.length,
        ordered: markers.endsWith('#'),
        line,
        children: asParagraph(readItemText(lines, ITEM), line),
      });
    }
    return nestItems(items);
  },
};

const definitions: BlockRule = {
  starts: /^;\s/,
  read(lines) {
    const children: Node[] = [];
    for (
      let marker = DEFINITION.exec(lines.peek() ?? '')?.[1];
      marker;
      marker = DEFINITION.exec(lines.peek() ?? '')?.[1]
    ) {
      const content = readItemText(lines, DEFINITION);
      children.push(
        marker === ';'
          ? { type: 'definitionTerm', children: content }
          : { type: 'definitionDescription', children: asParagraph(content) },
      );
    }
    return { type: 'definitionList', children };
  },
};

/** Escaped pipes, and those inside links, images and nowiki, do not end a cell. */
const CELL = /\|(=?)((?:~.|\{\{\{(?:(?!\{\{\{).){0,2000}?\}\}\}|\[\[(?:~.|[^[\]~])*\]\]|\{\{[^{}]*\}\}|[^|])*)/g;

const table: BlockRule = {
  starts: /^\s*\|/,
  read(lines) {
    const first = lines.lineNumber;
    const rows = lines
      .takeWhile((line) => table.starts.test(line))
      .map((row, index): Node => {
        const cells = [...row.trim().matchAll(CELL)];
        if (cells.length > 1 && cells.at(-1)?.[0] === '|') cells.pop();
        const children = cells.map(
          ([, header, content = '']): Node => ({
            type: 'tableCell',
            ...(header && { header: true }),
            children: INLINE.read(content.trim(), first + index, lines.state),
          }),
        );
        return { type: 'tableRow', line: first + index, children };
      });
    return { type: 'table', children: rows };
  },
};

const BLOCKS: BlockGrammar = {
  rules: [codeBlock, heading, thematicBreak, list, definitions, table],
  inline: INLINE.read,
};

export const readCreole: Reader = (source) => readPage(source, BLOCKS);
