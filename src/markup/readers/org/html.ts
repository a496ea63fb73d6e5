import type { Node } from '../../tree.js';

/** Puts inline nodes in a tag for which the tree has no node. */
export const inTag = (tag: 'kbd' | 'cite', nodes: Node[]): Node[] => [
  { type: 'html', value: `<${tag}>` },
  ...nodes,
  { type: 'html', value: `</${tag}>` },
];

/** Returns the author's HTML as a block, without scripts and styles, which the sanitiser would show as text. */
export function htmlBlock(html: string): Node[] {
  const value = html.replace(/<(script|style)\b[^<>]*>(?:(?!<\1)[\s\S])*?<\/\1>/gi, '').trim();
  return value ? [{ type: 'html', block: true, value }] : [];
}
