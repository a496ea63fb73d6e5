import type { Node } from '../../tree.js';
import { type BlockGrammar, type BlockRule, continues, type Lines, readBlocks } from '../blocks.js';
import { BLOCK_TAG } from './html.js';
import { readInline, readParagraphs, withoutOuterBlanks } from './inline.js';
import { list } from './lists.js';
import { EMPTY_SEAL } from './seals.js';
import { tableRule } from './tables.js';

const MAX_QUOTE_DEPTH = 4;

/** The side with fewer signs gives the level, and the other's surplus is text. */
const heading: BlockRule = {
  starts: /^(={1,6})(.+)\1\s*$/,
  read(lines, [, marks = '', title = '']) {
    const children = withoutOuterBlanks(readInline(title, lines.number, lines.reading));
    lines.take();
    return { type: 'heading', depth: marks.length, children };
  },
};

const rule: BlockRule = {
  starts: /^-{4,}/,
  read(lines, [dashes]) {
    lines.lines[lines.at] = EMPTY_SEAL + lines.peek()?.slice(dashes.length);
    return { type: 'thematicBreak' };
  },
};

/** A line with a block's tag is indented only to be readable. */
const INDENTED = new RegExp(String.raw`^ (?!\s*\{\||.*(?:\x7fblock|${BLOCK_TAG.source}))`, 'i');

/** Markup counts in indented text. With any, it cannot be a block of code, so each line is set as code around it. */
const preformatted: BlockRule = {
  starts: INDENTED,
  read(lines) {
    const first = lines.number;
    const source = lines.takeWhile((line) => INDENTED.test(line)).map((line) => line.slice(1));
    const content = readInline(source.join('\n').trimEnd(), first, lines.reading);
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
    const line = lines.number;
    const source = [lines.take(), ...lines.takeWhile((next) => continues(BLOCKS, next))];
    return readParagraphs(source.join('\n'), line, lines.reading);
  },
};

/** Gathers the blocks between `<blockquote>` tags. */
function foldQuotes(blocks: Node[]): Node[] {
  const folded: Node[] = [];
  const open: Node[][] = [];
  for (const block of blocks) {
    const slash = block.type === 'html' ? /^<(\/?)blockquote/i.exec(block.value)?.[1] : undefined;
    const siblings = open.at(-1) ?? folded;
    if (slash === undefined) siblings.push(block);
    else if (slash) open.pop();
    else if (open.length >= MAX_QUOTE_DEPTH) open.push(siblings);
    else {
      const children: Node[] = [];
      siblings.push({ type: 'blockquote', line: block.line, children });
      open.push(children);
    }
  }
  return folded;
}

export const readWikitextBlocks = (lines: Lines): Node[] => foldQuotes(readBlocks(lines, BLOCKS));

const BLOCKS: BlockGrammar = {
  rules: [tableRule(readWikitextBlocks), heading, rule, list, preformatted, paragraphs],
  inline: readInline,
};
