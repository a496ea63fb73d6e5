/** Blocks between two marks that need not stand on lines of their own, and the lists whose items may hold them. */
import type { Node } from '../tree.js';
import { type BlockGrammar, type BlockRule, continues, isBlank, type Lines, readBlocks } from './blocks.js';
import { asParagraph, type FlatItem, nestItems } from './lists.js';

export interface Enclosure {
  /** Its flags hold for the whole rule. */
  opening: RegExp;
  closing(opening: RegExpExecArray): RegExp;
  read(inside: Lines, opening: RegExpExecArray): Node[];
}

/** Leaves a part of the line here to be read as if it were the whole. */
function leave(lines: Lines, rest: string): void {
  if (isBlank(rest)) lines.take();
  else lines.lines[lines.at] = rest;
}

function takeInside(lines: Lines, opening: RegExpExecArray, closing: RegExp): Lines {
  const openedAt = lines.number;
  leave(lines, opening.input.slice(opening.index + opening[0].length));
  const first = lines.number;
  const inside = lines.takeWhile((line) => !closing.test(line));
  const end = closing.exec(lines.peek() ?? '');
  if (end) {
    const last = end.input.slice(0, end.index);
    if (!isBlank(last)) inside.push(last);
    leave(lines, end.input.slice(end.index + end[0].length).trimStart());
  } else lines.reading.warn(openedAt, `${opening[0]} is never closed`);
  return lines.inner(inside, first);
}

/** The opening mark starts a line or ends one. Elsewhere it is left to the inline rules. */
export function enclosureRule({ opening, closing, read }: Enclosure, grammar: () => BlockGrammar): BlockRule {
  const mark = `(?:${opening.source})`;
  return {
    starts: new RegExp(`^\\s*${mark}|^(?:(?!${mark}).){1,300}${mark}\\s*$`, opening.flags),
    read(lines) {
      const match = opening.exec(lines.peek() ?? '');
      if (!match) return undefined;
      const lead = readBlocks(lines.inner([match.input.slice(0, match.index)], lines.number), grammar());
      return [...lead, ...read(takeInside(lines, match, closing(match)), match)];
    },
  };
}

export interface ListSyntax {
  /** The mark of an item, with the blanks after it. */
  item: RegExp;
  describe(mark: RegExpExecArray): Pick<FlatItem, 'depth' | 'ordered'> & { start?: number };
  /** What a line must start with to go on with the item before it. */
  indent?: RegExp;
  enclosure: BlockRule;
}

function itemBlocks(lines: Lines, { item, indent = /^/, enclosure }: ListSyntax, grammar: BlockGrammar): Node[] {
  const belongs = (line: string): boolean => indent.test(line) && !item.test(line);
  const blocks: Node[] = [];
  do {
    const line = lines.number;
    const opening = enclosure.starts.exec(lines.peek() ?? '');
    const enclosed = opening && enclosure.read(lines, opening);
    if (enclosed) for (const block of [enclosed].flat()) blocks.push(block);
    else {
      const source = [lines.take(), ...lines.takeWhile((next) => belongs(next) && continues(grammar, next))];
      const joined = source.map((one) => one.trim()).join('\n');
      blocks.push(...asParagraph(grammar.inline(joined, line, lines.reading), line));
    }
  } while (belongs(lines.peek() ?? '') && enclosure.starts.test(lines.peek() ?? ''));
  return blocks;
}

export const listRule = (syntax: ListSyntax, grammar: () => BlockGrammar): BlockRule => ({
  starts: syntax.item,
  read(lines, first) {
    const items: FlatItem[] = [];
    for (let mark: RegExpExecArray | null = first; mark; mark = syntax.item.exec(lines.peek() ?? '')) {
      const line = lines.number;
      lines.lines[lines.at] = mark.input.slice(mark[0].length);
      items.push({ ...syntax.describe(mark), line, children: itemBlocks(lines, syntax, grammar()) });
    }
    const { start = 1 } = syntax.describe(first);
    return nestItems(items).map((list, at) => (at === 0 && start !== 1 ? { ...list, start } : list));
  },
});

/** A block that is one line. `read` gets the match and the rest of the line as inline nodes. */
export const lineRule = (
  starts: RegExp,
  inline: BlockGrammar['inline'],
  read: (match: RegExpExecArray, content: Node[]) => Node | Node[],
): BlockRule => ({
  starts,
  read(lines, match) {
    const line = lines.number;
    return read(match, inline(lines.take().slice(match[0].length).trim(), line, lines.reading));
  },
});
