/** Evaluates parser functions and parameter defaults. The resulting tokens keep their source line numbers. */
import { type Braces, countLines, sourceOf, splitArgument, type Token } from './tokenizer.js';

/**
 * Receives the text after the colon, and the other arguments unevaluated. Returns `undefined` to leave the call as it
 * is.
 */
type ParserFunction = (first: string, rest: Token[][], line: number) => Token[] | string | undefined;

const MAX_PADDING = 500;
const NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const FUNCTION_CALL = /^(#?\w+):(.*)$/s;
const ESCAPE_TEMPLATES = new Map([
  ['!', '|'],
  ['!!', '||'],
  ['=', '='],
]);

const isText = ({ kind }: Token): boolean => kind === 'text' || kind === 'equals';
const hasContent = (token: Token): boolean => token.source.trim() !== '';

function trimTokens(tokens: Token[]): Token[] {
  const kept = tokens.slice(Math.max(0, tokens.findIndex(hasContent)), tokens.findLastIndex(hasContent) + 1);
  return kept.map((token, index) => {
    if (!isText(token)) return token;
    const source = index === 0 ? token.source.trimStart() : token.source;
    const line = token.line + countLines(token.source.slice(0, token.source.length - source.length));
    return { ...token, line, source: index === kept.length - 1 ? source.trimEnd() : source };
  });
}

const evaluateBranch = (part: Token[] = []): Token[] => trimTokens(evaluate(part));
const evaluateToText = (part: Token[] = []): string => sourceOf(evaluate(part)).trim();
const areEqual = (a: string, b: string): boolean =>
  a === b || (NUMBER.test(a) && NUMBER.test(b) && Number(a) === Number(b));

/** A case without a value falls through to the next that has one. At the end, it is the default. */
function evaluateSwitch(wanted: string, cases: Token[][]): Token[] {
  let matched = false;
  let isDefault = false;
  let fallback: Token[] | undefined;
  for (const [index, part] of cases.entries()) {
    const [name, value] = splitArgument(part);
    if (!name && index === cases.length - 1) return evaluateBranch(value);
    const label = evaluateToText(name ?? value);
    matched ||= areEqual(label, wanted);
    isDefault ||= label === '#default';
    if (!name) continue;
    if (matched) return evaluateBranch(value);
    if (isDefault) fallback = value;
    isDefault = false;
  }
  return evaluateBranch(fallback);
}

const evaluateTag: ParserFunction = (name, [inside = [], ...rest], line) => {
  const content = sourceOf(inside);
  const attributes = rest
    .map(splitArgument)
    .map(([key, value]) => ` ${evaluateToText(key)}="${evaluateToText(value).replace(/^["']|["']$/g, '')}"`)
    .join('');
  const source = `<${name}${attributes}>${content}</${name}>`;
  return [{ kind: 'tag', name: name.toLowerCase(), attributes, content, source, line }];
};

const padFunction =
  (side: 'padStart' | 'padEnd'): ParserFunction =>
  (value, [length, filler]) =>
    value[side](Math.min(Number(evaluateToText(length)), MAX_PADDING), filler ? evaluateToText(filler) : '0');

/** Text that contains a call is left unevaluated, since changing its case would change which template it names. */
const caseFunction =
  (change: (text: string) => string): ParserFunction =>
  (text) =>
    text.includes('{{') ? undefined : change(text);

const encodeAnchor = (name: string): string => name.replaceAll(' ', '_');

const FUNCTIONS = new Map<string, ParserFunction>([
  ['#if', (test, [then, otherwise]) => evaluateBranch(test ? then : otherwise)],
  [
    '#ifeq',
    (left, [right, then, otherwise]) => evaluateBranch(areEqual(left, evaluateToText(right)) ? then : otherwise),
  ],
  ['#switch', evaluateSwitch],
  ['#tag', evaluateTag],
  ['lc', caseFunction((text) => text.toLowerCase())],
  ['uc', caseFunction((text) => text.toUpperCase())],
  ['lcfirst', caseFunction((text) => text.replace(/^./u, (first) => first.toLowerCase()))],
  ['ucfirst', caseFunction((text) => text.replace(/^./u, (first) => first.toUpperCase()))],
  ['urlencode', (text) => encodeURIComponent(text.toWellFormed()).replaceAll('%20', '+')],
  ['anchorencode', encodeAnchor],
  ['padleft', padFunction('padStart')],
  ['padright', padFunction('padEnd')],
  ['formatnum', (number) => (/^-?\d{1,15}$/.test(number) ? Number(number).toLocaleString('en') : number)],
  ['plural', (count, forms) => evaluateBranch(Number(count) === 1 ? forms[0] : (forms[1] ?? forms[0]))],
  ['defaultsort', () => ''],
]);

function evaluateCall(call: Braces): Token[] {
  const { line } = call;
  const [head, ...rest] = call.parts;
  const name = evaluateToText(head).replace(/^(safe)?subst:/i, '');
  const [, functionName = '', first = ''] = FUNCTION_CALL.exec(name) ?? [];
  const result = ESCAPE_TEMPLATES.get(name) ?? FUNCTIONS.get(functionName.toLowerCase())?.(first.trim(), rest, line);
  if (typeof result === 'string') return [{ kind: 'text', source: result, line }];
  return result ?? [{ ...call, parts: [[{ kind: 'text', source: name, line }], ...rest] }];
}

/**
 * Returns text, tags and the calls that are not parser functions. The arguments of those calls are not evaluated until
 * the template has been filled.
 */
export function evaluate(tokens: Token[]): Token[] {
  return tokens.flatMap((token): Token[] => {
    if (token.kind === 'comment' || (token.kind === 'tag' && token.name === 'includeonly')) return [];
    if (token.kind === 'call') return evaluateCall(token);
    if (token.kind !== 'parameter') return [token];
    const [, fallback] = token.parts;
    return fallback ? evaluate(fallback) : [{ kind: 'text', source: token.source, line: token.line }];
  });
}
