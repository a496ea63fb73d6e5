/**
 * Three-way merge of text by lines. Unlike diff3, it merges changes to adjacent lines: in a wiki those are two items of
 * a list or two rows of a table, and not a conflict.
 */
import { type Hunk, hunksBetween } from './hunks.js';
import { linesOf } from './text.js';

export interface Conflict {
  mine: string;
  theirs: string;
}

export interface MergeResult {
  /** The merged text. At each conflict it contains both sides, between git's conflict markers. */
  text: string;
  conflicts: Conflict[];
}

interface Edit extends Hunk {
  side: keyof Conflict;
}

const EDITOR_LABELS: Conflict = { mine: 'your version', theirs: 'their version' };

/** Whether text still contains the conflict markers that were sent back to the editor. */
export const hasConflictMarkers = (text: string): boolean =>
  text.includes(`<<<<<<< ${EDITOR_LABELS.mine}\n`) && text.includes(`>>>>>>> ${EDITOR_LABELS.theirs}`);

/** Groups edits that touch the same lines of the base, or insert at the same position. */
function groupOverlapping(edits: Edit[]): { start: number; end: number; edits: Edit[] }[] {
  const groups: ReturnType<typeof groupOverlapping> = [];
  for (const edit of edits.toSorted((a, b) => a.oldStart - b.oldStart || a.oldEnd - b.oldEnd)) {
    const group = groups.at(-1);
    if (group && (edit.oldStart < group.end || edit.oldEnd === group.start)) {
      group.end = Math.max(group.end, edit.oldEnd);
      group.edits.push(edit);
    } else groups.push({ start: edit.oldStart, end: edit.oldEnd, edits: [edit] });
  }
  return groups;
}

/** Merges texts that have `\n` line ends. */
export function mergeText(base: string, mine: string, theirs: string, labels = EDITOR_LABELS): MergeResult {
  if (theirs === base || theirs === mine) return { text: mine, conflicts: [] };
  if (mine === base) return { text: theirs, conflicts: [] };
  // The final newline is merged separately, so that appending a line does not change the one before it.
  const hasFinalNewline = (text: string): boolean => text === '' || text.endsWith('\n');
  const split = (text: string): string[] => linesOf(hasFinalNewline(text) ? text : `${text}\n`);
  const original = split(base);
  const lines = { mine: split(mine), theirs: split(theirs) };
  const editsOf = (side: keyof Conflict): Edit[] =>
    hunksBetween(original, lines[side]).map((hunk) => ({ ...hunk, side }));

  const conflicts: Conflict[] = [];
  let text = '';
  let consumed = 0;
  for (const { start, end, edits } of groupOverlapping([...editsOf('mine'), ...editsOf('theirs')])) {
    const [myText, theirText] = (['mine', 'theirs'] as const).map((side) => {
      const sideEdits = edits.filter((edit) => edit.side === side);
      const [first, last] = [sideEdits[0], sideEdits.at(-1)];
      if (!first || !last) return undefined;
      return lines[side].slice(first.newStart - (first.oldStart - start), last.newEnd + (end - last.oldEnd)).join('');
    });
    text += original.slice(consumed, start).join('');
    consumed = end;
    if (myText === undefined || theirText === undefined || myText === theirText) text += myText ?? theirText;
    else {
      conflicts.push({ mine: myText, theirs: theirText });
      text += `<<<<<<< ${labels.mine}\n${myText}=======\n${theirText}>>>>>>> ${labels.theirs}\n`;
    }
  }
  text += original.slice(consumed).join('');
  const keepsFinalNewline =
    conflicts.length > 0 ||
    (hasFinalNewline(mine) === hasFinalNewline(base) ? hasFinalNewline(theirs) : hasFinalNewline(mine));
  return { text: keepsFinalNewline ? text : text.replace(/\n$/, ''), conflicts };
}
