/** The nodes of the page tree, and how a folder's pages become one level of it. */
import type { WikiFile } from '../../../indexes/index.js';
import type { NavigationFile } from '../../../pages/flavours/flavour.js';
import { INDEX_NAMES, isIndexName } from '../../../pages/flavours/urls.js';
import { foldName, sortKey } from '../../../pages/names.js';
import type { NavPosition } from '../../../pages/navigation/nav-format.js';
import { bisect } from '../../../runtime/bisect.js';

/** Pages that no navigation lists, and that are arranged by their names within `folder`. */
export interface PageGroup {
  folder: string;
  /** At any depth, sorted by name. */
  pages: WikiFile[];
  /** The first level, sorted by name, once it has been asked for. */
  nodes?: TreeNode[];
}

/** Where a navigation file lists a node. */
export interface Listing {
  file: NavigationFile;
  position: NavPosition;
}

/** A page, a folder, or a section of a navigation file. */
export interface TreeNode {
  /** The name under which new children go. For a page it is its own name, or its folder's if it is an index page. */
  folder: string;
  page: WikiFile | undefined;
  parent: TreeNode | undefined;
  /** Its place among its parent's children, once those have been ordered. */
  index: number;
  label?: string;
  listing?: Listing;
  /** The children that a navigation gives it. They come before those of `groups`. */
  listed?: TreeNode[];
  groups?: PageGroup[];
  /** All its children in order, once they have been asked for. */
  children?: TreeNode[];
}

/** Names that differ only in accents or leading zeros sort together, so a folder's node may be a few places back. */
const MAX_TIES = 8;

export const depthOf = (name: string): number => (name === '' ? 0 : name.split('/').length);

/** Returns the first `depth` segments of a name, or `undefined` if it has no more than that. */
function ancestorAt(name: string, depth: number): string | undefined {
  let end = -1;
  for (let level = 0; level < depth; level++) {
    end = name.indexOf('/', end + 1);
    if (end < 0) return undefined;
  }
  return name.slice(0, end);
}

function adoptIndexPage(node: TreeNode, group: PageGroup): void {
  const candidates = group.pages.filter(({ name }) => isIndexName(name) && depthOf(name) === depthOf(node.folder) + 1);
  const rank = ({ name }: WikiFile): number =>
    INDEX_NAMES.findIndex((one) => foldName(name).endsWith(`/${foldName(one)}`));
  node.page = candidates.sort((a, b) => rank(a) - rank(b))[0];
  if (node.page) group.pages.splice(group.pages.indexOf(node.page), 1);
}

/** Returns the first level of a group. With `usesIndexPages`, a folder's `index` or `README` stands for it. */
export function splitGroup({ folder, pages }: PageGroup, parent: TreeNode, usesIndexPages: boolean): TreeNode[] {
  const depth = depthOf(folder) + 1;
  const nodes: TreeNode[] = [];
  for (const page of pages) {
    const name = ancestorAt(page.name, depth);
    if (name === undefined) {
      nodes.push({ folder: page.name, page, parent, index: 0 });
      continue;
    }
    let node = nodes.at(-1);
    if (node?.folder !== name) node = nodes.slice(-MAX_TIES).findLast((one) => foldName(one.folder) === foldName(name));
    if (!node) {
      node = { folder: name, page: undefined, parent, index: 0 };
      nodes.push(node);
    }
    node.groups ??= [{ folder: name, pages: [] }];
    node.groups[0]?.pages.push(page);
  }
  if (usesIndexPages)
    for (const node of nodes) if (!node.page && node.groups?.[0]) adoptIndexPage(node, node.groups[0]);
  return nodes;
}

/** Of the nodes that `splitGroup` returned for `folder`, finds the one that is or contains a name. */
export function findInGroup(nodes: TreeNode[], folder: string, name: string): TreeNode | undefined {
  const wanted = ancestorAt(name, depthOf(folder) + 1) ?? name;
  const key = sortKey(wanted);
  const keyOf = ({ page, folder: own }: TreeNode): string => (page?.name === own ? page.sortKey : sortKey(own));
  const start = bisect(nodes.length, (at) => keyOf(nodes[at] as TreeNode) < key);
  if (nodes[start]?.folder === name) return nodes[start];
  const ties = nodes.slice(start, start + MAX_TIES).filter((node) => foldName(node.folder) === foldName(wanted));
  return (
    (wanted === name ? undefined : ties.find(({ groups }) => groups)) ??
    ties.find((node) => node.folder === wanted) ??
    ties[0]
  );
}
