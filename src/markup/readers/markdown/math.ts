import type { MarkdownIt, StateBlock } from 'markdown-it';
import type { Node } from '../../tree.js';
import { type Match, matchAt } from '../calls.js';
import { startOf } from './rules/block-rule.js';
import { pushFence } from './rules/block-tokens.js';
import { nodeRule } from './rules/node-rule.js';

// So that prices stay text, a dollar sign may have no whitespace just inside it and no letter or digit just outside.
const INLINE = /(?<![\w$])(?:\$`([^`]+)`\$|\$\$([^$]+)\$\$|\$(?![\s{(])((?:\\.|[^$\\\n`]){1,2000})(?<!\s)\$(?![\w$]))/y;

function matchInlineMath(source: string, offset: number): Match<Node> | undefined {
  const match = source[offset] === '$' ? matchAt(INLINE, source, offset) : null;
  if (!match) return undefined;
  return { node: { type: 'inlineMath', value: match[1] ?? match[2] ?? match[3] ?? '' }, end: offset + match[0].length };
}

/** Adds a displayed formula that takes up the lines from `first` to just before `next`, and moves past them. */
export function pushMath(state: StateBlock, tex: string, first: number, next: number): void {
  pushFence(state, first, 'math', tex.trim());
  state.line = next;
}

function blockMath(state: StateBlock, first: number, end: number, silent: boolean): boolean {
  if (!state.src.startsWith('$$', startOf(state, first))) return false;
  let source = '';
  for (let line = first; line < end && !state.isEmpty(line); line++) {
    source += state.getLines(line, line + 1, state.blkIndent, true);
    if (source.length > 20_000) return false;
    const parts = source.trim().split('$$');
    if (parts.length < 3) continue;
    if (parts.length > 3 || parts[2] !== '') return false;
    if (!silent) pushMath(state, parts[1] ?? '', first, line + 1);
    return true;
  }
  return false;
}

/** `$x$` in a line and `$$x$$` as a block, as on GitHub. */
export function math(parser: MarkdownIt): void {
  parser.inline.ruler.before('escape', 'math', nodeRule(matchInlineMath));
  parser.block.ruler.before('fence', 'math', blockMath, { alt: ['paragraph'] });
}
