/** Indentation and column alignment, for output that people read as plain text. */

/** Columns are aligned only if a row stays within about this many characters. */
const MAX_ALIGNED_WIDTH = 100;
const WIDE_CHARACTER = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{Emoji_Presentation}]/gu;

/** Returns the number of columns that text occupies in a fixed-width font. */
export const displayWidth = (text: string): number =>
  [...text.replace(/\p{M}/gu, '').replace(WIDE_CHARACTER, '  ')].length;

/** Puts `marker` before the first line and indents the others to match. Empty lines stay empty. */
export const hangingIndent = (marker: string, content: string, indent = marker.length): string =>
  content ? marker + content.replace(/\n(?=[^\n])/g, `\n${' '.repeat(indent)}`) : marker.trimEnd();

export const quoteLines = (content: string): string =>
  content
    .split('\n')
    .map((line) => (line ? `> ${line}` : '>'))
    .join('\n');

/** Pads the cells of each column to one width, unless the rows would become too long. */
export function alignColumns(rows: string[][], minWidth = 0): string[][] {
  const widths: number[] = [];
  for (const row of rows) {
    for (const [at, cell] of row.entries()) widths[at] = Math.max(widths[at] ?? minWidth, displayWidth(cell));
  }
  if (widths.reduce((sum, width) => sum + width + 3, 0) > MAX_ALIGNED_WIDTH) return rows;
  return rows.map((row) => row.map((cell, at) => cell + ' '.repeat((widths[at] ?? 0) - displayWidth(cell))));
}
