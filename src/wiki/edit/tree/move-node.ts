/** Moves a page, folder or section to another place in the page tree. */
import { foldName, joinPath, lastSegment, parentOf } from '../../../pages/names.js';
import { Refusal } from '../../../pages/refusal.js';
import { PageTree, type TreeNode } from '../../read/tree/page-tree.js';
import type { View } from '../../read/view.js';
import { type RenameResult, rename, renameFolder } from '../rename.js';
import { commitChange } from '../write.js';
import { editToolFile, placeBeside } from './reorder.js';

export interface Destination {
  /** Relative to `target`. `inside` with the target `''` is the top. */
  place: 'before' | 'after' | 'inside';
  target: string;
  /** Confirms that the person knows that different access rules apply there. */
  acceptRules?: boolean;
}

export interface MoveResult extends Pick<RenameResult, 'left' | 'relinked'> {
  /** The node's name after the move. */
  name: string;
}

/** Returns the position under which a navigation file would list the children of a node, if it is in that file. */
function positionUnder(tree: PageTree, parent: TreeNode, path: string): readonly number[] | undefined {
  if (parent.listing) return parent.listing.file.path === path ? parent.listing.position : undefined;
  const child = tree.hierarchy.childrenOf(parent).find(({ listing }) => listing?.file.path === path);
  return child?.listing?.position.slice(0, -1);
}

/** Moves a listed node within its navigation file, which keeps the site's URLs. Returns false if it is not listed there. */
async function moveEntry(view: View, name: string, parentName: string): Promise<boolean> {
  let isListed = false;
  await commitChange(view.wiki, view.person, async () => {
    const tree = new PageTree(view);
    const { listing } = tree.require(name);
    const parent = listing && positionUnder(tree, tree.require(parentName), listing.file.path);
    isListed = parent !== undefined;
    if (!listing || !parent) return undefined;
    const { path, format } = listing.file;
    const text = format.move(view.wiki.fullIndex.sites.text(path) ?? '', listing.position, parent);
    if (text === undefined)
      throw new Refusal('conflict', '“{path}” cannot have “{name}” in that place.', { path, name });
    return {
      edits: [await editToolFile(view, path, text)],
      message: { summary: `Move ${name} in the navigation`, minor: true },
    };
  });
  return isListed;
}

async function moveFiles(
  view: View,
  tree: PageTree,
  node: TreeNode,
  parent: TreeNode,
  acceptRules?: boolean,
): Promise<MoveResult> {
  const to = joinPath(parent.folder, lastSegment(node.folder));
  const page = tree.pageOf(node);
  if (page?.name !== node.folder) return { ...(await renameFolder(view, node.folder, { to, acceptRules })), name: to };
  const { file, ...report } = await rename(view, page, { to, subpages: true, acceptRules });
  return { ...report, name: file.name };
}

/** Throws a `Refusal`, which is a `RulesDiffer` if `acceptRules` is needed. A move to another level is a commit of its own. */
export async function moveNode(
  view: View,
  name: string,
  { place, target, acceptRules }: Destination,
): Promise<MoveResult> {
  await view.wiki.whenReady();
  const tree = new PageTree(view);
  const [node, other] = [tree.require(name), tree.require(target)];
  const parent = place === 'inside' ? other : other.parent;
  if (!parent || !node.parent || tree.branchTo(parent).includes(node))
    throw new Refusal('invalid', '“{name}” cannot be moved into itself.', { name });
  const parentName = parent === tree.root ? '' : tree.describe(parent).name;
  let result: MoveResult = { name, left: [], relinked: [] };
  if (node.parent !== parent && !(await moveEntry(view, name, parentName))) {
    if (foldName(parentOf(node.folder)) === foldName(parent.folder))
      throw new Refusal('conflict', '“{name}” has a fixed place in the tree.', { name });
    result = await moveFiles(view, tree, node, parent, acceptRules);
  }
  // A section's name follows its place, so it may have changed.
  const moved = new PageTree(view);
  const [movedNode, neighbour] = [moved.find(result.name), moved.find(target)];
  if (place !== 'inside' && movedNode?.parent && movedNode.parent === neighbour?.parent)
    await placeBeside(
      view,
      movedNode.parent === moved.root ? '' : moved.describe(movedNode.parent).name,
      result.name,
      place,
      target,
    );
  return result;
}
