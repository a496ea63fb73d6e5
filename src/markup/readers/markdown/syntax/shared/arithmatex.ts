import type { Node } from '../../../../tree.js';
import { type Match, matchAt } from '../../../calls.js';
import { addBlockRule, type BlockRule, lineText } from '../../rules/block-rule.js';
import { pushFence } from '../../rules/block-tokens.js';
import { nodeRule } from '../../rules/node-rule.js';
import type { SyntaxExtension } from '../extension.js';

// Each stops at the next opener, so that unclosed ones take linear time.
const INLINE = /\\\(((?:[^\\]|\\[^()]){1,2000})\\\)|\\\[((?:[^\\]|\\[^[\]]){1,2000})\\\]/y;
const OPENER = /^\\(?:\[|begin\{([a-z]+\*?)\})/i;
const MAX_BLOCK_LINES = 100;

/** Whether text has a TeX command, or symbols and operators but no words. Otherwise its brackets were just escaped. */
const isPlainlyMaths = (tex: string): boolean =>
  /\\[a-z]{2}|[_^]\{/i.test(tex) || (/[=^_+<>(]/.test(tex) && /[a-z\d]/i.test(tex) && !/[a-z]{4}|\\_/i.test(tex));

function matchInline(source: string, offset: number): Match<Node> | undefined {
  const [written, round, square] = (source[offset] === '\\' && matchAt(INLINE, source, offset)) || [];
  if (!written) return undefined;
  const value = (round ?? square ?? '').trim();
  // `file\(s\)` is a plural.
  const isSymbol = round !== undefined && /^[a-z](?:\W+[a-z\d])*$/i.test(value) && !/\w/.test(source[offset - 1] ?? '');
  return isSymbol || isPlainlyMaths(value)
    ? { node: { type: 'inlineMath', value }, end: offset + written.length }
    : undefined;
}

const DISPLAY: BlockRule = {
  name: 'arithmatex',
  markers: '\\',
  match({ state, first, end, text }) {
    const [opener, environment] = OPENER.exec(text) ?? [];
    if (!opener) return undefined;
    const closer = environment ? `\\end{${environment}}` : '\\]';
    let last = first;
    for (let line = text; !line.endsWith(closer); ) {
      line = lineText(state, ++last);
      if (last >= Math.min(end, first + MAX_BLOCK_LINES) || line === '' || line.startsWith(opener)) return undefined;
    }
    const written = state.getLines(first, last + 1, state.blkIndent, false).trim();
    const tex = environment ? written : written.slice(2, -2).trim();
    if (!environment && (tex.includes('\\]') || (text !== opener && !isPlainlyMaths(tex)))) return undefined;
    return () => {
      pushFence(state, first, 'math', tex);
      return last + 1;
    };
  },
};

/** TeX's own delimiters: `\(x\)`, `\[x\]` and `\begin{align}`. */
export const arithmatex: SyntaxExtension = {
  addRules(parser) {
    addBlockRule(parser, DISPLAY);
    parser.inline.ruler.before('escape', 'arithmatex', nodeRule(matchInline));
  },
};
