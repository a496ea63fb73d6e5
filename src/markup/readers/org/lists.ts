import type { ListItem as OrgItem, List as OrgList, OrgNode } from 'uniorg';
import { type List, type Node, text } from '../../tree.js';
import { type Fragment, lineOf, sourceOf } from './state.js';

/** Converts an item's term, which is the text before ` :: `, and its blocks. */
function convertParts(item: OrgItem, fragment: Fragment): { term?: Node[]; blocks: Node[] } {
  const children: OrgNode[] = item.children;
  const [first] = children;
  if (first?.type !== 'list-item-tag') return { blocks: fragment.blocks(children) };
  return { term: fragment.inlines(first.children), blocks: fragment.blocks(children.slice(1)) };
}

function convertDescription(item: OrgItem, fragment: Fragment): Node[] {
  const { term, blocks } = convertParts(item, fragment);
  const line = lineOf(item, fragment);
  const description: Node = { type: 'definitionDescription', line, children: blocks };
  return term ? [{ type: 'definitionTerm', line, children: term }, description] : [description];
}

function convertItem(item: OrgItem, fragment: Fragment): Node {
  const { term, blocks } = convertParts(item, fragment);
  const line = lineOf(item, fragment);
  if (term) {
    const [first] = blocks;
    const strong: Node = { type: 'strong', children: term };
    if (first?.type === 'paragraph') first.children.unshift(strong, text(': '));
    else blocks.unshift({ type: 'paragraph', line, children: [strong] });
  }
  return { type: 'listItem', line, ...(item.checkbox && { checked: item.checkbox === 'on' }), children: blocks };
}

/** Returns one list, or several if a counter such as `[@5]` breaks the numbering. */
export function convertList({ listType, children: items }: OrgList, fragment: Fragment): Node[] {
  const ordered = /^\d/.test(items[0]?.bullet ?? '');
  if (listType === 'descriptive' && !ordered && !items.some(({ checkbox }) => checkbox))
    return [{ type: 'definitionList', children: items.flatMap((item) => convertDescription(item, fragment)) }];
  const spread = items.slice(0, -1).some((item) => sourceOf(item, fragment).endsWith('\n\n'));
  const lists: List[] = [];
  for (const item of items) {
    const start = ordered && /^\d{1,9}$/.test(item.counter ?? '') ? Number(item.counter) : undefined;
    if (lists.length === 0 || start !== undefined) {
      const line = lineOf(item, fragment);
      lists.push({ type: 'list', ordered, spread, line, ...(start !== undefined && { start }), children: [] });
    }
    lists.at(-1)?.children.push(convertItem(item, fragment));
  }
  return lists;
}
