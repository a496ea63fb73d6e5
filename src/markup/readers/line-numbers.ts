import type { Include } from '../tree.js';

export const countLineBreaks = (text: string): number => text.split('\n').length - 1;

/**
 * Parses ranges such as `1-3,7`, with `separator` between the ends of each. An end that is left out is that of the
 * file, and a lone number is one line. Malformed ranges are skipped.
 */
export function parseLineRanges(written: string, separator: string): NonNullable<Include['lines']> {
  const ranges = written
    .split(separator)
    .map((part) => part.trim())
    .join(separator)
    .split(/[\s,;]+/);
  return ranges
    .map((range) => range.split(separator))
    .filter((ends) => ends.some(Boolean) && ends.every((end) => /^(?:-?\d+)?$/.test(end)))
    .map(([first, last = first]) => [Number(first) || 1, Number(last) || -1]);
}
