import { addDoubledDelimiter, patternRule, readStyled, type Style } from '../../rules/inline-rule.js';
import type { InlineRule } from '../../rules/node-rule.js';
import type { SyntaxExtension } from '../extension.js';

// Only an escaped space may be inside. `[^` starts a footnote, and `~/` a path.
const SUPERSCRIPT = /(?<![[^])\^((?:[^\s^\\`]|\\.){1,200})(?<!\[)\^(?!\^)/y;
const SUBSCRIPT = /(?<!~)~(?!\/)((?:[^\s~\\`]|\\.){1,200})~(?!~)/y;

const scriptRule = (marker: string, pattern: RegExp, style: Style): InlineRule =>
  patternRule(marker, pattern, ([, content = ''], state) => {
    const first = state.tokens.length;
    readStyled(state, style, state.pos + 1, content.length);
    for (const token of state.tokens.slice(first))
      if (token.type === 'text_special' && token.markup === '\\') token.content = '';
  });

/** PyMdown's `^^inserted^^`, `^superscript^` and `~subscript~`. */
export const caretTilde: SyntaxExtension = {
  addRules(parser) {
    addDoubledDelimiter(parser, '^', 'underline');
    parser.inline.ruler.push('superscript', scriptRule('^', SUPERSCRIPT, 'superscript'));
    parser.inline.ruler.push('subscript', scriptRule('~', SUBSCRIPT, 'subscript'));
  },
};
