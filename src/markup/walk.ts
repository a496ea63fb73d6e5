import type { Node, ParentNode } from './tree.js';

const INLINE_TYPES = new Set<Node['type']>([
  'text',
  'emphasis',
  'strong',
  'delete',
  'underline',
  'superscript',
  'subscript',
  'anchor',
  'inlineCode',
  'inlineMath',
  'break',
  'link',
  'image',
  'wikiLink',
  'footnoteReference',
  'plugin',
  'template',
  'include',
  'video',
]);
const INLINE_TAGS = new Set(['a', 'span', 'time', 'mark', 'input', 'button', 'label', 'audio', 'video']);

export function isInline(node: Node): boolean {
  if (node.type === 'html' || node.type === 'unknown') return !node.block;
  return node.type === 'element' ? INLINE_TAGS.has(node.tag) : INLINE_TYPES.has(node.type);
}

/** Calls `visitor` on a node and everything under it, in reading order. */
export function visit(node: Node, visitor: (node: Node) => void): void {
  visitor(node);
  if ('children' in node) for (const child of node.children) visit(child, visitor);
}

/** Replaces, in place, each descendant for which `replace` returns nodes. The replacements are not traversed. */
export function rewrite(parent: ParentNode, replace: (node: Node) => Node[] | undefined): void {
  const children: Node[] = [];
  for (const child of parent.children) {
    const replacement = replace(child);
    if (replacement) {
      for (const node of replacement) children.push(node);
      continue;
    }
    if ('children' in child) rewrite(child, replace);
    children.push(child);
  }
  parent.children = children;
}

/** Returns a node's visible text, with a line break after each block. */
export function textOf(node: Node): string {
  switch (node.type) {
    case 'text':
    case 'inlineCode':
    case 'inlineMath':
      return node.value;
    case 'code':
    case 'math':
      return `${node.value}\n`;
    case 'html':
      return node.value.replace(/<!--[\s\S]*?(?:-->|$)|<[^<>]*>/g, node.block ? ' ' : '');
    case 'image':
      return node.alt;
    case 'video':
      return node.title ?? '';
    case 'break':
      return '\n';
    case 'template':
      return node.args.map(([, value]) => `${value} `).join('');
    case 'wikiLink':
      if (node.children.length === 0) return node.target;
  }
  if (!('children' in node)) return '';
  let words = '';
  for (const child of node.children) words += textOf(child);
  return isInline(node) ? words : `${words}\n`;
}

/** Wraps each run of inline nodes in a paragraph, and keeps blocks as they are. */
export function asBlocks(nodes: Node[]): Node[] {
  const blocks: Node[] = [];
  let run: Node[] | undefined;
  for (const node of nodes) {
    if (!isInline(node)) {
      blocks.push(node);
      run = undefined;
    } else if (run) run.push(node);
    else {
      run = [node];
      blocks.push({ type: 'paragraph', children: run });
    }
  }
  return blocks;
}
