import type { StateBlock, StateInline } from 'markdown-it';
import type { Node, ParentNode } from '../../../tree.js';
import type { Match } from '../../calls.js';

export type InlineRule = (state: StateInline, silent: boolean) => boolean;
/** Changes, in place, the nodes that precede some markup in its parent. */
export type SiblingEdit = (siblings: Node[]) => void;

/** Wraps a function that matches a whole tree node as a markdown-it rule. The node is stored in the token's `meta`. */
export function nodeRule(recognise: (source: string, offset: number) => Match<Node> | undefined): InlineRule {
  return (state, silent) => {
    const match = recognise(state.src, state.pos);
    if (!match || match.end > state.posMax) return false;
    if (!silent) {
      const token = state.push('node', '', 0);
      token.meta = { node: match.node };
      token.content = state.src.slice(state.pos, match.end);
    }
    state.pos = match.end;
    return true;
  };
}

/** Adds a finished block node that starts on line `first`, from 0. */
export function pushBlock(state: StateBlock, node: Node, first: number): void {
  Object.assign(state.push('node', '', 0), { meta: { node }, map: [first, first + 1] });
}

/** Adds markup that applies to what precedes it. `edit` runs when those nodes have been built. */
export function pushEdit(state: StateBlock | StateInline, edit: SiblingEdit): void {
  state.push('edit', '', 0).meta = { edit };
}

/**
 * Adds a block node that starts on line `first`, from 0. The tokens that `addContent` pushes become its children, and
 * its result is returned.
 */
export function pushContainer<Result>(
  state: StateBlock,
  node: ParentNode,
  first: number,
  addContent: () => Result,
): Result {
  const open = state.push('node_open', '', 1);
  open.meta = { node };
  open.map = [first, first + 1];
  const result = addContent();
  state.push('node_close', '', -1).meta = { node };
  return result;
}

/** Adds a block node, such as a title, whose children are `source` read as inline Markdown. */
export function pushInlineContainer(state: StateBlock, node: ParentNode, first: number, source: string): void {
  pushContainer(state, node, first, () => {
    Object.assign(state.push('inline', '', 0), { content: source, map: [first, first + 1], children: [] });
  });
}

/** Like `pushContainer`, but adds to the preceding block instead if that is a container of the same type. */
export function extendContainer<Result>(
  state: StateBlock,
  node: ParentNode,
  first: number,
  addContent: () => Result,
): Result {
  const close = state.tokens.at(-1);
  if (close?.type !== 'node_close' || (close.meta?.node as Node | undefined)?.type !== node.type)
    return pushContainer(state, node, first, addContent);
  state.tokens.pop();
  state.level++;
  const result = addContent();
  state.level--;
  state.tokens.push(close);
  return result;
}
