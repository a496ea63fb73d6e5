/** Changes the order of one level of the page tree, in one commit that is no page's revision. */
import { foldName, normalizeName } from '../../../pages/names.js';
import { Refusal } from '../../../pages/refusal.js';
import type { FileEdit } from '../../../store/repository.js';
import { orderFileOf, orderLineOf } from '../../read/tree/order.js';
import { PageTree, type TreeNode } from '../../read/tree/page-tree.js';
import type { View } from '../../read/view.js';
import { commitChange } from '../write.js';
import { encodeToolFile } from './tool-files.js';

/** A level up to this size is written whole, so that a new page goes to its end. */
const MAX_WHOLE_LEVEL = 200;

/** Returns the edit of a navigation or order file. Throws a `Refusal` if the file cannot be written faithfully. */
export async function editToolFile(view: View, path: string, text: string): Promise<FileEdit> {
  const content = await encodeToolFile(view.wiki, path, text);
  if (!content) throw new Refusal('conflict', '“{path}” cannot be changed safely. Edit it by hand.', { path });
  return { path, content };
}

/** Returns the navigation file's new text, if it lists the first children of `order` together and can reorder them. */
function reorderNavigation({ wiki }: View, order: TreeNode[]): { path: string; text: string } | undefined {
  const listings = order.flatMap(({ listing }) => listing ?? []);
  const [first] = listings;
  const parent = first?.position.slice(0, -1) ?? [];
  const isOneList = listings.every(
    ({ file, position }) => file === first?.file && String(position.slice(0, -1)) === String(parent),
  );
  if (!first || !isOneList) return undefined;
  const { path, format } = first.file;
  const text = wiki.fullIndex.sites.text(path) ?? '';
  const siblings = parent.reduce(
    (entries, at) => entries[at]?.children ?? [],
    wiki.fullIndex.sites.entriesOf(first.file),
  );
  // Entries that the tree does not show, such as links to other sites, keep their places.
  const wanted = listings.map(({ position }) => position.at(-1) as number);
  const shown = new Set(wanted);
  const indexes = siblings.map((_, at) => (shown.has(at) ? (wanted.shift() as number) : at));
  const edited = format.reorder(text, parent, indexes);
  return edited === undefined ? undefined : { path, text: edited };
}

/** The tool's navigation takes as much of the order as it can express, and the order file holds the rest. */
async function planOrder(view: View, tree: PageTree, parent: TreeNode, order: TreeNode[]): Promise<FileEdit[]> {
  const { fullIndex } = view.wiki;
  const { sites } = fullIndex;
  const navigation = reorderNavigation(view, order);
  const base = tree.hierarchy.childrenBeforeOrderFile(parent);
  const withoutFile = navigation
    ? [...order.filter(({ listing }) => listing), ...base.filter(({ listing }) => !listing)]
    : base;
  const edits =
    navigation && navigation.text !== sites.text(navigation.path)
      ? [await editToolFile(view, navigation.path, navigation.text)]
      : [];

  const path = orderFileOf(fullIndex, parent);
  const needed = order.findLastIndex((node, at) => node !== withoutFile[at]) + 1;
  if (navigation && needed === 0)
    return fullIndex.catalog.file(path) ? [...edits, { path, content: undefined }] : edits;
  const count =
    order.length <= MAX_WHOLE_LEVEL || sites.flavour?.orderFile ? order.length : countToList(order, withoutFile);
  const text = order
    .slice(0, count)
    .map((child) => `${orderLineOf(fullIndex, parent, child)}\n`)
    .join('');
  return text === sites.text(path) ? edits : [...edits, await editToolFile(view, path, text)];
}

/** Returns how many nodes must be listed first for the rest to follow by themselves. */
function countToList(order: TreeNode[], base: TreeNode[]): number {
  const places = new Map(base.map((node, at) => [node, at]));
  return (
    order.findLastIndex(
      (node, at) => (places.get(node) ?? 0) > (places.get(order[at + 1] as TreeNode) ?? Number.POSITIVE_INFINITY),
    ) + 1
  );
}

/** `arrange` gets the children that the person sees, and returns them in their new order. The others keep their places. */
async function commitOrder(
  view: View,
  name: string,
  arrange: (children: TreeNode[], find: (name: string) => TreeNode) => TreeNode[],
): Promise<void> {
  await view.wiki.whenReady();
  await commitChange(view.wiki, view.person, async () => {
    const tree = new PageTree(view);
    const parent = tree.require(name);
    const refusal = tree.refusalToOrder(parent);
    if (refusal) throw refusal;
    const children = tree.childrenNamed(normalizeName(name));
    const byName = new Map(
      children.flatMap((child) => [child.folder, tree.describe(child).name].map((one) => [foldName(one), child])),
    );
    const arranged = arrange(children, (childName) => {
      const child = byName.get(foldName(normalizeName(childName)));
      if (!child) throw new Refusal('invalid', '“{name}” is not at this level of the tree.', { name: childName });
      return child;
    });
    if (arranged.every((child, at) => child === children[at])) return undefined;
    const [shown, next] = [new Set(children), arranged.values()];
    const order = tree.hierarchy
      .childrenOf(parent)
      .map((child) => (shown.has(child) ? (next.next().value as TreeNode) : child));
    const summary = parent.folder ? `Reorder the pages under ${parent.folder}` : 'Reorder the pages';
    return { edits: await planOrder(view, tree, parent, order), message: { summary, minor: true } };
  });
}

/** Puts the named children first, in that order. Throws a `Refusal` if a name is not a child's, or is given twice. */
export const setOrder = (view: View, parent: string, names: string[]): Promise<void> =>
  commitOrder(view, parent, (children, find) => {
    const first = new Set(names.map(find));
    if (first.size < names.length) throw new Refusal('invalid', 'The order names a page twice.');
    return [...first, ...children.filter((child) => !first.has(child))];
  });

/** Puts a child directly before or after another. */
export const placeBeside = (
  view: View,
  parent: string,
  name: string,
  side: 'before' | 'after',
  neighbour: string,
): Promise<void> =>
  commitOrder(view, parent, (children, find) => {
    const [moved, other] = [find(name), find(neighbour)];
    const rest = children.filter((child) => child !== moved);
    return moved === other ? children : rest.toSpliced(rest.indexOf(other) + Number(side === 'after'), 0, moved);
  });
