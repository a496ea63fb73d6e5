import type { StateBlock, StateInline } from 'markdown-it';
import type { Node, ParentNode } from '../../tree.js';
import type { Match } from '../calls.js';

type InlineRule = (state: StateInline, silent: boolean) => boolean;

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

/** Adds a block node that starts on line `first`, from 0. The tokens that `addContent` pushes become its children. */
export function pushContainer(state: StateBlock, node: ParentNode, first: number, addContent: () => void): void {
  const open = state.push('node_open', '', 1);
  open.meta = { node };
  open.map = [first, first + 1];
  addContent();
  state.push('node_close', '', -1);
}

/** Adds a block node, such as a title, whose children are `source` read as inline Markdown. */
export function pushInlineContainer(state: StateBlock, node: ParentNode, first: number, source: string): void {
  pushContainer(state, node, first, () => {
    Object.assign(state.push('inline', '', 0), { content: source, map: [first, first + 1], children: [] });
  });
}
