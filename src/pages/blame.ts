import { hunksBetween } from './hunks.js';
import { linesOf } from './text.js';

/**
 * Returns the origin of each line of the last of `texts`, which are successive revisions. `origins` holds those of the
 * first text, and a line added by `texts[n]` gets the origin `firstOrigin + n`.
 */
export function traceLines(origins: number[], texts: string[], firstOrigin: number): number[] {
  const linesAt = (at: number): string[] => linesOf(texts[at] ?? '').map((line) => line.replace(/\n$/, ''));
  let traced = origins;
  let before = linesAt(0);
  for (let at = 1; at < texts.length; at++) {
    const after = linesAt(at);
    const pieces: number[][] = [];
    let consumed = 0;
    for (const { oldStart, oldEnd, newStart, newEnd } of hunksBetween(before, after)) {
      pieces.push(traced.slice(consumed, oldStart), new Array<number>(newEnd - newStart).fill(firstOrigin + at));
      consumed = oldEnd;
    }
    traced = [...pieces, traced.slice(consumed)].flat();
    before = after;
  }
  return traced;
}
