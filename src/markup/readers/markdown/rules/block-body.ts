/** Finds and reads the bodies of blocks that hold other blocks. */
import type { StateBlock } from 'markdown-it';
import { type BlockStart, indentOf, lineText } from './block-rule.js';

const CODE_FENCE = /^(?:`{3,}(?=[^`]*$)|~{3,})/;
const LIST_MARKER = /^(?:[-*+]|\d{1,9}[.)])[ \t]+/;

/** Reads a range of lines as blocks whose margin is the column `indent`. */
export function readBlocks(state: StateBlock, first: number, end: number, indent = state.blkIndent): void {
  const { blkIndent, lineMax, parentType, listIndent } = state;
  Object.assign(state, { blkIndent: indent, lineMax: end, parentType: 'root', listIndent: -1, line: first });
  state.md.block.tokenize(state, first, end);
  Object.assign(state, { blkIndent, lineMax, parentType, listIndent });
}

/** Runs `read` while a line seems to start at the offset `start` of the source, in the column `indent`. */
export function withLineStart(state: StateBlock, line: number, start: number, indent: number, read: () => void): void {
  const saved = [state.bMarks[line] ?? 0, state.tShift[line] ?? 0, indentOf(state, line)] as const;
  [state.bMarks[line], state.tShift[line], state.sCount[line]] = [start, 0, indent];
  read();
  [state.bMarks[line], state.tShift[line], state.sCount[line]] = saved;
}

/** Returns the line after the last that follows `first` with an indentation of at least `indent`. */
export function findIndentedEnd({ state, first, end }: Omit<BlockStart, 'text'>, indent: number): number {
  let last = first;
  for (let line = first + 1; line < end; line++) {
    if (state.isEmpty(line)) continue;
    if (indentOf(state, line) < indent) break;
    last = line;
  }
  return last + 1;
}

/** Returns the column of the body that is indented under a line, or `undefined` if there is none. */
export function findBodyIndent({ state, first, end }: BlockStart): number | undefined {
  const line = state.skipEmptyLines(first + 1);
  const depth = indentOf(state, line) - indentOf(state, first);
  return line < end && depth >= 2 ? indentOf(state, first) + Math.min(depth, 4) : undefined;
}

/** Reads the body that is indented under a line, and returns the line after it. */
export function readIndentedBody(start: BlockStart): number {
  const indent = findBodyIndent(start);
  if (indent === undefined) return start.first + 1;
  const end = findIndentedEnd(start, indentOf(start.state, start.first) + 2);
  readDedented(start.state, start.first + 1, end, indent);
  return end;
}

/** Like `readBlocks`, with the margin at the least indented line, but not beyond the column `maxIndent`. */
export function readDedented(state: StateBlock, first: number, end: number, maxIndent = Infinity): void {
  let indent = maxIndent;
  for (let line = first; line < end; line++) if (!state.isEmpty(line)) indent = Math.min(indent, indentOf(state, line));
  if (Number.isFinite(indent)) readBlocks(state, first, end, indent);
}

/** Where a fenced body ends, and the line after its closer. They are equal if it is never closed. */
export interface BodyEnd {
  end: number;
  next: number;
}

/** Finds the first line after `first` for which `closes` holds. A block that is never closed ends with its parent. */
export function findClosingLine({ state, first, end }: BlockStart, closes: (text: string) => boolean): BodyEnd {
  let line = first + 1;
  for (; line < end; line++) {
    if (state.isEmpty(line)) continue;
    if (indentOf(state, line) < state.blkIndent) break;
    if (closes(lineText(state, line))) return { end: line, next: line + 1 };
  }
  return { end: line, next: line };
}

/** Like `findClosingLine`, but skips code fences. `closes` gets a line without its list marker. */
export function findCloser(start: BlockStart, closes: (text: string) => boolean): BodyEnd {
  let fence: string | undefined;
  return findClosingLine(start, (line) => {
    const text = line.replace(LIST_MARKER, '');
    const run = CODE_FENCE.exec(text)?.[0];
    if (!fence && !run) return closes(text);
    if (!fence) fence = run;
    else if (run === text && run.startsWith(fence)) fence = undefined;
    return false;
  });
}

/** Reads the lines from `from` to a closer as blocks, and returns the line after the closer. */
export function readFencedBody({ state, first }: BlockStart, { end, next }: BodyEnd, from = first + 1): number {
  readBlocks(state, from, end);
  return next;
}

/** Whether a line closes a block that was opened with `fence`, a run of one character. */
export const closesFence = (line: string, fence: string): boolean =>
  line.startsWith(fence) && line.replaceAll(fence.charAt(0), '') === '';

/** Finds the end of a block between runs of one character, such as `:::`. Inner blocks may have runs of any length. */
export function findClosingRun(start: BlockStart, isOpener: (text: string) => boolean): BodyEnd {
  const character = start.text.charAt(0);
  const lengthOfRun = (text: string): number => {
    let length = 0;
    while (text[length] === character) length++;
    return length;
  };
  const open = [lengthOfRun(start.text)];
  return findCloser(start, (text) => {
    const length = lengthOfRun(text);
    if (length < 3) return false;
    if (length < text.length) {
      if (isOpener(text)) open.push(length);
      return false;
    }
    // The outer block's own run also closes the shorter ones in it that were left open.
    if (length === open[0] && (open.at(-1) ?? 0) < length) return true;
    if ((open.at(-1) ?? 0) <= length) open.pop();
    return open.length === 0;
  });
}

/** Runs `read` for a body that no token encloses, so that it still counts towards the limit on nesting. */
export function readUnwrapped<Result>(state: StateBlock, read: () => Result): Result {
  state.level++;
  const result = read();
  state.level--;
  return result;
}
