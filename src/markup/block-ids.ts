/** Finds blocks by Obsidian's block ids, which are `anchor` nodes whose id starts with `^`. */
import type { Node, ParentNode, Root } from './tree.js';

/** Returns the ancestors of the first anchor with this id, innermost first. */
function findAncestors(parent: ParentNode, id: string): ParentNode[] | undefined {
  for (const child of parent.children) {
    if (child.type === 'anchor' && child.id.toLowerCase() === id) return [parent];
    const ancestors = 'children' in child ? findAncestors(child, id) : undefined;
    if (ancestors) return [...ancestors, parent];
  }
  return undefined;
}

/**
 * Returns the block that `![[Page#^id]]` shows, or `undefined` if there is none. The `^` of `id` is optional. A list
 * item comes in a list of its own. An anchor that is alone in its paragraph names the next block.
 */
export function findBlock(root: Root, id: string): Node[] | undefined {
  const [block, parent, outer] = findAncestors(root, `^${id.replace(/^\^/, '').toLowerCase()}`) ?? [];
  if (!block || !parent) return undefined;
  const next = parent.children[parent.children.indexOf(block) + 1];
  if (next && block.type === 'paragraph' && block.children.length === 1) return [next];
  if (outer?.type === 'list') {
    const start = (outer.start ?? 1) + outer.children.indexOf(parent);
    return [{ ...outer, ...(outer.ordered && start !== 1 && { start }), children: [parent] }];
  }
  const endsQuote = !next && (parent.type === 'blockquote' || parent.type === 'alert');
  return [endsQuote ? parent : block];
}
