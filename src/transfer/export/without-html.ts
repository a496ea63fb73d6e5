import { readHtml } from '../../markup/readers/html/index.js';
import { type Node, type ParentNode, text } from '../../markup/tree.js';
import { asBlocks, isInline, rewrite, textOf } from '../../markup/walk.js';
import { writeHtml } from '../../markup/writers/html.js';

const STAND_IN = /\ue002(\d+)\ue003/;

/** Reads the raw HTML among a node's children into tree nodes, at every level, for formats that cannot hold HTML. */
export function readRawHtml(parent: ParentNode): void {
  for (const child of parent.children) if ('children' in child) readRawHtml(child);
  const own = parent.children;
  if (!own.some((child) => child.type === 'html')) return;
  // Tags may enclose other nodes, which go through the reader as stand-ins.
  const source = own.map((child, at) => {
    if (child.type === 'html' || child.type === 'text') return writeHtml(child);
    return isInline(child) ? `\ue002${at}\ue003` : `<p>\ue002${at}\ue003</p>`;
  });
  const read = readHtml(source.join(''), { keepsAddresses: true });
  const restore = (node: Node): Node[] | undefined => {
    const [only, second] = node.type === 'paragraph' ? node.children : [];
    const block =
      only?.type === 'text' && !second ? own[Number(/^\ue002(\d+)\ue003$/.exec(only.value)?.[1])] : undefined;
    if (block && !isInline(block)) return [block];
    if (node.type === 'html') return [];
    if (node.type === 'inlineCode' || node.type === 'code')
      return [
        {
          ...node,
          value: node.value.replace(new RegExp(STAND_IN, 'g'), (_whole, at: string) => textOf(own[Number(at)] as Node)),
        },
      ];
    if (node.type !== 'text') return undefined;
    return node.value.split(STAND_IN).map((part, at) => (at % 2 === 0 ? text(part) : (own[Number(part)] as Node)));
  };
  rewrite(read, restore);
  const inlines = (node: Node): Node[] =>
    isInline(node) ? [node] : 'children' in node ? node.children.flatMap(inlines) : [text(textOf(node))];
  parent.children = own.every(isInline) ? read.children.flatMap(inlines) : asBlocks(read.children);
}
