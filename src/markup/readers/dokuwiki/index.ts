/** DokuWiki, with the tags of its common plugins. */
import type { Reader } from '../../format.js';
import { type AlertKind, MAX_NESTING, type Node, type ParentNode, text } from '../../tree.js';
import { type BlockGrammar, type BlockRule, continuesParagraph, readBlocks, readPage } from '../blocks.js';
import type { LineCursor } from '../line-cursor.js';
import { type FlatItem, nestItems } from '../lists.js';
import { LAYOUT_TAG, readCellContent, readTextBlocks } from './inline.js';
import { table } from './tables.js';
import { takeLogicalLine } from './verbatim.js';

const ITEM = /^( {2,}|\t+)([*-])/;
const INDENT = /^(?: {2}|\t)/;
const QUOTE = /^>+/;
const ALERT_KINDS = new Map<string, AlertKind>([
  ['info', 'note'],
  ['help', 'note'],
  ['todo', 'note'],
  ['tip', 'tip'],
  ['important', 'important'],
  ['warning', 'warning'],
  ['alert', 'warning'],
  ['caution', 'caution'],
  ['danger', 'caution'],
]);

/** The more `=`, the higher the heading's level. Its text is not parsed as markup. */
const heading: BlockRule = {
  starts: /^ ?(={2,})(?=[^=].*==[ \t]*$)/,
  read(lines, [opening, markers = '']) {
    const title = lines
      .take()
      .slice(opening.length)
      .trimEnd()
      .replace(/(?<!=)=+$/, '')
      .trim();
    return { type: 'heading', depth: Math.max(1, 7 - markers.length), children: title ? [text(title)] : [] };
  },
};

const thematicBreak: BlockRule = {
  starts: /^[ \t]*-{4,}[ \t]*$/,
  read(lines) {
    lines.take();
    return { type: 'thematicBreak' };
  },
};

const list: BlockRule = {
  starts: ITEM,
  read(lines) {
    const items: FlatItem[] = [];
    for (let match = ITEM.exec(lines.peek() ?? ''); match; match = ITEM.exec(lines.peek() ?? '')) {
      const [opening, indent = '', marker] = match;
      const line = lines.lineNumber;
      const children = readTextBlocks(takeLogicalLine(lines).slice(opening.length), line, lines.state);
      const depth = indent.startsWith('\t') ? indent.length : indent.length >> 1;
      items.push({ depth, ordered: marker === '-', line, children });
    }
    return nestItems(items);
  },
};

const preformatted: BlockRule = {
  starts: /^(?: {2}|\t)\s*\S/,
  read(lines) {
    const inside = lines.takeWhile((line) => INDENT.test(line)).map((line) => line.replace(INDENT, ''));
    return { type: 'code', value: inside.join('\n').trimEnd() };
  },
};

/** A quotation keeps its line breaks, and an empty line separates its paragraphs. */
function addQuotedLine(quotation: ParentNode, blocks: Node[], continuesLast: boolean): void {
  const last = quotation.children.at(-1);
  const [first] = blocks;
  const joins = continuesLast && last?.type === 'paragraph' && first?.type === 'paragraph';
  if (joins) for (const node of [{ type: 'break' } as const, ...first.children]) last.children.push(node);
  for (const block of blocks.slice(joins ? 1 : 0)) quotation.children.push(block);
}

const quote: BlockRule = {
  starts: QUOTE,
  read(lines) {
    const open: ParentNode[] = [{ type: 'blockquote', children: [] }];
    let continuesLast = false;
    for (let markers = QUOTE.exec(lines.peek() ?? '')?.[0]; markers; markers = QUOTE.exec(lines.peek() ?? '')?.[0]) {
      const line = lines.lineNumber;
      const depth = Math.min(markers.length, MAX_NESTING / 4);
      open.splice(depth);
      while (open.length < depth) {
        const inner: ParentNode = { type: 'blockquote', line, children: [] };
        open.at(-1)?.children.push(inner);
        open.push(inner);
      }
      const blocks = readTextBlocks(takeLogicalLine(lines).slice(markers.length), line, lines.state);
      addQuotedLine(open.at(-1) as ParentNode, blocks, continuesLast);
      continuesLast = blocks.length > 0;
    }
    return open[0];
  },
};

/** Consumes the first `length` characters of the line. The rest is parsed next, as a line of its own. */
function skipCharacters(lines: LineCursor, length: number): void {
  const rest = (lines.peek() ?? '').slice(length).trimStart();
  if (rest) lines.lines[lines.index] = rest;
  else lines.take();
}

/** Consumes and returns the lines up to the matching closing tag, allowing for nested tags of the same name. */
function takeTagContent(lines: LineCursor, name: string): string[] {
  const opened = lines.lineNumber;
  const tags = new RegExp(`<(/?)${name}\\b[^<>]{0,300}>`, 'g');
  const content: string[] = [];
  let depth = 1;
  for (let line = lines.peek(); line !== undefined; line = lines.peek()) {
    for (const tag of line.matchAll(tags)) {
      depth += tag[1] ? -1 : 1;
      if (depth > 0) continue;
      skipCharacters(lines, tag.index + tag[0].length);
      return [...content, line.slice(0, tag.index)];
    }
    content.push(lines.take());
  }
  lines.state.warn(opened, `A <${name}> block is never closed`);
  return content;
}

/** A warning or advice box becomes an alert. Any other box is reduced to its content and its title, if any. */
const box: BlockRule = {
  starts: new RegExp(`^ ?${LAYOUT_TAG.source}`),
  read(lines, [tag]) {
    const [name = '', ...classes] = tag.trim().slice(1, -1).split(/[ |]+/);
    const named = classes.map((className) => ALERT_KINDS.get(className)).find(Boolean);
    const kind = name === 'note' ? (named ?? 'note') : name === 'WRAP' && named;
    skipCharacters(lines, tag.length);
    if (kind) {
      const first = lines.lineNumber;
      return { type: 'alert', kind, children: readBlocks(lines.nested(takeTagContent(lines, name), first), BLOCKS) };
    }
    const title = /^ ?<(?:hidden |box[^|]*\|)(.*)>/.exec(tag)?.[1]?.trim();
    return title ? { type: 'paragraph', children: [{ type: 'strong', children: [text(title)] }] } : [];
  },
};

const paragraph: BlockRule = {
  starts: /^/,
  interrupts: false,
  read(lines) {
    const line = lines.lineNumber;
    const source = [takeLogicalLine(lines)];
    while (continuesParagraph(BLOCKS, lines.peek() ?? '')) source.push(takeLogicalLine(lines));
    return readTextBlocks(source.join('\n'), line, lines.state);
  },
};

const BLOCKS: BlockGrammar = {
  rules: [thematicBreak, list, preformatted, heading, table, quote, box, paragraph],
  inline: readCellContent,
};

export const readDokuWiki: Reader = (source) => readPage(source, BLOCKS);
