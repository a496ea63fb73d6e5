/** How an extension adds inline markup. */
import type { Delimiter, MarkdownIt, StateInline, Token } from 'markdown-it';
import type { SpanType } from '../../../tree.js';
import { matchAt } from '../../calls.js';
import type { InlineRule } from './node-rule.js';

/** A kind of styled text. The tree has no node for `mark`, which is written as inline HTML. */
export type Style = SpanType | 'mark';

/**
 * Makes a rule from a sticky pattern that starts with the character `marker`. `push` adds the tokens for a match, or
 * returns false to reject it.
 */
export function patternRule(
  marker: string,
  pattern: RegExp,
  push: (match: RegExpExecArray, state: StateInline) => unknown,
): InlineRule {
  return (state, silent) => {
    // markdown-it is silent while it looks for the end of a link's label, where only balanced brackets matter.
    const match = !silent && state.src[state.pos] === marker ? matchAt(pattern, state.src, state.pos) : null;
    const end = state.pos + (match?.[0].length ?? 0);
    if (!match || end > state.posMax || push(match, state) === false) return false;
    state.pos = end;
    return true;
  };
}

export function pushText(state: StateInline, content: string): void {
  state.push('text', '', 0).content = content;
}

export function pushInlineHtml(state: StateInline, content: string): void {
  state.push('html_inline', '', 0).content = content;
}

/** Reads `length` characters from the offset `start` as inline Markdown. */
export function readInline(state: StateInline, start: number, length: number): void {
  const { pos, posMax } = state;
  Object.assign(state, { pos: start, posMax: start + length });
  state.md.inline.tokenize(state);
  Object.assign(state, { pos, posMax });
}

/** Turns two tokens into the ends of a style. */
function setStyle(open: Token, close: Token, style: Style): void {
  if (style === 'mark') {
    Object.assign(open, { type: 'html_inline', nesting: 0, content: '<mark>' });
    Object.assign(close, { type: 'html_inline', nesting: 0, content: '</mark>' });
    return;
  }
  Object.assign(open, { type: 'node_open', nesting: 1, content: '', meta: { node: { type: style, children: [] } } });
  Object.assign(close, { type: 'node_close', nesting: -1, content: '' });
}

/** Like `readInline`, in a style. */
export function readStyled(state: StateInline, style: Style, start: number, length: number): void {
  const open = state.push('node_open', '', 1);
  readInline(state, start, length);
  setStyle(open, state.push('node_close', '', -1), style);
}

/** Adds text that markdown-it may later pair with another delimiter of the same character. */
export function pushDelimiter(
  state: StateInline,
  text: string,
  flags: Pick<Delimiter, 'open' | 'close' | 'length'>,
): void {
  pushText(state, text);
  state.delimiters.push({ marker: text.charCodeAt(0), token: state.tokens.length - 1, end: -1, ...flags });
}

/** Adds a style between pairs of a doubled character, as `~~` is for struck text. */
export function addDoubledDelimiter(parser: MarkdownIt, character: string, style: Style): void {
  const pair = `\\${character}{2}`;
  // Between two letters it is an operator, as in `a==b`.
  const pattern = new RegExp(`(?<!\\${character})(?!(?<=[a-z\\d])${pair}[a-z\\d])${pair}(?!\\${character})`, 'iy');
  const rule = patternRule(character, pattern, ([text], state) => {
    const { can_open: open, can_close: close } = state.scanDelims(state.pos, true);
    pushDelimiter(state, text, { open, close, length: 0 });
  });
  parser.inline.ruler.push(style, rule);
  parser.inline.ruler2.before('emphasis', style, (state) => {
    for (const delimiters of [
      state.delimiters,
      ...state.tokens_meta.flatMap((meta) => (meta ? [meta.delimiters] : [])),
    ])
      for (const { marker, token, end } of delimiters ?? []) {
        const [open, close] = [state.tokens[token], state.tokens[delimiters?.[end]?.token ?? -1]];
        if (marker === character.charCodeAt(0) && open && close) setStyle(open, close, style);
      }
  });
}
