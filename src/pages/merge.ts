/**
 * Three-way merge of text by lines. Unlike diff3, it lets changes to neighbouring lines both stand:
 * in a wiki those are two items of a list or two rows of a table, and no conflict.
 */
import { type Hunk, hunksBetween } from './hunks.js';
import { linesOf } from './text.js';

export interface Clash {
  mine: string;
  theirs: string;
}

export interface Merge {
  /** The merged text. Where the sides clash it holds both, between git's conflict markers. */
  text: string;
  clashes: Clash[];
}

interface Edit extends Hunk {
  side: keyof Clash;
}

const EDITOR_LABELS: Clash = { mine: 'your version', theirs: 'their version' };

/** Whether text still holds the markers of a conflict that came back to the editor. */
export const hasConflictMarkers = (text: string): boolean =>
  text.includes(`<<<<<<< ${EDITOR_LABELS.mine}\n`) && text.includes(`>>>>>>> ${EDITOR_LABELS.theirs}`);

/** Gathers edits that touch the same lines of the base, or insert at the same place. */
function overlapping(edits: Edit[]): { start: number; end: number; edits: Edit[] }[] {
  const groups: ReturnType<typeof overlapping> = [];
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
export function mergeText(base: string, mine: string, theirs: string, labels = EDITOR_LABELS): Merge {
  if (theirs === base || theirs === mine) return { text: mine, clashes: [] };
  if (mine === base) return { text: theirs, clashes: [] };
  // Whether the last line has an end is merged on its own, so that adding a line does not change the one before.
  const ended = (text: string): boolean => text === '' || text.endsWith('\n');
  const split = (text: string): string[] => linesOf(ended(text) ? text : `${text}\n`);
  const original = split(base);
  const lines = { mine: split(mine), theirs: split(theirs) };
  const editsOf = (side: keyof Clash): Edit[] => hunksBetween(original, lines[side]).map((hunk) => ({ ...hunk, side }));

  const clashes: Clash[] = [];
  let text = '';
  let done = 0;
  for (const { start, end, edits } of overlapping([...editsOf('mine'), ...editsOf('theirs')])) {
    const [ours, others] = (['mine', 'theirs'] as const).map((side) => {
      const own = edits.filter((edit) => edit.side === side);
      const [first, last] = [own[0], own.at(-1)];
      if (!first || !last) return undefined;
      return lines[side].slice(first.newStart - (first.oldStart - start), last.newEnd + (end - last.oldEnd)).join('');
    });
    text += original.slice(done, start).join('');
    done = end;
    if (ours === undefined || others === undefined || ours === others) text += ours ?? others;
    else {
      clashes.push({ mine: ours, theirs: others });
      text += `<<<<<<< ${labels.mine}\n${ours}=======\n${others}>>>>>>> ${labels.theirs}\n`;
    }
  }
  text += original.slice(done).join('');
  const keepsEnd = clashes.length > 0 || (ended(mine) === ended(base) ? ended(theirs) : ended(mine));
  return { text: keepsEnd ? text : text.replace(/\n$/, ''), clashes };
}
