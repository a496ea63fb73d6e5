import type { OutlineEntry } from '../markup/headings.js';
import { type Element, element, type Node, type Root } from '../markup/tree.js';
import { visit } from '../markup/walk.js';
import { type Content, link, list } from './nodes.js';

/** Renders headings as nested lists of links. `address` is that of their page, or empty for the current one. */
export function renderOutline(entries: OutlineEntry[], address = '', ordered = false): Node {
  const items: Content[][] = [];
  for (let index = 0; index < entries.length; ) {
    const { id, title, depth } = entries[index] as OutlineEntry;
    let end = index + 1;
    while ((entries[end]?.depth ?? 0) > depth) end++;
    items.push([
      link(`${address}#${id}`, title),
      end > index + 1 && renderOutline(entries.slice(index + 1, end), address, ordered),
    ]);
    index = end;
  }
  return list(items, ordered);
}

/** Builds a placeholder for a page's own table of contents, which is known only once the page is fully expanded. */
export const outlinePlaceholder = (levels: number, ordered: boolean): Element =>
  element('div', { class: 'toc', 'data-levels': String(levels), 'data-ordered': ordered ? '' : undefined });

export function fillOutlinePlaceholders(tree: Root, outline: OutlineEntry[]): void {
  visit(tree, (node) => {
    if (node.type !== 'element' || node.attributes?.['data-levels'] === undefined) return;
    const entries = outline.filter(({ depth }) => depth < 2 + Number(node.attributes?.['data-levels']));
    if (entries.length > 0) node.children = [renderOutline(entries, '', node.attributes['data-ordered'] !== undefined)];
    node.attributes = { class: 'toc' };
  });
}
