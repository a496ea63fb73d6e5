/**
 * Lays out lines that contain right-to-left text. pdfmake places text runs from left to right, and fontkit reverses the
 * glyphs of a run in a right-to-left script. So lines are broken here, into tokens that fontkit draws correctly, and
 * bidi-js, which implements the Unicode bidirectional algorithm, puts each line's tokens in visual order.
 */
import bidiModule, { type BidiCharTypeName } from 'bidi-js';
import type { Span } from './layout.js';

// The package is CommonJS and exports the factory itself, but its types declare a `default` property.
const bidi = (bidiModule as unknown as typeof bidiModule.default)();

/** The right-to-left blocks below U+FFFF, whose words fontkit reverses. Beyond that it knows only some scripts. */
const BMP_RTL_BLOCKS = String.raw`\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc`;
const RTL_BLOCKS = String.raw`${BMP_RTL_BLOCKS}\u{10800}-\u{10fff}\u{1e800}-\u{1efff}`;
/** Also matches the right-to-left mark, embedding, override and isolate. */
const RTL_CHARACTER = new RegExp(String.raw`[${RTL_BLOCKS}\u200f\u202b\u202e\u2067]`, 'u');
const MARKS = String.raw`[\p{M}\u200c\u200d]*`;
/**
 * The next token at an odd and at an even level. A word stays whole, for shaping, only where fontkit will draw it in
 * its level's direction. All else, such as Arabic digits and overridden letters, goes one character at a time. Words
 * are limited in length so that a long one, or a URL, can be broken.
 */
const RTL_TOKEN = new RegExp(String.raw`(?:(?=\p{L})[${BMP_RTL_BLOCKS}]${MARKS}){1,40}|\n|.${MARKS}`, 'suy');
const LTR_TOKEN = new RegExp(String.raw`(?:(?![${RTL_BLOCKS}])\p{L}${MARKS}){1,8}|\d{1,20}|\n|.${MARKS}`, 'suy');

/** For each bidirectional type that occurs beyond U+FFFF, apart from the default `L`, a character below it. */
const BMP_EQUIVALENTS: Partial<Record<BidiCharTypeName, string>> = {
  R: '\u05d0',
  AL: '\u0627',
  EN: '0',
  AN: '\u0660',
  ET: '%',
  NSM: '\u0300',
  BN: '\u200b',
  ON: '!',
};

/**
 * bidi-js takes quadratic time on some text, such as a long series of numbers. So a longer paragraph is resolved in
 * chunks of this length, each with some context on both sides.
 */
const CHUNK_LENGTH = 4000;
const CONTEXT_LENGTH = 1000;

interface Token extends Span {
  /** The embedding level, which is odd for right-to-left text. */
  level: number;
}

const isOdd = (level = 0): boolean => level % 2 === 1;

/** bidi-js classifies UTF-16 code units, so it would take an emoji's surrogates for left-to-right letters. */
const replaceSurrogates = (text: string): string =>
  text.replace(/[\u{10000}-\u{10ffff}]/gu, (pair) =>
    (BMP_EQUIVALENTS[bidi.getBidiCharTypeName(pair)] ?? 'a').repeat(2),
  );

/** Whether the text may need reordering. */
export const hasRightToLeft = (text: string): boolean => RTL_CHARACTER.test(text);

/** Whether the base direction is right to left. The first letter or direction mark outside any isolate decides. */
export function isRightToLeft(text: string): boolean {
  if (!hasRightToLeft(text)) return false;
  const start = Math.max(0, text.search(/[\p{L}\p{Bidi_Control}]/u));
  const opening = text.slice(start, start + CONTEXT_LENGTH).replaceAll('\n', ' ');
  return isOdd(bidi.getEmbeddingLevels(replaceSurrogates(opening)).paragraphs[0]?.level);
}

/** Returns the embedding level of each UTF-16 code unit. */
function resolveLevels(text: string, isRtl: boolean): Uint8Array {
  const source = replaceSurrogates(text);
  const levels = new Uint8Array(source.length);
  for (let start = 0; start < source.length; start += CHUNK_LENGTH) {
    const before = Math.min(start, CONTEXT_LENGTH);
    const chunk = source.slice(start - before, start + CHUNK_LENGTH + CONTEXT_LENGTH);
    const resolved = bidi.getEmbeddingLevels(chunk, isRtl ? 'rtl' : 'ltr').levels;
    levels.set(resolved.subarray(before, before + CHUNK_LENGTH), start);
  }
  return levels;
}

function tokenize(spans: Span[], isRtl: boolean): Token[] {
  const levels = resolveLevels(spans.map(({ text }) => text).join(''), isRtl);
  const tokens: Token[] = [];
  let spanStart = 0;
  for (const { text, style } of spans) {
    for (let offset = 0; offset < text.length; ) {
      const level = levels[spanStart + offset] as number;
      const pattern = isOdd(level) ? RTL_TOKEN : LTR_TOKEN;
      pattern.lastIndex = offset;
      const [match] = pattern.exec(text) as RegExpExecArray;
      tokens.push({ text: match, style, level });
      offset += match.length;
    }
    spanStart += text.length;
  }
  return tokens;
}

/** Breaks after the last space that fits, or else between any two tokens. Lines have no trailing spaces. */
function breakLines(tokens: Token[], width: number, widthOf: (span: Span) => number): Token[][] {
  const lines: Token[][] = [];
  let line: Token[] = [];
  let used = 0;
  for (const token of tokens) {
    if (token.text === '\n') {
      lines.push(line);
      [line, used] = [[], 0];
      continue;
    }
    const needed = widthOf(token);
    if (used + needed > width && token.text !== ' ' && line.length > 0) {
      lines.push(line.splice(0, line.findLastIndex(({ text }) => text === ' ') + 1 || line.length));
      used = line.reduce((sum, carried) => sum + widthOf(carried), 0);
    }
    line.push(token);
    used += needed;
  }
  return [...lines, line].map((full) => full.slice(0, full.findLastIndex(({ text }) => text !== ' ') + 1));
}

/** bidi-js reorders characters, so each token is represented by its first. */
function toVisualOrder(line: Token[], isRtl: boolean): Span[] {
  const indices = bidi.getReorderedIndices(line.map(({ text }) => text.charAt(0)).join(''), {
    levels: Uint8Array.from(line, ({ level }) => level),
    paragraphs: [{ start: 0, end: line.length - 1, level: isRtl ? 1 : 0 }],
  });
  return indices.map((index) => {
    const { text, style, level } = line[index] as Token;
    const mirrored = isOdd(level) && bidi.getMirroredCharacter(text.charAt(0));
    return { text: mirrored ? mirrored + text.slice(1) : text, style };
  });
}

/** Breaks a paragraph into lines of at most `width`, and returns each line's spans from left to right. */
export function toVisualLines(spans: Span[], isRtl: boolean, width: number, widthOf: (span: Span) => number): Span[][] {
  return breakLines(tokenize(spans, isRtl), width, widthOf).map((line) => toVisualOrder(line, isRtl));
}
