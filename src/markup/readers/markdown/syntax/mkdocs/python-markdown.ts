import type { StateBlock, StateCore, StateInline } from 'markdown-it';
import { findIndentedEnd, readBlocks, readUnwrapped } from '../../rules/block-body.js';
import { addBlockRule, indentOf, lineText, startOf } from '../../rules/block-rule.js';
import { patternRule, pushDelimiter, readInline } from '../../rules/inline-rule.js';
import type { SyntaxExtension } from '../extension.js';
import { RAW_HTML, skipLeadingComment } from './python-html.js';

/** It is tried after CommonMark's rule has failed, which it does if the URL has spaces. */
const SPACED_LINK =
  /(!?)\[((?:[^[\]]|\[[^[\]]{0,200}\]){0,500})\]\( ?((?:[^\s()"]|\([^()\n]{0,100}\)| {1,2}(?=[^\s")])){1,500})(?: "([^"\n]{0,500})")? ?\)/y;
/** A pair of asterisks, unless it has whitespace on both sides. */
const STRONG = /(?<!\*)(?:(?<=\S)\*\*|\*\*(?=\S))(?!\*)/y;
const DEFINITION = /^\[[^[\]^][^[\]]*\]: *\S+(?: +["'(].*["')])?$/;
const FENCE = /^(?:`{3,}[^`]*$|~{3})/;
const MAX_TEXT_LINES = 20;
const CODE_SPAN = /(?<!`)(`{1,2})[^`]+\1/g;
/** A Unicode non-character, which stands for `|` in code while tables are split into cells. */
const CODE_PIPE = '\ufdd1';

function readSpacedLink([, bang, label = '', url = '', title]: RegExpExecArray, state: StateInline): boolean {
  if (!url.includes(' ') || !/[./#]/.test(url) || (!bang && state.linkLevel > 0)) return false;
  const token = state.push(bang ? 'image' : 'link_open', '', bang ? 0 : 1);
  token.attrSet(bang ? 'src' : 'href', state.md.utils.unescapeAll(url.trim()));
  if (title) token.attrSet('title', title);
  if (bang) {
    token.children = [Object.assign(new state.Token('text', '', 0), { content: label })];
    return true;
  }
  state.linkLevel++;
  readInline(state, state.pos + 1, label.length);
  state.linkLevel--;
  state.push('link_close', '', -1);
  return true;
}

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
  const protect = (line: string): string => line.replace(CODE_SPAN, (span) => span.replace(/(?<!\\)\|/g, CODE_PIPE));
  const isRow = (line: string): boolean => line.includes('|') && line.replace(CODE_SPAN, '').includes('|');
  state.src = state.src
    .split('\n')
    .map((line) => (isRow(line) ? protect(line) : line))
    .join('\n');
}

function restoreCodePipes({ src, tokens }: StateCore): void {
  if (src.includes(CODE_PIPE)) for (const token of tokens) token.content = token.content.replaceAll(CODE_PIPE, '|');
}

/** What Python-Markdown accepts and CommonMark does not. */
export const pythonMarkdown: SyntaxExtension = {
  addRules(parser) {
    parser.core.ruler.before('block', 'hide_code_pipes', protectCodePipes);
    parser.core.ruler.after('block', 'show_code_pipes', restoreCodePipes);
    parser.block.ruler.before('table', 'wide_list_item', widenListItem);
    parser.block.ruler.before('reference', 'definition_after_text', endsParagraph, { alt: ['paragraph'] });
    parser.block.ruler.before('html_block', 'leading_comment', skipLeadingComment);
    parser.block.ruler.before('lheading', 'fence_after_text', fenceAfterText);
    addBlockRule(parser, RAW_HTML);
    parser.inline.ruler.before('emphasis', 'lax_strong', patternRule('*', STRONG, pushStrong));
    parser.inline.ruler.after('image', 'spaced_link', patternRule('[', SPACED_LINK, readSpacedLink));
    parser.inline.ruler.after('image', 'spaced_image', patternRule('!', SPACED_LINK, readSpacedLink));
  },
};
