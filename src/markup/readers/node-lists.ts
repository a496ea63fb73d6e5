/** Conversions between inline nodes and blocks, and other operations on lists of siblings. */
import { type Node, text } from '../tree.js';
import { asBlocks, isInline } from '../walk.js';

export const isBlankText = (node: Node): boolean => node.type === 'text' && node.value.trim() === '';

/** Returns inline nodes without the whitespace at either end, and without the nodes there for which `isBlank` holds. */
export function trimInlines(nodes: Node[], isBlank = isBlankText): Node[] {
  const kept = nodes.slice(
    nodes.findIndex((node) => !isBlank(node)),
    nodes.findLastIndex((node) => !isBlank(node)) + 1,
  );
  return kept.map((node, index) => {
    if (node.type !== 'text') return node;
    const value = index === 0 ? node.value.trimStart() : node.value;
    return text(index === kept.length - 1 ? value.trimEnd() : value);
  });
}

/** Appends `added` to `nodes` in place, merging adjacent text and dropping empty text. Returns `nodes`. */
export function append(nodes: Node[], added: Node[]): Node[] {
  for (const node of added) {
    const last = nodes.at(-1);
    if (node.type !== 'text') nodes.push(node);
    else if (last?.type === 'text') nodes[nodes.length - 1] = text(last.value + node.value);
    else if (node.value) nodes.push(node);
  }
  return nodes;
}

/** Returns the nodes with adjacent texts merged, and without empty ones. */
export const joinTexts = (nodes: Node[]): Node[] => append([], nodes);

/** Returns text with a hard break for each line end. */
export const withHardBreaks = (value: string): Node[] =>
  value.split(/(\n)/).flatMap((part): Node[] => (part === '\n' ? [{ type: 'break' }] : part ? [text(part)] : []));

/** Wraps each run of inline nodes in a paragraph, without the whitespace around it. */
export const toBlocks = (nodes: Node[], line?: number): Node[] =>
  asBlocks(nodes).flatMap((block): Node[] => {
    if (block.type !== 'paragraph') return [block];
    const children = trimInlines(block.children);
    return children.length > 0 ? [{ ...block, children, line: block.line ?? line ?? children[0]?.line }] : [];
  });

/** Replaces blocks with their inline content, for a place that allows no blocks. */
export const toInlines = (nodes: Node[]): Node[] =>
  nodes.flatMap((node, index): Node[] => {
    if (isInline(node)) return [node];
    const space = index > 0 ? [text(' ')] : [];
    if (node.type === 'html' || node.type === 'unknown') {
      const children = node.type === 'unknown' && { children: toInlines(node.children) };
      return [{ ...node, ...children, block: false }];
    }
    if (node.type === 'code') return [...space, { type: 'inlineCode', value: node.value }];
    if (node.type === 'math') return [...space, { type: 'inlineMath', value: node.value }];
    return 'children' in node ? [...space, ...toInlines(node.children)] : [];
  });
