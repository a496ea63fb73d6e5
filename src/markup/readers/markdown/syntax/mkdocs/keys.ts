import type { StateInline } from 'markdown-it';
import { patternRule, pushInlineHtml, pushText } from '../../rules/inline-rule.js';
import type { SyntaxExtension } from '../extension.js';

const KEY = /[\w-]{1,30}|"[^"\n]{1,60}"|'[^'\n]{1,60}'/g;
const COMBINATION = new RegExp(`(?<![\\w+])\\+\\+((?:${KEY.source})(?:\\+(?:${KEY.source})){0,9})\\+\\+`, 'y');
/** The keys whose label is not their name in capitals. */
const LABELS = new Map(
  Object.entries({
    'arrow-up': '↑',
    'arrow-down': '↓',
    'arrow-left': '←',
    'arrow-right': '→',
    'bracket-left': '[',
    'bracket-right': ']',
    backslash: '\\',
    comma: ',',
    equal: '=',
    grave: '`',
    minus: '-',
    period: '.',
    plus: '+',
    question: '?',
    semicolon: ';',
    slash: '/',
  }),
);

function labelOf(key: string): string {
  if (/^["']/.test(key)) return key.slice(1, -1);
  return LABELS.get(key) ?? key.replaceAll('-', ' ').replace(/\b[a-z]/g, (letter) => letter.toUpperCase());
}

function pushKeys([, combination = '']: RegExpExecArray, state: StateInline): void {
  for (const [at, key] of (combination.match(KEY) ?? []).entries()) {
    if (at > 0) pushText(state, '+');
    pushInlineHtml(state, '<kbd>');
    pushText(state, labelOf(key));
    pushInlineHtml(state, '</kbd>');
  }
}

/** `++ctrl+c++`. */
export const keys: SyntaxExtension = {
  addRules: (parser) => parser.inline.ruler.push('keys', patternRule('+', COMBINATION, pushKeys)),
};
