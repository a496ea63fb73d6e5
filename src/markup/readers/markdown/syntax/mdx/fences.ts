/** In MDX a fence may have any indentation, where CommonMark takes four spaces for text or indented code. */
import type { MarkdownIt, StateBlock } from 'markdown-it';
import { indentOf, lineText } from '../../rules/block-rule.js';

const FENCE = /^(`{3,}(?=[^`]*$)|~{3,})(.*)/;
const UNDERLINE = /^(?:=+|-+)[ \t]*$/;

const isIndented = (state: StateBlock, line: number): boolean => indentOf(state, line) - state.blkIndent >= 4;

const fenceAt = (state: StateBlock, line: number): RegExpExecArray | null => FENCE.exec(lineText(state, line));

function indentedFence(state: StateBlock, first: number, end: number): boolean {
  const [, markup = '', info = ''] = (isIndented(state, first) && fenceAt(state, first)) || [];
  if (!markup) return false;
  let last = first + 1;
  let isClosed = false;
  for (; last < end && (state.isEmpty(last) || indentOf(state, last) >= state.blkIndent); last++) {
    const [, closer = '', rest = ''] = fenceAt(state, last) ?? [];
    isClosed = closer.startsWith(markup) && rest.trim() === '';
    if (isClosed) break;
  }
  state.line = isClosed ? last + 1 : last;
  const content = state.getLines(first + 1, last, indentOf(state, first), true);
  Object.assign(state.push('fence', 'code', 0), { markup, info, content, map: [first, state.line] });
  return true;
}

/** Ends a paragraph before an indented fence. */
function paragraphBeforeFence(state: StateBlock, first: number, end: number): boolean {
  const terminators = state.md.block.ruler.getRules('paragraph');
  for (let line = first + 1; line < end && !state.isEmpty(line); line++) {
    if (isIndented(state, line)) {
      if (!fenceAt(state, line)) continue;
      state.md.block.tokenize(state, first, line);
      return true;
    }
    if (UNDERLINE.test(lineText(state, line)) || terminators.some((rule) => rule(state, line, end, true))) break;
  }
  return false;
}

export function indentedFences(parser: MarkdownIt): void {
  parser.block.ruler.before('table', 'indented_fence', indentedFence);
  parser.block.ruler.before('lheading', 'paragraph_before_fence', paragraphBeforeFence);
}
