import type { MarkdownIt, StateBlock } from 'markdown-it';
import { MAX_NESTING } from '../../tree.js';

/** markdown-it drops content past its nesting limit. This plugin stops before the limit and keeps the rest as code. */
export function nestingLimit(parser: MarkdownIt): void {
  parser.block.ruler.before('table', 'nesting_limit', (state: StateBlock, first: number, end: number): boolean => {
    if (state.level < MAX_NESTING) return false;
    let next = first + 1;
    while (next < end && (state.isEmpty(next) || (state.sCount[next] ?? 0) >= state.blkIndent)) next++;
    const token = state.push('code_block', 'code', 0);
    token.content = state.getLines(first, next, state.blkIndent, true);
    token.map = [first, next];
    state.line = next;
    return true;
  });
}
