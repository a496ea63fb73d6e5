import type { StateInline } from 'markdown-it';
import { addBlockRule, type BlockRule } from '../../rules/block-rule.js';
import { pushHtml } from '../../rules/block-tokens.js';
import { patternRule, readStyled, type Style } from '../../rules/inline-rule.js';
import type { SyntaxExtension } from '../extension.js';

/** It stops at the next opener, so that unclosed ones take linear time. */
const CHANGE = /\{(\+\+|--|==|~~|>>)((?:(?!\{(?:\+\+|--|==|~~|>>))[\s\S]){1,5000}?)(?:\1|<<)\}/y;
const STYLES: Record<string, Style> = { '++': 'underline', '--': 'delete', '==': 'mark', '>>': 'emphasis' };
/** Marks on lines of their own enclose blocks. */
const TAGS = new Map(
  Object.entries({
    '{++': '<ins>',
    '++}': '</ins>',
    '{--': '<del>',
    '--}': '</del>',
    '{==': '<mark>',
    '==}': '</mark>',
  }),
);

function readChange([, marker = '', content = '']: RegExpExecArray, state: StateInline): boolean {
  const start = state.pos + 3;
  const style = STYLES[marker];
  const arrow = content.indexOf('~>');
  if (marker === '>>') state.pending += ' (';
  if (style) readStyled(state, style, start, content.length);
  else if (arrow >= 0) {
    readStyled(state, 'delete', start, arrow);
    readStyled(state, 'underline', start + arrow + 2, content.length - arrow - 2);
  }
  if (marker === '>>') state.pending += ')';
  return style !== undefined || arrow >= 0;
}

const BLOCK_MARK: BlockRule = {
  name: 'critic',
  markers: '{+-=',
  interrupts: false,
  match({ state, first, text }) {
    const tag = TAGS.get(text);
    if (!tag || (text.startsWith('{') && !state.isEmpty(first + 1))) return undefined;
    return () => {
      pushHtml(state, first, tag);
      return first + 1;
    };
  },
};

/** CriticMarkup: `{++added++}`, `{--removed--}`, `{~~old~>new~~}`, `{==marked==}` and `{>>comment<<}`. */
export const critic: SyntaxExtension = {
  addRules(parser) {
    addBlockRule(parser, BLOCK_MARK);
    parser.inline.ruler.push('critic', patternRule('{', CHANGE, readChange));
  },
};
