import { diffArrays } from 'diff';

/** A run of items that differs between two sequences, as half-open ranges. Either range may be empty. */
export interface Hunk {
  oldStart: number;
  oldEnd: number;
  newStart: number;
  newEnd: number;
}

/** Myers's algorithm takes time with the square of this. A count, unlike a clock, gives the same answer every time. */
const MAX_EDITS = 400;

/** Pairs the items that stand exactly once on each side, and keeps the longest run of pairs that is in order. */
function anchors(before: string[], after: string[], range: Hunk): [number, number][] {
  const positions = (items: string[], start: number, end: number): Map<string, number> => {
    const found = new Map<string, number>();
    for (let at = start; at < end; at++) found.set(items[at] as string, found.has(items[at] as string) ? -1 : at);
    return found;
  };
  interface Run {
    pair: [number, number];
    previous?: Run;
  }
  const inNew = positions(after, range.newStart, range.newEnd);
  const runs: Run[] = [];
  for (const [item, oldAt] of positions(before, range.oldStart, range.oldEnd)) {
    const newAt = inNew.get(item) ?? -1;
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

/** The shortest edit, or nothing if that is a long one. */
function shortestEdit(before: string[], after: string[], range: Hunk): Hunk[] | undefined {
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

/** Where two sequences differ. Large differences are first cut at items that are unique on both sides. */
export function hunksBetween(before: string[], after: string[]): Hunk[] {
  const whole: Hunk = { oldStart: 0, oldEnd: before.length, newStart: 0, newEnd: after.length };
  const direct = shortestEdit(before, after, whole);
  if (direct) return direct;
  let [oldStart, newStart] = [0, 0];
  const cuts: [number, number][] = [...anchors(before, after, whole), [before.length, after.length]];
  return cuts.flatMap(([oldEnd, newEnd]) => {
    const gap = { oldStart, oldEnd, newStart, newEnd };
    [oldStart, newStart] = [oldEnd + 1, newEnd + 1];
    if (gap.oldStart === oldEnd && gap.newStart === newEnd) return [];
    return shortestEdit(before, after, gap) ?? [gap];
  });
}
