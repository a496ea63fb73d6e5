import type { Node } from '../../tree.js';
import { type BlockGrammar, type BlockRule, continuesParagraph, readBlocks } from '../blocks.js';
import type { LineCursor } from '../line-cursor.js';
import { BLOCK_TAG } from './html.js';
import { readInline, readParagraphs, trimNodes } from './inline.js';
import { list } from './lists.js';
import { EMPTY_PLACEHOLDER } from './placeholders.js';
import { tableRule } from './tables.js';

const MAX_QUOTE_DEPTH = 4;

/** The side with fewer `=` sets the level, and the other side's surplus is text. */
const heading: BlockRule = {
  starts: /^(={1,6})(.+)\1\s*$/,
  read(lines, [, markers = '', title = '']) {
    const children = trimNodes(readInline(title, lines.lineNumber, lines.state));
    lines.take();
    return { type: 'heading', depth: markers.length, children };
  },
};

const thematicBreak: BlockRule = {
  starts: /^-{4,}/,
  read(lines, [dashes]) {
    lines.lines[lines.index] = EMPTY_PLACEHOLDER + lines.peek()?.slice(dashes.length);
    return { type: 'thematicBreak' };
  },
};

/** A line with a block-level tag is indented only for readability, so it is not preformatted. */
const INDENTED = new RegExp(String.raw`^ (?!\s*\{\||.*(?:\x7fblock|${BLOCK_TAG.source}))`, 'i');

/**
 * Markup is parsed in indented text. A code block cannot hold it, so the text around any markup becomes inline code.
 */
const preformatted: BlockRule = {
  starts: INDENTED,
  read(lines) {
    const first = lines.lineNumber;
    const source = lines.takeWhile((line) => INDENTED.test(line)).map((line) => line.slice(1));
    const content = readInline(source.join('\n').trimEnd(), first, lines.state);
    const [only, second] = content;
    if (only?.type === 'text' && !second) return only.value.trim() ? { type: 'code', value: only.value } : [];
    if (content.every((node) => node.type === 'html' || (node.type === 'text' && !node.value.trim())))
      return only ? { type: 'paragraph', children: content } : [];
    return { type: 'paragraph', children: content.flatMap(asCodeLines) };
  },
};

function asCodeLines(node: Node): Node[] {
  if (node.type !== 'text') return [node];
  return node.value
    .split('\n')
    .flatMap((value): Node[] => (value ? [{ type: 'break' }, { type: 'inlineCode', value }] : [{ type: 'break' }]))
    .slice(1);
}

const paragraphs: BlockRule = {
  starts: /^/,
  interrupts: false,
  read(lines) {
    const line = lines.lineNumber;
    const source = [lines.take(), ...lines.takeWhile((next) => continuesParagraph(BLOCKS, next))];
    return readParagraphs(source.join('\n'), line, lines.state);
  },
};

/** Nests the blocks between `<blockquote>` tags in blockquote nodes. */
function nestQuotes(blocks: Node[]): Node[] {
  const result: Node[] = [];
  const open: Node[][] = [];
  for (const block of blocks) {
    const slash = block.type === 'html' ? /^<(\/?)blockquote/i.exec(block.value)?.[1] : undefined;
    const siblings = open.at(-1) ?? result;
    if (slash === undefined) siblings.push(block);
    else if (slash) open.pop();
    else if (open.length >= MAX_QUOTE_DEPTH) open.push(siblings);
    else {
      const children: Node[] = [];
      siblings.push({ type: 'blockquote', line: block.line, children });
      open.push(children);
    }
  }
  return result;
}

export const readWikitextBlocks = (lines: LineCursor): Node[] => nestQuotes(readBlocks(lines, BLOCKS));

const BLOCKS: BlockGrammar = {
  rules: [tableRule(readWikitextBlocks), heading, thematicBreak, list, preformatted, paragraphs],
  inline: readInline,
};
