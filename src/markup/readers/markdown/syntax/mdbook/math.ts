import type { StateBlock } from 'markdown-it';
import type { Node } from '../../../../tree.js';
import { type Match, matchAt } from '../../../calls.js';
import { pushMath } from '../../math.js';
import { lineText } from '../../rules/block-rule.js';
import { nodeRule } from '../../rules/node-rule.js';
import type { SyntaxExtension } from '../extension.js';

const [OPEN, CLOSE] = ['\\\\[', '\\\\]'];
// Each stops at the next opener, so that unclosed formulas take linear time.
const INLINE = /\\\\\(((?:(?!\\\\[()]).){1,5000})\\\\\)|\\\\\[((?:(?!\\\\[[\]]).){1,5000})\\\\\]/sy;

/** MathJax sees the text after Markdown has removed its escapes. `\{` is kept, since authors mean a brace by it. */
const toTex = (written: string): string => written.replace(/\\([\\_*[\]<>])/g, '$1').trim();

function matchInlineMath(source: string, offset: number): Match<Node> | undefined {
  const match = source[offset] === '\\' ? matchAt(INLINE, source, offset) : null;
  if (!match) return undefined;
  return { node: { type: 'inlineMath', value: toTex(match[1] ?? match[2] ?? '') }, end: offset + match[0].length };
}

function blockMath(state: StateBlock, first: number, end: number, silent: boolean): boolean {
  if (!lineText(state, first).startsWith(OPEN)) return false;
  for (let line = first; line < end && !state.isEmpty(line); line++) {
    const text = lineText(state, line);
    if (line > first && text.startsWith(OPEN)) return false;
    if (!text.includes(CLOSE)) continue;
    if (text.indexOf(CLOSE) !== text.length - CLOSE.length) return false;
    const written = state.getLines(first, line + 1, state.blkIndent, false).trim();
    if (!silent) pushMath(state, toTex(written.slice(OPEN.length, -CLOSE.length)), first, line + 1);
    return true;
  }
  return false;
}

/** MathJax's delimiters with their backslashes doubled, as mdBook and kramdown need them: `\\(x\\)` and `\\[x\\]`. */
export const mdbookMath: SyntaxExtension = {
  addRules(parser) {
    parser.inline.ruler.before('escape', 'mdbook_math', nodeRule(matchInlineMath));
    parser.block.ruler.before('fence', 'mdbook_math', blockMath, { alt: ['paragraph'] });
  },
};
