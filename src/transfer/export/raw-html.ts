import { readHtml } from '../../markup/readers/html/index.js';
import { type Node, type ParentNode, text } from '../../markup/tree.js';
import { asBlocks, isInline, rewrite, textOf } from '../../markup/walk.js';
import { writeHtml } from '../../markup/writers/html.js';

const PLACEHOLDER = /\ue002(\d+)\ue003/;

/** Replaces raw HTML with tree nodes, in place and at every level, for formats that cannot hold HTML. */
export function convertRawHtml(parent: ParentNode): void {
  for (const child of parent.children) if ('children' in child) convertRawHtml(child);
  const originals = parent.children;
  if (!originals.some((child) => child.type === 'html')) return;
  // Tags may enclose other nodes, which go through the reader as placeholders.
  const source = originals.map((child, index) => {
    if (child.type === 'html' || child.type === 'text') return writeHtml(child);
    return isInline(child) ? `\ue002${index}\ue003` : `<p>\ue002${index}\ue003</p>`;
  });
  const parsed = readHtml(source.join(''), { keepsAddresses: true });
  const restore = (node: Node): Node[] | undefined => {
    const [only, second] = node.type === 'paragraph' ? node.children : [];
    const block =
      only?.type === 'text' && !second ? originals[Number(/^\ue002(\d+)\ue003$/.exec(only.value)?.[1])] : undefined;
    if (block && !isInline(block)) return [block];
    if (node.type === 'html') return [];
    if (node.type === 'inlineCode' || node.type === 'code')
      return [
        {
          ...node,
          value: node.value.replace(new RegExp(PLACEHOLDER, 'g'), (_whole, index: string) =>
            textOf(originals[Number(index)] as Node),
          ),
        },
      ];
    if (node.type !== 'text') return undefined;
    return node.value
      .split(PLACEHOLDER)
      .map((part, index) => (index % 2 === 0 ? text(part) : (originals[Number(part)] as Node)));
  };
  rewrite(parsed, restore);
  const toInlines = (node: Node): Node[] =>
    isInline(node) ? [node] : 'children' in node ? node.children.flatMap(toInlines) : [text(textOf(node))];
  parent.children = originals.every(isInline) ? parsed.children.flatMap(toInlines) : asBlocks(parsed.children);
}
