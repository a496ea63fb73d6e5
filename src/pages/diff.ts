/** A difference between two texts, as rows for people to read: by line, and by word within changed lines. */
import { hunksBetween } from './hunks.js';
import { linesOf } from './text.js';

export interface Span {
  text: string;
  changed: boolean;
}

export interface DiffSide {
  /** The number of the first line. */
  line: number;
  spans: Span[];
}

export type DiffRow =
  { kind: 'same' | 'changed'; before?: DiffSide; after?: DiffSide } | { kind: 'skipped'; count: number };

export interface Diff {
  rows: DiffRow[];
  added: number;
  removed: number;
}

const CONTEXT_LINES = 3;
/** Rows past this limit are only counted. */
const MAX_ROWS = 2000;
/** Past this many characters of changes, the rest is compared by line only. */
const WORD_DIFF_BUDGET = 200_000;
/** A word, a run of spaces, or one other character. In Chinese and Japanese, each character is a token. */
const TOKEN =
  /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}]|(?:(?![\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}])[\p{L}\p{N}\p{M}])+|[ \t]+|[\s\S]/gu;

/** Compares two passages word by word, and returns the spans of each. */
export function wordDiff(before: string, after: string): [Span[], Span[]] {
  const [oldTokens, newTokens] = [before.match(TOKEN) ?? [], after.match(TOKEN) ?? []];
  const hunks = hunksBetween(oldTokens, newTokens);
  const spansOf = (tokens: string[], ranges: [number, number][]): Span[] => {
    const spans: Span[] = [];
    const add = (text: string, changed: boolean): void => {
      const last = spans.at(-1);
      if (last?.changed === changed) last.text += text;
      else if (text) spans.push({ text, changed });
    };
    let consumed = 0;
    for (const [start, end] of ranges) {
      const between = tokens.slice(consumed, start).join('');
      // A single space between two changed words counts as changed, so that the highlight is continuous.
      add(between, between === ' ' && start < end && spans.at(-1)?.changed === true);
      add(tokens.slice(start, end).join(''), true);
      consumed = end;
    }
    add(tokens.slice(consumed).join(''), false);
    return spans;
  };
  return [
    spansOf(
      oldTokens,
      hunks.map((hunk) => [hunk.oldStart, hunk.oldEnd]),
    ),
    spansOf(
      newTokens,
      hunks.map((hunk) => [hunk.newStart, hunk.newEnd]),
    ),
  ];
}

export function diffTexts(before: string, after: string): Diff {
  const [oldLines, newLines] = [before, after].map((text) => linesOf(text).map((line) => line.replace(/\n$/, ''))) as [
    string[],
    string[],
  ];
  const diff: Diff = { rows: [], added: 0, removed: 0 };
  let budget = WORD_DIFF_BUDGET;
  let [oldAt, newAt] = [0, 0];

  function addUnchanged(count: number, leadingContext: number, trailingContext: number): void {
    for (let offset = 0; offset < count; offset++) {
      if (offset === leadingContext && count > leadingContext + trailingContext + 1) {
        diff.rows.push({ kind: 'skipped', count: count - leadingContext - trailingContext });
        offset = count - trailingContext - 1;
        continue;
      }
      const spans = [{ text: oldLines[oldAt + offset] ?? '', changed: false }];
      diff.rows.push({
        kind: 'same',
        before: { line: oldAt + offset + 1, spans },
        after: { line: newAt + offset + 1, spans },
      });
    }
  }

  for (const { oldStart, oldEnd, newStart, newEnd } of hunksBetween(oldLines, newLines)) {
    addUnchanged(oldStart - oldAt, diff.rows.length > 0 ? CONTEXT_LINES : 0, CONTEXT_LINES);
    const [removed, added] = [oldLines.slice(oldStart, oldEnd).join('\n'), newLines.slice(newStart, newEnd).join('\n')];
    budget -= removed.length + added.length;
    const [oldSpans, newSpans] =
      removed && added && budget > 0
        ? wordDiff(removed, added)
        : [[{ text: removed, changed: true }], [{ text: added, changed: true }]];
    diff.rows.push({
      kind: 'changed',
      before: oldEnd > oldStart ? { line: oldStart + 1, spans: oldSpans } : undefined,
      after: newEnd > newStart ? { line: newStart + 1, spans: newSpans } : undefined,
    });
    diff.removed += oldEnd - oldStart;
    diff.added += newEnd - newStart;
    [oldAt, newAt] = [oldEnd, newEnd];
  }
  if (diff.rows.length > 0) addUnchanged(oldLines.length - oldAt, CONTEXT_LINES, 0);
  if (diff.rows.length > MAX_ROWS) {
    const count =
      newLines.length -
      (diff.rows.splice(MAX_ROWS).flatMap((row) => ('after' in row ? (row.after?.line ?? []) : []))[0] ?? 1) +
      1;
    diff.rows.push({ kind: 'skipped', count });
  }
  return diff;
}
