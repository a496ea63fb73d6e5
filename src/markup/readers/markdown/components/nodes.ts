/** Builders that the handlers share. */
import { type Node, text } from '../../../tree.js';
import { asBlocks, isInline, textOf } from '../../../walk.js';
import type { Call } from './types.js';

const isBlank = (node: Node): boolean => node.type === 'text' && node.value.trim() === '';

function trimInlines(nodes: Node[]): Node[] {
  const kept = nodes.slice(
    nodes.findIndex((node) => !isBlank(node)),
    nodes.findLastIndex((node) => !isBlank(node)) + 1,
  );
  const [first, last] = [kept[0], kept.at(-1)];
  if (first?.type === 'text') first.value = first.value.trimStart();
  if (last?.type === 'text') last.value = last.value.trimEnd();
  return kept;
}

/** Wraps each run of inline nodes in a paragraph, without the white space around it. */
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

export const blocksOf = (call: Call): Node[] => toBlocks(call.content());

/** Returns the content as inline nodes, or if there is none, the first of these arguments. */
export const inlinesOf = (call: Call, ...names: string[]): Node[] =>
  call.hasContent ? toInlines(call.content()) : call.words(...names);

/** Returns a link, or just the label if there is no URL. Links in the label are reduced to their text. */
export function buildLink(url: string | undefined, label: Node[]): Node[] {
  if (!url) return label;
  const children = label.flatMap((node) => (node.type === 'link' ? node.children : [node]));
  if (children.length > 0) return [{ type: 'link', url, children }];
  return [{ type: 'link', url, usesTitle: true, children: [text(url)] }];
}

export const buildStrong = (children: Node[]): Node[] => (children.length > 0 ? [{ type: 'strong', children }] : []);

/** Returns a block of code from `text` and `include` nodes. */
export function buildCode(parts: Node[], lang?: string): Node {
  if (parts.some((part) => part.type === 'include'))
    return { type: 'compositeCode', children: parts, ...(lang && { lang }) };
  return { type: 'code', value: parts.map(textOf).join(''), ...(lang && { lang }) };
}

export const buildInclude = (url: string, { source }: Call): Node => ({ type: 'include', url, source });

export const buildUnknown = ({ label }: Call, children: Node[], block = false): Node => ({
  type: 'unknown',
  name: label,
  ...(block && { block }),
  children,
});

/** Whether a switch is on: `open=true`, JSX's bare `open`, or the positional word `open`. */
export const isOn = ({ args }: Call, ...names: string[]): boolean =>
  names.some((name) => args.get(name) === 'true' || args.get('1') === name);

export const extensionOf = (path = ''): string | undefined => /\.(\w{1,12})$/.exec(path)?.[1]?.toLowerCase();
