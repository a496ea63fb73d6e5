import { type List, type ListItem, MAX_NESTING, type Node } from '../tree.js';

/** A list item as the markup writes it: not nested, but with a depth. */
export interface FlatItem {
  /** Any measure that grows with nesting, such as the number of markers or spaces. */
  depth: number;
  ordered: boolean;
  line: number;
  /** The item's blocks. */
  children: Node[];
}

/** Nests items into lists. A change between bullets and numbers at one depth starts a new list. */
export function nestItems(items: FlatItem[]): List[] {
  const lists: List[] = [];
  const open: { depth: number; list: List; item: ListItem }[] = [];
  for (const { depth, ordered, line, children } of items) {
    while ((open.at(-2)?.depth ?? -1) >= depth) open.pop();
    const sibling = (open.at(-1)?.depth ?? -1) >= depth || open.length >= MAX_NESTING / 4 ? open.pop() : undefined;
    const list: List =
      sibling?.list.ordered === ordered ? sibling.list : { type: 'list', ordered, spread: false, line, children: [] };
    if (list !== sibling?.list) (open.at(-1)?.item.children ?? (lists as Node[])).push(list);
    const item: ListItem = { type: 'listItem', line, children };
    list.children.push(item);
    open.push({ depth, list, item });
  }
  return lists;
}

/** Wraps inline nodes in a paragraph. Returns `[]` if there are none. */
export const asParagraph = (children: Node[], line?: number): Node[] =>
  children.length > 0 ? [{ type: 'paragraph', line, children }] : [];
