/** Evaluates parser functions and parameter defaults. What is left keeps the lines on which it was written. */
import { type Braces, countLines, type Piece, sourceOf, splitArgument } from './pieces.js';

/** A function gets the text after its colon, and its other arguments unevaluated. It gives nothing if it cannot tell. */
type ParserFunction = (first: string, rest: Piece[][], line: number) => Piece[] | string | undefined;

const MAX_PADDING = 500;
const NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const FUNCTION_CALL = /^(#?\w+):(.*)$/s;
const SIGNS = new Map([
  ['!', '|'],
  ['!!', '||'],
  ['=', '='],
]);

const isText = ({ kind }: Piece): boolean => kind === 'text' || kind === 'equals';
const hasContent = (piece: Piece): boolean => piece.source.trim() !== '';

function trimmed(pieces: Piece[]): Piece[] {
  const kept = pieces.slice(Math.max(0, pieces.findIndex(hasContent)), pieces.findLastIndex(hasContent) + 1);
  return kept.map((piece, at) => {
    if (!isText(piece)) return piece;
    const source = at === 0 ? piece.source.trimStart() : piece.source;
    const line = piece.line + countLines(piece.source.slice(0, piece.source.length - source.length));
    return { ...piece, line, source: at === kept.length - 1 ? source.trimEnd() : source };
  });
}

const branch = (part: Piece[] = []): Piece[] => trimmed(evaluate(part));
const wordsOf = (part: Piece[] = []): string => sourceOf(evaluate(part)).trim();
const areEqual = (a: string, b: string): boolean =>
  a === b || (NUMBER.test(a) && NUMBER.test(b) && Number(a) === Number(b));

/** A case without a value falls through to the next that has one. At the end, it is the default. */
function chooseCase(wanted: string, cases: Piece[][]): Piece[] {
  let matched = false;
  let isDefault = false;
  let fallback: Piece[] | undefined;
  for (const [at, part] of cases.entries()) {
    const [name, value] = splitArgument(part);
    if (!name && at === cases.length - 1) return branch(value);
    const label = wordsOf(name ?? value);
    matched ||= areEqual(label, wanted);
    isDefault ||= label === '#default';
    if (!name) continue;
    if (matched) return branch(value);
    if (isDefault) fallback = value;
    isDefault = false;
  }
  return branch(fallback);
}

const makeTag: ParserFunction = (name, [inside = [], ...rest], line) => {
  const content = sourceOf(inside);
  const attributes = rest
    .map(splitArgument)
    .map(([key, value]) => ` ${wordsOf(key)}="${wordsOf(value).replace(/^["']|["']$/g, '')}"`)
    .join('');
  const source = `<${name}${attributes}>${content}</${name}>`;
  return [{ kind: 'tag', name: name.toLowerCase(), attributes, content, source, line }];
};

const padding =
  (side: 'padStart' | 'padEnd'): ParserFunction =>
  (value, [length, filler]) =>
    value[side](Math.min(Number(wordsOf(length)), MAX_PADDING), filler ? wordsOf(filler) : '0');

/** Changing a call's source would change which template it names. */
const recasing =
  (change: (words: string) => string): ParserFunction =>
  (words) =>
    words.includes('{{') ? undefined : change(words);

const underscored = (name: string): string => name.replaceAll(' ', '_');

const FUNCTIONS = new Map<string, ParserFunction>([
  ['#if', (test, [then, otherwise]) => branch(test ? then : otherwise)],
  ['#ifeq', (left, [right, then, otherwise]) => branch(areEqual(left, wordsOf(right)) ? then : otherwise)],
  ['#switch', chooseCase],
  ['#tag', makeTag],
  ['lc', recasing((words) => words.toLowerCase())],
  ['uc', recasing((words) => words.toUpperCase())],
  ['lcfirst', recasing((words) => words.replace(/^./u, (first) => first.toLowerCase()))],
  ['ucfirst', recasing((words) => words.replace(/^./u, (first) => first.toUpperCase()))],
  ['urlencode', (words) => encodeURIComponent(words.toWellFormed()).replaceAll('%20', '+')],
  ['anchorencode', underscored],
  ['padleft', padding('padStart')],
  ['padright', padding('padEnd')],
  ['formatnum', (number) => (/^-?\d{1,15}$/.test(number) ? Number(number).toLocaleString('en') : number)],
  ['plural', (count, forms) => branch(Number(count) === 1 ? forms[0] : (forms[1] ?? forms[0]))],
  ['defaultsort', () => ''],
]);

function evaluateCall(call: Braces): Piece[] {
  const { line } = call;
  const [head, ...rest] = call.parts;
  const name = wordsOf(head).replace(/^(safe)?subst:/i, '');
  const [, functionName = '', first = ''] = FUNCTION_CALL.exec(name) ?? [];
  const result = SIGNS.get(name) ?? FUNCTIONS.get(functionName.toLowerCase())?.(first.trim(), rest, line);
  if (typeof result === 'string') return [{ kind: 'text', source: result, line }];
  return result ?? [{ ...call, parts: [[{ kind: 'text', source: name, line }], ...rest] }];
}

/** Leaves text, tags and the calls that are not functions. Their arguments wait until a template has been filled. */
export function evaluate(pieces: Piece[]): Piece[] {
  return pieces.flatMap((piece): Piece[] => {
    if (piece.kind === 'comment' || (piece.kind === 'tag' && piece.name === 'includeonly')) return [];
    if (piece.kind === 'call') return evaluateCall(piece);
    if (piece.kind !== 'parameter') return [piece];
    const [, fallback] = piece.parts;
    return fallback ? evaluate(fallback) : [{ kind: 'text', source: piece.source, line: piece.line }];
  });
}
