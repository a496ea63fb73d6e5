/** Parses JavaScript, TypeScript and JSON into Babel's syntax tree. */
import { createRequire } from 'node:module';
import type { ParserOptions } from '@babel/parser';
import type { Expression, Program } from '@babel/types';
import { runWithTimeLimit } from '../../markup/time-limit.js';

const load = createRequire(import.meta.url);
const TIMEOUT_MS = 2000;
const OPTIONS: ParserOptions = {
  sourceType: 'unambiguous',
  createParenthesizedExpressions: true,
  attachComment: false,
};
const JSON_START = /^(?:\s|\/\/.*\n)*[[{]/;

/** Returns an expression for JSON, and a program for anything else. Throws if the syntax is invalid. */
export function parseScript(text: string): Program | Expression {
  const { parse, parseExpression } = load('@babel/parser') as typeof import('@babel/parser');
  if (JSON_START.test(text)) return parseExpression(text, OPTIONS);
  try {
    return parse(text, { ...OPTIONS, plugins: ['jsx'] }).program;
  } catch {
    // The TypeScript parser backtracks, and takes exponential time on nested generics.
    return runWithTimeLimit(() => parse(text, { ...OPTIONS, plugins: ['typescript'] }).program, TIMEOUT_MS);
  }
}
