/** Indentation and columns, for outputs that people read as they are. */

/** Columns are lined up only while a row stays about this short. */
const MAX_ALIGNED_WIDTH = 100;
const WIDE = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{Emoji_Presentation}]/gu;

/** How many places a text takes in a fixed-width font. */
export const widthOf = (words: string): number => [...words.replace(/\p{M}/gu, '').replace(WIDE, '  ')].length;

/** Puts a mark before the first line, and indents the others to stand under it. Empty lines stay empty. */
export const hanging = (mark: string, content: string, indent = mark.length): string =>
  content ? mark + content.replace(/\n(?=[^\n])/g, `\n${' '.repeat(indent)}`) : mark.trimEnd();

export const quoted = (content: string): string =>
  content
    .split('\n')
    .map((line) => (line ? `> ${line}` : '>'))
    .join('\n');

/** Pads the cells of each column to one width, unless the rows would become too long. */
export function alignColumns(rows: string[][], least = 0): string[][] {
  const widths: number[] = [];
  for (const row of rows) {
    for (const [at, cell] of row.entries()) widths[at] = Math.max(widths[at] ?? least, widthOf(cell));
  }
  if (widths.reduce((sum, width) => sum + width + 3, 0) > MAX_ALIGNED_WIDTH) return rows;
  return rows.map((row) => row.map((cell, at) => cell + ' '.repeat((widths[at] ?? 0) - widthOf(cell))));
}
