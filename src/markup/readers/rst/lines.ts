/** Indentation and columns. Lines have no tabs and no trailing whitespace, so a blank line is empty. */
import type { LineCursor } from '../line-cursor.js';

const TAB_WIDTH = 8;
const NOT_ASCII = /[^ -~]/;
/** The East Asian Wide and Fullwidth blocks, and emoji. */
const WIDE =
  /[\u1100-\u115f\u2e80-\u303e\u3041-\ua4cf\uac00-\ud7a3\uf900-\ufaff\ufe30-\ufe6f\uff01-\uff60\uffe0-\uffe6\u{20000}-\u{3fffd}\p{Emoji_Presentation}]/u;
const COMBINING = /\p{Mn}/u;

function expandTabs(line: string): string {
  let added = 0;
  return line.replaceAll('\t', (_tab, offset: number) => {
    const width = TAB_WIDTH - ((offset + added) % TAB_WIDTH);
    added += width - 1;
    return ' '.repeat(width);
  });
}

/** Splits a page into lines. NUL is replaced, because the inline parser marks escapes with it. */
export const splitLines = (source: string): string[] =>
  source
    .replace(/^\ufeff/, '')
    .replaceAll('\0', '\ufffd')
    .replace(/[\v\f\r\u2028\u2029]/g, ' ')
    .split('\n')
    .map((line) => expandTabs(line.trimEnd()));

/** Returns the text in each column of a fixed-width font. A wide character's second column is empty. */
export function toColumns(line: string): string[] {
  if (!NOT_ASCII.test(line)) return line.split('');
  const columns: string[] = [];
  for (const character of line) {
    if (COMBINING.test(character) && columns.length > 0) columns[columns.length - 1] += character;
    else if (WIDE.test(character)) columns.push(character, '');
    else columns.push(character);
  }
  return columns;
}

export const isEmpty = (line: string): boolean => line === '';
export const isIndented = (line: string | undefined): boolean => line?.[0] === ' ';
export const indentOf = (line: string): number => line.search(/[^ ]|$/);

/** Removes the indentation that all lines with text share. */
export function dedent(lines: string[]): string[] {
  const indent = lines.reduce((least, line) => (line ? Math.min(least, indentOf(line)) : least), Infinity);
  return indent === 0 ? lines : lines.map((line) => line.slice(indent));
}

/** Joins lines, without the blank ones at either end. */
export const joinLines = (lines: string[]): string =>
  lines.slice(Math.max(0, lines.findIndex(Boolean)), lines.findLastIndex(Boolean) + 1).join('\n');

/** Consumes the lines that are blank or indented, and returns them without their common indentation. */
export const takeIndented = (lines: LineCursor): string[] =>
  dedent(lines.takeWhile((line) => isEmpty(line) || isIndented(line)));

/** Consumes an indented block, and returns a cursor over it. */
export function takeBlock(lines: LineCursor): LineCursor {
  const line = lines.lineNumber;
  return lines.nested(takeIndented(lines), line);
}

/** Consumes a line that starts with a marker and the indented block after it. Returns a cursor without the marker. */
export function takeMarkedBlock(lines: LineCursor, marker: string): LineCursor {
  const line = lines.lineNumber;
  return lines.nested([lines.take().slice(marker.length), ...takeIndented(lines)], line);
}

/** Skips blank lines, and matches the next line. */
export function matchNext(lines: LineCursor, pattern: RegExp): RegExpExecArray | null {
  lines.takeWhile(isEmpty);
  return pattern.exec(lines.peek() ?? '');
}
