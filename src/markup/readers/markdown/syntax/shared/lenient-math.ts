import type { StateBlock } from 'markdown-it';
import type { Node } from '../../../../tree.js';
import { type Match, matchAt } from '../../../calls.js';
import { pushMath } from '../../math.js';
import { lineText } from '../../rules/block-rule.js';
import { pushParagraph } from '../../rules/block-tokens.js';
import { nodeRule } from '../../rules/node-rule.js';
import type { SyntaxExtension } from '../extension.js';

// Unlike on GitHub, letters may touch the dollar signs. A digit after the second one makes it a price.
const INLINE = /\$\$((?:\\.|[^$\\]){1,20000})\$\$|\$(?!\s)((?:\\.|[^$\\\n`]){1,2000})(?<!\s)\$(?!\d)/sy;

function matchInlineMath(source: string, offset: number): Match<Node> | undefined {
  const match = source[offset] === '$' && source[offset - 1] !== '\\' ? matchAt(INLINE, source, offset) : null;
  if (!match) return undefined;
  return { node: { type: 'inlineMath', value: match[1] ?? match[2] ?? '' }, end: offset + match[0].length };
}

/** Returns the offset of a `$$` that the line does not close, or -1. */
function findOpener(line: string): number {
  if (!line.includes('$$')) return -1;
  const marks = [...line.matchAll(/\\.|`[^`]*`|\$\$/g)].filter(([mark]) => mark === '$$');
  return marks.length % 2 === 1 ? (marks.at(-1)?.index ?? -1) : -1;
}

/** Returns the next line with a `$$`, or `undefined` if the formula cannot reach it. */
function findLastLine(state: StateBlock, first: number, end: number, allowsBlanks: boolean): number | undefined {
  for (let line = first + 1; line < end; line++) {
    const text = lineText(state, line);
    if (text.startsWith('```') || (text === '' && !allowsBlanks)) return undefined;
    if (text.includes('$$')) return line;
  }
  return undefined;
}

function blockMath(state: StateBlock, first: number, end: number, silent: boolean): boolean {
  const opening = lineText(state, first);
  const start = findOpener(opening);
  const last = start < 0 ? undefined : findLastLine(state, first, end, start === 0);
  if (last === undefined || silent) return last !== undefined;
  const closing = lineText(state, last);
  const stop = closing.indexOf('$$');
  const pushText = (line: number, words: string): void => {
    if (words) pushParagraph(state, line, words);
  };
  const middle = state.getLines(first + 1, last, state.blkIndent, true);
  pushText(first, opening.slice(0, start).trim());
  pushMath(state, `${opening.slice(start + 2)}\n${middle}${closing.slice(0, stop)}`, first, last + 1);
  pushText(last, closing.slice(stop + 2).trim());
  return true;
}

/** Formulas as Obsidian takes them: `$$` may open and close beside text and span blank lines, and `$(x)$th` is one. */
export const lenientMath: SyntaxExtension = {
  addRules(parser) {
    parser.inline.ruler.after('math', 'lenient_math', nodeRule(matchInlineMath));
    parser.block.ruler.before('lheading', 'lenient_math', blockMath, { alt: ['paragraph'] });
  },
};
