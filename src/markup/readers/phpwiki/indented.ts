/** The blocks whose content is told by its indent: list items, definitions, definition tables and quotations. */
import { MAX_NESTING, type Node } from '../../tree.js';
import { type BlockRule, isBlank, Lines, readBlocks } from '../blocks.js';
import { type FlatItem, nestItems } from '../lists.js';
import { blocksIn, inlineIn, pageOf } from './reading.js';
import { cellContent } from './tables.js';

const TAB = ' '.repeat(8);
/** Without a blank after it, a mark starts an item only if the line does not close it, as `*bold*` and `##code##` do. */
const ITEM =
  /^(\s*)([*#]+(?=\s|$)|[-+o](?=\s+\S)|\*(?=[^\s*#][^*]*\s\*)|[*#]*\*(?=[^\s*#][^*]*$)|[*#]*#(?=[^\s*#[][^#]*$))\s*/;
const FIRST_ITEM = /^ {0,4}(?:[*#]+\s|[*#]$|[-+o]\s+\S|\*[^\s*#][^*]*(?:$|\s\*)|#[^\s*#[][^#]*$)/;
const TERM = /^ ?[^\s|].*(?<!(?<!~)~)([:|])\s*$/;

function indentOf(line: string): number {
  return line.slice(0, line.length - line.trimStart().length).replaceAll('\t', TAB).length;
}

const outdent = (line: string, width: number): string =>
  ' '.repeat(Math.max(0, indentOf(line) - width)) + line.trimStart();

/** How many lines ahead the next one with text is, looking from `ahead` on. */
function nextFilled(lines: Lines, ahead = 0): number {
  let distance = ahead;
  while (isBlank(lines.peek(distance) ?? 'end')) distance++;
  return distance;
}

/** Takes the lines that belong, and the blank ones between them. */
function takeBelonging(lines: Lines, belongs: (line: string) => boolean): string[] {
  const start = lines.at;
  for (;;) {
    const distance = nextFilled(lines);
    const next = lines.peek(distance);
    if (next === undefined || !belongs(next)) return lines.lines.slice(start, lines.at);
    lines.at += distance + 1;
  }
}

/** Reads the lines that are indented by at least `least`, with the indent of the first taken off them. */
function indentedBlocks(lines: Lines, least: number): Node[] {
  const first = lines.number;
  const width = indentOf(lines.peek(nextFilled(lines)) ?? '');
  const inside = takeBelonging(lines, (line) => indentOf(line) >= least).map((line) => outdent(line, width));
  return blocksIn(lines, inside, first);
}

function item(lines: Lines, [opening, blanks = '', marks = '']: RegExpExecArray): FlatItem {
  const line = lines.number;
  const own = indentOf(blanks);
  const head = lines.take().slice(opening.length);
  const rest = takeBelonging(lines, (next) => indentOf(next) > own + (ITEM.test(next) ? 1 : 0));
  // Lines that are only wrapped may hang further in than the text of the first.
  const hanging = isBlank(rest[0] ?? '') ? 0 : indentOf(rest[0] ?? '');
  const isDefinition = TERM.test(head) && !ITEM.test(rest[0] ?? '');
  const width = Math.max(own + marks.length + 1, isDefinition ? 0 : hanging);
  const depth = Math.min(marks.length, MAX_NESTING / 4);
  const inside = new Lines(
    [head, ...rest.map((next) => outdent(next, width))],
    lines.reading,
    line,
    lines.depth + depth,
  );
  return { depth, ordered: marks.endsWith('#'), line, children: readBlocks(inside, pageOf(lines).grammar) };
}

export const list: BlockRule = {
  starts: FIRST_ITEM,
  read(lines) {
    const items: FlatItem[] = [];
    for (let match = ITEM.exec(lines.peek() ?? ''); match; match = ITEM.exec(lines.peek() ?? '')) {
      items.push(item(lines, match));
      const gap = nextFilled(lines);
      if (FIRST_ITEM.test(lines.peek(gap) ?? '')) lines.at += gap;
    }
    return items.length > 0 ? nestItems(items) : undefined;
  },
};

/** The sign that ends a term, `:` or `|`, if the line is one: indented lines must follow it. */
export function termSign(lines: Lines, ahead = 0): string | undefined {
  const term = lines.peek(ahead) ?? '';
  const sign = FIRST_ITEM.test(term) ? undefined : TERM.exec(term)?.[1];
  const next = sign ? (lines.peek(nextFilled(lines, ahead + 1)) ?? '') : '';
  return indentOf(next) >= indentOf(term) + 2 ? sign : undefined;
}

const definition = (term: Node[], blocks: Node[]): Node[] => [
  { type: 'definitionTerm', children: term },
  { type: 'definitionDescription', children: blocks },
];

const definitionRow = (term: Node[], blocks: Node[]): Node => ({
  type: 'tableRow',
  children: [
    { type: 'tableCell', header: true, children: term },
    { type: 'tableCell', children: cellContent(blocks) },
  ],
});

/** `Term:` makes a definition list, and `Term |` a table. */
export const definitions: BlockRule = {
  starts: TERM,
  interrupts: false,
  read(lines) {
    const sign = termSign(lines);
    if (!sign) return undefined;
    const entries: (Node | Node[])[] = [];
    do {
      lines.takeWhile(isBlank);
      const line = lines.number;
      const term = inlineIn(lines, lines.take().trimEnd().slice(0, -1), line);
      entries.push((sign === ':' ? definition : definitionRow)(term, indentedBlocks(lines, 2)));
    } while (termSign(lines, nextFilled(lines)) === sign && !/^[!=>]/.test(lines.peek(nextFilled(lines)) ?? ''));
    return { type: sign === ':' ? 'definitionList' : 'table', children: entries.flat() };
  },
};

export const indentedQuote: BlockRule = {
  starts: /^(?: {2}| ?\t)/,
  read: (lines) => ({ type: 'blockquote', children: indentedBlocks(lines, 2) }),
};
