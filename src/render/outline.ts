import type { OutlineEntry } from '../markup/headings.js';
import { type Element, element, type Node, type Root } from '../markup/tree.js';
import { visit } from '../markup/walk.js';
import { type Content, link, list } from './nodes.js';

/** Headings as nested lists of links. */
export function outlineList(entries: OutlineEntry[], address = '', ordered = false): Node {
  const items: Content[][] = [];
  for (let at = 0; at < entries.length; ) {
    const { id, title, depth } = entries[at] as OutlineEntry;
    let end = at + 1;
    while ((entries[end]?.depth ?? 0) > depth) end++;
    items.push([
      link(`${address}#${id}`, title),
      end > at + 1 && outlineList(entries.slice(at + 1, end), address, ordered),
    ]);
    at = end;
  }
  return list(items, ordered);
}

/** Holds the place of a page's own table of contents, which is known only when all of the page has been expanded. */
export const outlinePlaceholder = (levels: number, ordered: boolean): Element =>
  element('div', { class: 'toc', 'data-levels': String(levels), 'data-ordered': ordered ? '' : undefined });

export function fillOutlines(tree: Root, outline: OutlineEntry[]): void {
  visit(tree, (node) => {
    if (node.type !== 'element' || node.attributes?.['data-levels'] === undefined) return;
    const entries = outline.filter(({ depth }) => depth < 2 + Number(node.attributes?.['data-levels']));
    if (entries.length > 0) node.children = [outlineList(entries, '', node.attributes['data-ordered'] !== undefined)];
    node.attributes = { class: 'toc' };
  });
}
