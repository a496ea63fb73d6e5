import { text } from '../../../../tree.js';
import { HIDDEN, literal } from '../../components/definitions.js';
import { nameToWords } from '../../components/handlers/fallback.js';
import { buildInclude, buildUnknown } from '../../components/nodes.js';
import type { Definition } from '../../components/types.js';
import { findValue, type Scope } from './values.js';

/** The start of a string, a comment, JSX, a member, a call or a condition. Other text in braces is probably prose. */
const JAVASCRIPT = /^(?:["'`<([!]|\/[/*]|new |[A-Za-z_$][\w$]*(?:$|\??\.[A-Za-z_$]|[([]|\s+(?:&&|\|\||\?|===?|\+)\s))/;
const PATH = /^[\w$.?]+$/;

/** Whether the trimmed text in a pair of braces is an expression, and not prose, JSON or another syntax. */
export const isExpression = (inside: string): boolean => JAVASCRIPT.test(inside) && !/^"[^"]*"\s*:/.test(inside);

const isComment = (expression: string): boolean =>
  expression.replace(/\/\*[\s\S]*?(?:\*\/|$)|\/\/.*/g, '').trim() === '';

export function defineExpression(expression: string, scope: Scope): Definition {
  if (isComment(expression)) return HIDDEN;
  const found = findValue(expression, scope);
  if (found?.kind === 'text') return literal(found.value);
  if (found?.kind === 'file')
    return {
      build: (call) => [{ type: 'compositeCode', children: [buildInclude(found.value, call)] }],
      toCode: (call) => buildInclude(found.value, call),
    };
  // A lone word is more often a placeholder in prose, as in `/users/{id}`, than a variable.
  const isWord = /^\w+$/.test(expression) && !found;
  const words = isWord ? `{${expression}}` : PATH.test(expression) ? nameToWords(expression) : '';
  return {
    build: (call) => [buildUnknown({ ...call, label: '{…}' }, words ? [text(words)] : [])],
    toUrl: () => (isWord ? words : undefined),
  };
}
