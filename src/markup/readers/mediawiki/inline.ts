import { type Node, text } from '../../tree.js';
import { asBlocks } from '../../walk.js';
import type { Reading } from '../blocks.js';
import { append, InlineGrammar, type InlineRule } from '../inline.js';
import { pluginCall } from '../inline-rules.js';
import { contentsCall } from '../macro-calls.js';
import { entity, HTML_SPANS } from '../mixed-html.js';
import { apostrophes, applyApostrophes } from './apostrophes.js';
import { anchorTag, codeTag, htmlTag } from './html.js';
import { externalLink, freeLink, internalLink } from './links.js';
import { SEAL } from './seals.js';

const seal: InlineRule = {
  starts: SEAL,
  read: ([value, kind]) => (kind ? { type: 'html', value, block: kind === 'block' } : []),
};

const magicWord: InlineRule = {
  starts:
    /__(TOC|(?:NO|FORCE)TOC|NOEDITSECTION|(?:NO)?NEWSECTIONLINK|NOGALLERY|HIDDENCAT|(?:NO)?INDEX|STATICREDIRECT|DISAMBIG)__/,
  read: ([, word]) => (word === 'TOC' ? contentsCall() : []),
};

const INLINE = new InlineGrammar(
  [seal, apostrophes, internalLink, externalLink, freeLink, pluginCall, codeTag, anchorTag, htmlTag, entity, magicWord],
  HTML_SPANS,
);

/** Among the nodes may be blocks, since a tag can stand anywhere in a line. */
export const readInline = (source: string, line: number, reading: Reading): Node[] =>
  applyApostrophes(INLINE.read(source, line, reading));

/** Non-breaking spaces are content. */
export function withoutOuterBlanks(nodes: Node[]): Node[] {
  const trimmed = nodes.map((node, at) => {
    if (node.type !== 'text') return node;
    const value = at === 0 ? node.value.replace(/^[ \t\n]+/, '') : node.value;
    return text(at === nodes.length - 1 ? value.replace(/(?<![ \t\n])[ \t\n]+$/, '') : value);
  });
  return append([], trimmed);
}

/** Reads running text as paragraphs, parted by the blocks that stand in it. */
export function readParagraphs(source: string, line: number, reading: Reading): Node[] {
  return asBlocks(readInline(source, line, reading)).flatMap((block): Node | Node[] => {
    if (block.type === 'html' && /^<\/?p[\s/>]/i.test(block.value)) return [];
    if (block.type !== 'paragraph') return block;
    const children = withoutOuterBlanks(block.children);
    return children.length > 0 ? { line, ...block, children } : [];
  });
}

/** For the places that hold inline content unless they need blocks. */
export function unwrapped(blocks: Node[]): Node[] {
  const [only, second] = blocks;
  return only?.type === 'paragraph' && !second ? only.children : blocks;
}
