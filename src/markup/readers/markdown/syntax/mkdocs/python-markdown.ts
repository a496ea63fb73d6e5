import type { StateBlock, StateCore, StateInline } from 'markdown-it';
import { findIndentedEnd, readBlocks, readUnwrapped } from '../../rules/block-body.js';
import { addBlockRule, indentOf, lineText, startOf } from '../../rules/block-rule.js';
import { patternRule, pushDelimiter } from '../../rules/inline-rule.js';
import { PIPE_PLACEHOLDER } from '../../wiki-syntax.js';
import type { SyntaxExtension } from '../extension.js';
import { addLenientLinks } from '../shared/lenient-links.js';
import { RAW_HTML, skipLeadingComment } from './python-html.js';

/** A pair of asterisks, unless it has whitespace on both sides. */
const STRONG = /(?<!\*)(?:(?<=\S)\*\*|\*\*(?=\S))(?!\*)/y;
const DEFINITION = /^\[[^[\]^][^[\]]*\]: *\S+(?: +["'(].*["')])?$/;
const FENCE = /^(?:`{3,}[^`]*$|~{3})/;
const MAX_TEXT_LINES = 20;
const CODE_SPAN = /(?<!`)(`{1,2})[^`]+\1/g;

/** Pairs are taken in order, whatever is next to them, so `**Note: **text` is bold. */
function pushStrong(_match: RegExpExecArray, state: StateInline): void {
  const flags = { open: true, close: true, length: 2 };
  pushDelimiter(state, '*', flags);
  pushDelimiter(state, '*', flags);
}

/**
 * Moves a list item's margin to four columns, if all its lines allow that. Otherwise a block that is indented a little
 * more would be code. It never matches, and the list restores the margin.
 */
function widenListItem(state: StateBlock, first: number, end: number): boolean {
  const indent = state.listIndent + 4;
  const item = state.tokens.at(-1);
  if (item?.type !== 'list_item_open' || item.map?.[0] !== first || state.blkIndent >= indent) return false;
  const next = state.skipEmptyLines(findIndentedEnd({ state, first, end }, indent));
  if (indentOf(state, first) === state.blkIndent && (next >= end || indentOf(state, next) < state.blkIndent)) {
    state.blkIndent = indent;
    state.sCount[first] = indent;
  }
  return false;
}

/** Reads a paragraph and the code fence that is indented directly under it, which would otherwise continue its text. */
function fenceAfterText(state: StateBlock, first: number, end: number): boolean {
  const interrupters = state.md.block.ruler.getRules('paragraph');
  for (let line = first + 1; line < Math.min(end, first + MAX_TEXT_LINES) && !state.isEmpty(line); line++) {
    const indent = indentOf(state, line);
    if (indent - state.blkIndent < 4) {
      if (interrupters.some((rule) => rule(state, line, end, true))) return false;
    } else if (FENCE.test(lineText(state, line))) {
      readBlocks(state, first, line);
      const fenceEnd = findIndentedEnd({ state, first: line, end }, indent);
      readUnwrapped(state, () => readBlocks(state, line, fenceEnd, indent));
      return true;
    }
  }
  return false;
}

/** A link definition needs no blank line before it. */
const endsParagraph = (state: StateBlock, line: number, _end: number, silent: boolean): boolean =>
  silent && state.src[startOf(state, line)] === '[' && DEFINITION.test(lineText(state, line));

function protectCodePipes(state: StateCore): void {
  if (!state.src.includes('|')) return;
  const protect = (line: string): string =>
    line.replace(CODE_SPAN, (span) => span.replace(/(?<!\\)\|/g, PIPE_PLACEHOLDER));
  const isRow = (line: string): boolean => line.includes('|') && line.replace(CODE_SPAN, '').includes('|');
  state.src = state.src
    .split('\n')
    .map((line) => (isRow(line) ? protect(line) : line))
    .join('\n');
}

/** What Python-Markdown accepts and CommonMark does not. */
export const pythonMarkdown: SyntaxExtension = {
  addRules(parser) {
    parser.core.ruler.before('block', 'hide_code_pipes', protectCodePipes);
    parser.block.ruler.before('table', 'wide_list_item', widenListItem);
    parser.block.ruler.before('reference', 'definition_after_text', endsParagraph, { alt: ['paragraph'] });
    parser.block.ruler.before('html_block', 'leading_comment', skipLeadingComment);
    parser.block.ruler.before('lheading', 'fence_after_text', fenceAfterText);
    addBlockRule(parser, RAW_HTML);
    parser.inline.ruler.before('emphasis', 'lax_strong', patternRule('*', STRONG, pushStrong));
    addLenientLinks(parser, (address) => /[./#]/.test(address));
  },
};
