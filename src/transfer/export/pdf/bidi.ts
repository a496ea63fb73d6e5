/**
 * Lines that hold right-to-left text. pdfmake sets words from left to right and fontkit turns the letters of each word,
 * so the lines are broken here and their words put in the order in which they are seen. This follows the implicit rules
 * of the Unicode bidirectional algorithm, word by word, and knows no explicit embeddings or isolates.
 */
import type { Span } from './layout.js';

const SCRIPTS = String.raw`\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc`;
const RIGHT_LETTER = String.raw`(?=\p{L})[${SCRIPTS}]`;
const HAS_RIGHT = new RegExp(RIGHT_LETTER, 'u');
/** Left-to-right words come in pieces, so that a long address can be broken. */
const TOKEN = new RegExp(
  String.raw`(?<right>(?:${RIGHT_LETTER}[\p{M}\u200c\u200d]*){1,40})|(?<number>[$€£#]?\p{Nd}{1,20}(?:[.,:/\u066b\u066c-]\p{Nd}{1,20}){0,4}[%\u066a]?)|(?<left>(?:(?![${SCRIPTS}])\p{L}\p{M}*){1,8})|[\s\S]\p{M}*`,
  'gu',
);
const MIRRORS = '()[]{}<>«»‹›≤≥';

type Direction = 'left' | 'right';

interface Token extends Span {
  kind?: Direction | 'number';
  level: number;
}

export const hasRightToLeft = (text: string): boolean => HAS_RIGHT.test(text);
/** The first letter decides. */
export const isRightToLeft = (text: string): boolean => hasRightToLeft(/\p{L}/u.exec(text)?.[0] ?? '');

const sideOf = (token: Token | undefined): Direction | undefined => (token?.kind === 'number' ? 'right' : token?.kind);

/** Both brackets of a pair go the same way. */
function resolveBrackets(tokens: Token[], base: Direction): void {
  const open: { token: Token; before: Direction; inside: Set<Direction> }[] = [];
  let before = base;
  for (const token of tokens) {
    const side = sideOf(token);
    const pair = open.at(-1);
    if (side) {
      before = side;
      for (const { inside } of open) inside.add(side);
    } else if (/^[([{]$/.test(token.text) && open.length < 63) open.push({ token, before, inside: new Set() });
    else if (pair && token.text === mirrored(pair.token.text)) {
      open.pop();
      if (pair.inside.size > 0) before = token.kind = pair.token.kind = pair.inside.has(base) ? base : pair.before;
    }
  }
}

function tokensOf(spans: Span[], base: Direction): Token[] {
  let letter = base;
  const tokens = spans.flatMap(({ text, style }) =>
    Array.from(text.matchAll(TOKEN), ({ 0: word, groups = {} }): Token => {
      if (groups.right || groups.left) letter = groups.right ? 'right' : 'left';
      const kind = groups.number && letter === 'right' ? 'number' : letter;
      return { text: word, style, level: 0, kind: groups.right || groups.left || groups.number ? kind : undefined };
    }),
  );
  resolveBrackets(tokens, base);
  let start = 0;
  for (let end = 0; end <= tokens.length; end++) {
    if (end < tokens.length && !tokens[end]?.kind) continue;
    const [before, after] = [sideOf(tokens[start - 1]) ?? base, sideOf(tokens[end]) ?? base];
    for (const neutral of tokens.slice(start, end)) neutral.kind = before === after ? before : base;
    start = end + 1;
  }
  for (const token of tokens) token.level = token.kind === 'right' ? 1 : token.kind === base ? 0 : 2;
  return tokens;
}

function wrap(tokens: Token[], width: number, widthOf: (span: Span) => number): Token[][] {
  const lines: Token[][] = [];
  let line: Token[] = [];
  let used = 0;
  for (const token of tokens) {
    const needed = token.text === '\n' ? 0 : widthOf(token);
    if (token.text === '\n') {
      lines.push(line);
      [line, used] = [[], 0];
      continue;
    }
    if (used + needed > width && token.text !== ' ' && line.length > 0) {
      lines.push(line.splice(0, line.findLastIndex(({ text }) => text === ' ') + 1 || line.length));
      used = line.reduce((sum, one) => sum + widthOf(one), 0);
    }
    line.push(token);
    used += needed;
  }
  return [...lines, line].map((one) => one.slice(0, one.findLastIndex(({ text }) => text !== ' ') + 1));
}

function mirrored(text: string): string {
  return text.length === 1 && MIRRORS.includes(text) ? (MIRRORS[MIRRORS.indexOf(text) ^ 1] as string) : text;
}

function reorder(tokens: Token[], level: number): Token[] {
  const groups: Token[][] = [];
  tokens.forEach((token, at) => {
    if (token.level > level && (tokens[at - 1]?.level ?? level) > level) groups.at(-1)?.push(token);
    else groups.push([token]);
  });
  const ordered = groups.map((group) => (group[0]?.level === level ? group : reorder(group, level + 1)));
  return (level === 1 ? ordered.reverse() : ordered).flat();
}

/** Each line's words from left to right. */
export function visualLines(spans: Span[], isRtl: boolean, width: number, widthOf: (span: Span) => number): Span[][] {
  return wrap(tokensOf(spans, isRtl ? 'right' : 'left'), width, widthOf).map((line) =>
    reorder(line, 0).flatMap(({ text, style, level }) =>
      // Arabic digits go one by one, or fontkit would turn the number as it does a word.
      level === 1
        ? [{ text: mirrored(text), style }]
        : text.split(/(?=[\u0660-\u06f9])/).map((part) => ({ text: part, style })),
    ),
  );
}
