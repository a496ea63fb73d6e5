import { diffArrays } from 'diff';

/** A run of items that differs between two sequences, as half-open ranges. Either range may be empty. */
export interface Hunk {
  oldStart: number;
  oldEnd: number;
  newStart: number;
  newEnd: number;
}

/** Myers's algorithm is quadratic in this. A count, unlike a timeout, keeps the result deterministic. */
const MAX_EDITS = 400;

/** As in patience diff: pairs the items that are unique on both sides, and returns the longest ordered run. */
function findAnchors(before: string[], after: string[], range: Hunk): [number, number][] {
  const uniqueIndexes = (items: string[], start: number, end: number): Map<string, number> => {
    const found = new Map<string, number>();
    for (let at = start; at < end; at++) found.set(items[at] as string, found.has(items[at] as string) ? -1 : at);
    return found;
  };
  interface Run {
    pair: [number, number];
    previous?: Run;
  }
  const newIndexes = uniqueIndexes(after, range.newStart, range.newEnd);
  const runs: Run[] = [];
  for (const [item, oldAt] of uniqueIndexes(before, range.oldStart, range.oldEnd)) {
    const newAt = newIndexes.get(item) ?? -1;
    if (oldAt < 0 || newAt < 0) continue;
    let [low, high] = [0, runs.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((runs[middle] as Run).pair[1] < newAt) low = middle + 1;
      else high = middle;
    }
    runs[low] = { pair: [oldAt, newAt], previous: runs[low - 1] };
  }
  const pairs: [number, number][] = [];
  for (let run = runs.at(-1); run; run = run.previous) pairs.push(run.pair);
  return pairs.reverse();
}

/** Returns the hunks of the shortest edit, or `undefined` if it is longer than `MAX_EDITS`. */
function findShortestEdit(before: string[], after: string[], range: Hunk): Hunk[] | undefined {
  const changes = diffArrays(before.slice(range.oldStart, range.oldEnd), after.slice(range.newStart, range.newEnd), {
    maxEditLength: MAX_EDITS,
  });
  if (!changes) return undefined;
  const hunks: Hunk[] = [];
  let { oldStart: oldAt, newStart: newAt } = range;
  for (const { added, removed, count } of changes) {
    const last = hunks.at(-1);
    const hunk = last?.oldEnd === oldAt && last.newEnd === newAt ? last : undefined;
    const start = { oldStart: oldAt, newStart: newAt };
    if (!added) oldAt += count;
    if (!removed) newAt += count;
    if (!added && !removed) continue;
    if (hunk) Object.assign(hunk, { oldEnd: oldAt, newEnd: newAt });
    else hunks.push({ ...start, oldEnd: oldAt, newEnd: newAt });
  }
  return hunks;
}

/** Returns the hunks in which two sequences differ. Large differences are first split at unique common items. */
export function hunksBetween(before: string[], after: string[]): Hunk[] {
  const whole: Hunk = { oldStart: 0, oldEnd: before.length, newStart: 0, newEnd: after.length };
  const direct = findShortestEdit(before, after, whole);
  if (direct) return direct;
  let [oldStart, newStart] = [0, 0];
  const cuts: [number, number][] = [...findAnchors(before, after, whole), [before.length, after.length]];
  return cuts.flatMap(([oldEnd, newEnd]) => {
    const gap = { oldStart, oldEnd, newStart, newEnd };
    [oldStart, newStart] = [oldEnd + 1, newEnd + 1];
    if (gap.oldStart === oldEnd && gap.newStart === newEnd) return [];
    return findShortestEdit(before, after, gap) ?? [gap];
  });
}
