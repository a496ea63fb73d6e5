/** Builders of common block rules: delimited blocks, lists whose items may contain them, and one-line blocks. */
import type { Node } from '../tree.js';
import { type BlockGrammar, type BlockRule, continuesParagraph, isBlank, readBlocks } from './blocks.js';
import type { LineCursor } from './line-cursor.js';
import { asParagraph, type FlatItem, nestItems } from './lists.js';

/** A block between two delimiters, which need not be on lines of their own. */
export interface DelimitedBlock {
  /** Its flags apply to the whole rule. */
  opening: RegExp;
  closing(opening: RegExpExecArray): RegExp;
  read(inside: LineCursor, opening: RegExpExecArray): Node[];
}

/** Replaces the current line with `rest`, to be parsed next. Consumes the line if `rest` is blank. */
function setRestOfLine(lines: LineCursor, rest: string): void {
  if (isBlank(rest)) lines.take();
  else lines.lines[lines.index] = rest;
}

function takeBody(lines: LineCursor, opening: RegExpExecArray, closing: RegExp): LineCursor {
  const openedAt = lines.lineNumber;
  setRestOfLine(lines, opening.input.slice(opening.index + opening[0].length));
  const first = lines.lineNumber;
  const inside = lines.takeWhile((line) => !closing.test(line));
  const end = closing.exec(lines.peek() ?? '');
  if (end) {
    const last = end.input.slice(0, end.index);
    if (!isBlank(last)) inside.push(last);
    setRestOfLine(lines, end.input.slice(end.index + end[0].length).trimStart());
  } else lines.state.warn(openedAt, `${opening[0]} is never closed`);
  return lines.nested(inside, first);
}

/** The opening delimiter must start or end a line. Anywhere else it is left to the inline rules. */
export function delimitedBlockRule({ opening, closing, read }: DelimitedBlock, grammar: () => BlockGrammar): BlockRule {
  const delimiter = `(?:${opening.source})`;
  return {
    starts: new RegExp(`^\\s*${delimiter}|^(?:(?!${delimiter}).){1,300}${delimiter}\\s*$`, opening.flags),
    read(lines) {
      const match = opening.exec(lines.peek() ?? '');
      if (!match) return undefined;
      const before = readBlocks(lines.nested([match.input.slice(0, match.index)], lines.lineNumber), grammar());
      return [...before, ...read(takeBody(lines, match, closing(match)), match)];
    },
  };
}

export interface ListSyntax {
  /** Matches an item's marker and the whitespace after it. */
  item: RegExp;
  describe(marker: RegExpExecArray): Pick<FlatItem, 'depth' | 'ordered'> & { start?: number };
  /** What a line must start with to continue the previous item. */
  indent?: RegExp;
  delimitedBlock: BlockRule;
}

function readItemBlocks(
  lines: LineCursor,
  { item, indent = /^/, delimitedBlock }: ListSyntax,
  grammar: BlockGrammar,
): Node[] {
  const belongs = (line: string): boolean => indent.test(line) && !item.test(line);
  const blocks: Node[] = [];
  do {
    const line = lines.lineNumber;
    const opening = delimitedBlock.starts.exec(lines.peek() ?? '');
    const delimited = opening && delimitedBlock.read(lines, opening);
    if (delimited) for (const block of [delimited].flat()) blocks.push(block);
    else {
      const source = [lines.take(), ...lines.takeWhile((next) => belongs(next) && continuesParagraph(grammar, next))];
      const joined = source.map((part) => part.trim()).join('\n');
      blocks.push(...asParagraph(grammar.inline(joined, line, lines.state), line));
    }
  } while (belongs(lines.peek() ?? '') && delimitedBlock.starts.test(lines.peek() ?? ''));
  return blocks;
}

export const listRule = (syntax: ListSyntax, grammar: () => BlockGrammar): BlockRule => ({
  starts: syntax.item,
  read(lines, first) {
    const items: FlatItem[] = [];
    for (let marker: RegExpExecArray | null = first; marker; marker = syntax.item.exec(lines.peek() ?? '')) {
      const line = lines.lineNumber;
      lines.lines[lines.index] = marker.input.slice(marker[0].length);
      items.push({ ...syntax.describe(marker), line, children: readItemBlocks(lines, syntax, grammar()) });
    }
    const { start = 1 } = syntax.describe(first);
    return nestItems(items).map((list, index) => (index === 0 && start !== 1 ? { ...list, start } : list));
  },
});

/** Builds a rule for a one-line block. `read` receives the match and the rest of the line as inline nodes. */
export const lineRule = (
  starts: RegExp,
  inline: BlockGrammar['inline'],
  read: (match: RegExpExecArray, content: Node[]) => Node | Node[],
): BlockRule => ({
  starts,
  read(lines, match) {
    const line = lines.lineNumber;
    return read(match, inline(lines.take().slice(match[0].length).trim(), line, lines.state));
  },
});
