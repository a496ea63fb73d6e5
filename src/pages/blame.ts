import { hunksBetween } from './hunks.js';
import { linesOf } from './text.js';

/**
 * Carries the origin of each line through a run of revisions. `origins` belongs to the first text; a line that
 * `texts[n]` brings in gets the origin `first + n`.
 */
export function traceLines(origins: number[], texts: string[], first: number): number[] {
  const linesAt = (at: number): string[] => linesOf(texts[at] ?? '').map((line) => line.replace(/\n$/, ''));
  let traced = origins;
  let before = linesAt(0);
  for (let at = 1; at < texts.length; at++) {
    const after = linesAt(at);
    const pieces: number[][] = [];
    let done = 0;
    for (const { oldStart, oldEnd, newStart, newEnd } of hunksBetween(before, after)) {
      pieces.push(traced.slice(done, oldStart), new Array<number>(newEnd - newStart).fill(first + at));
      done = oldEnd;
    }
    traced = [...pieces, traced.slice(done)].flat();
    before = after;
  }
  return traced;
}
