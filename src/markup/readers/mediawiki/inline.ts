import { type Node, text } from '../../tree.js';
import { asBlocks } from '../../walk.js';
import { InlineGrammar, type InlineRule } from '../inline.js';
import { pluginCall } from '../inline-rules.js';
import { tocCall } from '../macro-calls.js';
import { entity, HTML_SPANS } from '../mixed-html.js';
import { append } from '../node-lists.js';
import type { ParseState } from '../parse-state.js';
import { apostrophes, applyApostrophes } from './apostrophes.js';
import { anchorTag, codeTag, htmlTag } from './html.js';
import { externalLink, freeLink, internalLink } from './links.js';
import { PLACEHOLDER } from './placeholders.js';

const placeholder: InlineRule = {
  starts: PLACEHOLDER,
  read: ([value, kind]) => (kind ? { type: 'html', value, block: kind === 'block' } : []),
};

const magicWord: InlineRule = {
  starts:
    /__(TOC|(?:NO|FORCE)TOC|NOEDITSECTION|(?:NO)?NEWSECTIONLINK|NOGALLERY|HIDDENCAT|(?:NO)?INDEX|STATICREDIRECT|DISAMBIG)__/,
  read: ([, word]) => (word === 'TOC' ? tocCall() : []),
};

const INLINE = new InlineGrammar(
  [
    placeholder,
    apostrophes,
    internalLink,
    externalLink,
    freeLink,
    pluginCall,
    codeTag,
    anchorTag,
    htmlTag,
    entity,
    magicWord,
  ],
  HTML_SPANS,
);

/** The result may include blocks, since a tag can appear anywhere in a line. */
export const readInline = (source: string, line: number, state: ParseState): Node[] =>
  applyApostrophes(INLINE.read(source, line, state));

/** Trims whitespace from both ends of a list of nodes, but keeps non-breaking spaces. */
export function trimNodes(nodes: Node[]): Node[] {
  const trimmed = nodes.map((node, index) => {
    if (node.type !== 'text') return node;
    const value = index === 0 ? node.value.replace(/^[ \t\n]+/, '') : node.value;
    return text(index === nodes.length - 1 ? value.replace(/(?<![ \t\n])[ \t\n]+$/, '') : value);
  });
  return append([], trimmed);
}

/** Parses running text into paragraphs, split around any blocks in it. */
export function readParagraphs(source: string, line: number, state: ParseState): Node[] {
  return asBlocks(readInline(source, line, state)).flatMap((block): Node | Node[] => {
    if (block.type === 'html' && /^<\/?p[\s/>]/i.test(block.value)) return [];
    if (block.type !== 'paragraph') return block;
    const children = trimNodes(block.children);
    return children.length > 0 ? { line, ...block, children } : [];
  });
}

/** Returns the inline content of a lone paragraph, or otherwise the blocks unchanged. */
export function unwrapParagraph(blocks: Node[]): Node[] {
  const [only, second] = blocks;
  return only?.type === 'paragraph' && !second ? only.children : blocks;
}
