/** Bullet, enumerated and option lists. */
import type { List, Node } from '../../tree.js';
import type { BlockRule } from '../blocks.js';
import type { LineCursor } from '../line-cursor.js';
import { indentOf, isEmpty, isIndented, matchNext, takeIndented, takeMarkedBlock } from './lines.js';
import { readBody } from './state.js';

const BULLET = /^([-*+•‣⁃])(?: +|$)/;
const ENUMERATOR = /^(?!\([\w#]+\.)(\(?)(\d{1,9}|#|[a-zA-Z]|[ivxlcdm]{2,15}|[IVXLCDM]{2,15})([.)])(?: +|$)/;
const OPTION_ARGUMENT = String.raw`(?:[a-zA-Z][\w-]{0,80}|<[^<>]{1,80}>)`;
const OPTION = String.raw`(?:[-+][a-zA-Z\d](?: ?${OPTION_ARGUMENT})?|(?:--|/)[a-zA-Z\d][\w-]{0,80}(?:[ =]${OPTION_ARGUMENT})?)`;
const OPTIONS = new RegExp(`^(${OPTION}(?:, ${OPTION}){0,9})(?:  +|$)`);
const ROMAN_DIGITS: Record<string, number> = { i: 1, v: 5, x: 10, l: 50, c: 100, d: 500, m: 1000 };

export function buildList(items: Node[], ordered = false): List {
  const hasParagraphs = (item: Node): boolean =>
    'children' in item && item.children.filter(({ type }) => type === 'paragraph').length > 1;
  return { type: 'list', ordered, spread: items.some(hasParagraphs), children: items };
}

export const buildDefinition = (terms: Node[][], blocks: Node[], line: number): Node[] => [
  ...terms.map((children): Node => ({ type: 'definitionTerm', line, children })),
  { type: 'definitionDescription', line, children: blocks },
];

/** An item's text sets its indentation. Lines that are indented less are a mistake, but still belong to the item. */
function readItem(lines: LineCursor, marker: string): Node {
  const line = lines.lineNumber;
  if (lines.peek() === marker) return { type: 'listItem', line, children: readBody(takeMarkedBlock(lines, marker)) };
  const aligned = [lines.take(), ...lines.takeWhile((next) => isEmpty(next) || indentOf(next) >= marker.length)];
  const content = [...aligned.map((one) => one.slice(marker.length)), ...takeIndented(lines)];
  return { type: 'listItem', line, children: readBody(lines.nested(content, line)) };
}

export const bulletList: BlockRule = {
  starts: BULLET,
  read(lines, first) {
    const items: Node[] = [];
    for (
      let marker: RegExpExecArray | null = first;
      marker && marker[1] === first[1];
      marker = matchNext(lines, BULLET)
    )
      items.push(readItem(lines, marker[0]));
    return buildList(items);
  },
};

function romanValue(numeral: string): number {
  const digits = [...numeral.toLowerCase()].map((letter) => ROMAN_DIGITS[letter] ?? 0);
  return digits.reduce((sum, digit, at) => sum + (digit < (digits[at + 1] ?? 0) ? -digit : digit), 0);
}

const letterValue = (letter: string): number => Number.parseInt(letter, 36) - 9;

/** Tried in order on a list's first enumerator: `i` is a Roman numeral, but `c` is a letter. */
const SEQUENCES: { first: RegExp; member: RegExp; ordinal(enumerator: string): number }[] = [
  { first: /^[\d#]/, member: /^\d/, ordinal: Number },
  { first: /^(?:i|[a-z]{2,})$/, member: /^[ivxlcdm]+$/, ordinal: romanValue },
  { first: /^(?:I|[A-Z]{2,})$/, member: /^[IVXLCDM]+$/, ordinal: romanValue },
  { first: /^[a-z]/, member: /^[a-z]$/, ordinal: letterValue },
  { first: /^[A-Z]/, member: /^[A-Z]$/, ordinal: letterValue },
];

/** Text that only starts like an item, as `A. Smith wrote` does, has a second line that is not indented. */
function startsItem(lines: LineCursor): boolean {
  const next = lines.peek(1);
  return !next || isIndented(next) || ENUMERATOR.test(next);
}

export const enumeratedList: BlockRule = {
  starts: ENUMERATOR,
  read(lines, first) {
    const [, prefix, enumerator = '', suffix] = first;
    const sequence = SEQUENCES.find((one) => one.first.test(enumerator));
    if (!sequence || !startsItem(lines)) return undefined;
    const start = enumerator === '#' ? 1 : sequence.ordinal(enumerator);
    const items = [readItem(lines, first[0])];
    for (let marker = matchNext(lines, ENUMERATOR); marker; marker = matchNext(lines, ENUMERATOR)) {
      const value = marker[2] ?? '';
      const isNext = value === '#' || (sequence.member.test(value) && sequence.ordinal(value) === start + items.length);
      if (!isNext || marker[1] !== prefix || marker[3] !== suffix || !startsItem(lines)) break;
      items.push(readItem(lines, marker[0]));
    }
    return { ...buildList(items, true), ...(start !== 1 && { start }) };
  },
};

export const optionList: BlockRule = {
  starts: OPTIONS,
  read(lines, first) {
    const items: Node[][] = [];
    for (let marker: RegExpExecArray | null = first; marker; marker = matchNext(lines, OPTIONS)) {
      const hasDescription = lines.peek() !== marker[0] || isIndented(lines.peek(1) || lines.peek(2));
      if (!hasDescription) break;
      const line = lines.lineNumber;
      const term: Node = { type: 'inlineCode', value: marker[1] ?? '' };
      items.push(buildDefinition([[term]], readBody(takeMarkedBlock(lines, marker[0])), line));
    }
    return items.length > 0 ? { type: 'definitionList', children: items.flat() } : undefined;
  },
};
