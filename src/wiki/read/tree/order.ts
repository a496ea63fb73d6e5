/** The order of one level of the tree: by weights in the front matter, and by the level's order file. */

import type { IndexQuery, WikiFile } from '../../../indexes/index.js';
import { percentDecode } from '../../../markup/urls.js';
import type { FolderDescription } from '../../../pages/flavours/flavour.js';
import { foldName, isUnder, joinPath, lastSegment, parentOf, relativePath } from '../../../pages/names.js';
import { canonicalStem, formatOf, ORDER_FILE, withoutExtension } from '../../../pages/paths.js';
import { depthOf, type TreeNode } from './node.js';

type Index = Pick<IndexQuery, 'catalog' | 'sites'>;

/** Returns a page that is the node or lies in its folder, if there is one. */
function findPageWithin(node: TreeNode): WikiFile | undefined {
  const candidates = [node.page, node.groups?.[0]?.pages[0], node.listed?.[0]?.page];
  return candidates.find((page) => page && (page.name === node.folder || isUnder(page.name, node.folder)));
}

/** Returns the path of the folder that holds a node's children, or would. */
export function folderPathOf({ catalog }: Index, node: TreeNode): string {
  if (node.folder === '') return catalog.layout === 'plain' ? '' : 'pages';
  const page = findPageWithin(node);
  if (!page) return canonicalStem(node.folder, catalog.layout);
  const segments = withoutExtension(page.path).split('/');
  return segments.slice(0, segments.length - depthOf(page.name) + depthOf(node.folder)).join('/');
}

export function describeFolder(index: Index, node: TreeNode): FolderDescription | undefined {
  if (!index.sites.all[0]?.describeFolder) return undefined;
  const path = folderPathOf(index, node);
  return index.sites.siteOf(`${path}/`)?.describeFolder?.(path);
}

export const orderFileOf = (index: Index, node: TreeNode): string =>
  joinPath(folderPathOf(index, node), index.sites.flavour?.orderFile ?? ORDER_FILE);

/** Returns the line for a child in its parent's order file: its file's name without the extension. */
export const orderLineOf = (index: Index, parent: TreeNode, child: TreeNode): string =>
  parentOf(child.folder) === parent.folder
    ? lastSegment(folderPathOf(index, child))
    : relativePath(parent.folder, child.folder).replaceAll('%', '%25');

/** Returns a key that a line of an order file shares with the name that it means, relative to the file's folder. */
export const orderKey = (line: string): string => foldName(percentDecode(line.trim()));

/** Moves the nodes that have a rank to the front, in its order. */
function rankedFirst(nodes: TreeNode[], rankOf: (node: TreeNode) => number | undefined): TreeNode[] {
  const ranks = new Map<TreeNode, number>();
  for (const node of nodes) {
    const rank = rankOf(node);
    if (rank !== undefined && Number.isFinite(rank)) ranks.set(node, rank);
  }
  if (ranks.size === 0) return nodes;
  const ranked = [...ranks].sort(([, a], [, b]) => a - b).map(([node]) => node);
  return ranked.concat(nodes.filter((node) => !ranks.has(node)));
}

/** Sorts by the weights of Hugo, Docusaurus and Jekyll, or as the tool's file in the folder says. `first` goes before all. */
export function sortByWeight(
  index: Index,
  parent: TreeNode,
  nodes: TreeNode[],
  first: TreeNode | undefined,
): TreeNode[] {
  const order = describeFolder(index, parent)?.order?.map((name) =>
    foldName(formatOf(name) ? withoutExtension(name) : name),
  );
  return rankedFirst(nodes, (node) => {
    const listed = order?.indexOf(foldName(lastSegment(node.folder))) ?? -1;
    if (listed >= 0) return listed;
    if (node === first) return -Number.MAX_VALUE;
    const meta = node.page?.meta;
    const own = meta?.sidebar_position ?? meta?.nav_order ?? (meta?.weight || undefined);
    const position = node.groups && describeFolder(index, node)?.position;
    return Number.isFinite(position) ? position : own === undefined ? undefined : Number(own);
  });
}

/** Moves the children that the node's order file lists to the front. */
export function applyOrderFile(index: Index, parent: TreeNode, children: TreeNode[]): TreeNode[] {
  const text = children.length > 1 && index.sites.text(orderFileOf(index, parent));
  if (!text) return children;
  const ranks = new Map(text.split('\n').map((line, at) => [orderKey(line), at]));
  return rankedFirst(children, ({ folder }) =>
    ranks.get(foldName(parentOf(folder) === parent.folder ? lastSegment(folder) : relativePath(parent.folder, folder))),
  );
}
