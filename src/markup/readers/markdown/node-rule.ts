import type { StateInline } from 'markdown-it';
import type { Node } from '../../tree.js';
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
