/** The blocks that are delimited by indentation: list items, definitions, definition tables and quotations. */
import { MAX_NESTING, type Node } from '../../tree.js';
import { type BlockRule, isBlank, readBlocks } from '../blocks.js';
import { LineCursor } from '../line-cursor.js';
import { type FlatItem, nestItems } from '../lists.js';
import { readInline, readNestedBlocks, stateOf } from './state.js';
import { unwrapParagraph } from './tables.js';

const TAB = ' '.repeat(8);
/** A marker with no space after it starts an item only if the line does not close it, as in `*bold*` and `##code##`. */
const ITEM =
  /^(\s*)([*#]+(?=\s|$)|[-+o](?=\s+\S)|\*(?=[^\s*#][^*]*\s\*)|[*#]*\*(?=[^\s*#][^*]*$)|[*#]*#(?=[^\s*#[][^#]*$))\s*/;
const FIRST_ITEM = /^ {0,4}(?:[*#]+\s|[*#]$|[-+o]\s+\S|\*[^\s*#][^*]*(?:$|\s\*)|#[^\s*#[][^#]*$)/;
const TERM = /^ ?[^\s|].*(?<!(?<!~)~)([:|])\s*$/;

function indentOf(line: string): number {
  return line.slice(0, line.length - line.trimStart().length).replaceAll('\t', TAB).length;
}

const outdent = (line: string, width: number): string =>
  ' '.repeat(Math.max(0, indentOf(line) - width)) + line.trimStart();

/** Returns the distance to the next non-blank line, searching from `ahead` lines on. */
function distanceToNonBlank(lines: LineCursor, ahead = 0): number {
  let distance = ahead;
  while (isBlank(lines.peek(distance) ?? 'end')) distance++;
  return distance;
}

/** Consumes lines while `belongs` is true, including the blank lines between them. */
function takeAcrossBlanks(lines: LineCursor, belongs: (line: string) => boolean): string[] {
  const start = lines.index;
  for (;;) {
    const distance = distanceToNonBlank(lines);
    const next = lines.peek(distance);
    if (next === undefined || !belongs(next)) return lines.lines.slice(start, lines.index);
    lines.index += distance + 1;
  }
}

/** Parses the lines that are indented by at least `minIndent`, after removing the first one's indent from each. */
function readIndentedBlocks(lines: LineCursor, minIndent: number): Node[] {
  const first = lines.lineNumber;
  const width = indentOf(lines.peek(distanceToNonBlank(lines)) ?? '');
  const inside = takeAcrossBlanks(lines, (line) => indentOf(line) >= minIndent).map((line) => outdent(line, width));
  return readNestedBlocks(lines, inside, first);
}

function readItem(lines: LineCursor, [opening, indent = '', markers = '']: RegExpExecArray): FlatItem {
  const line = lines.lineNumber;
  const ownIndent = indentOf(indent);
  const head = lines.take().slice(opening.length);
  const rest = takeAcrossBlanks(lines, (next) => indentOf(next) > ownIndent + (ITEM.test(next) ? 1 : 0));
  // Wrapped lines may have a hanging indent that is deeper than the first line's text.
  const hanging = isBlank(rest[0] ?? '') ? 0 : indentOf(rest[0] ?? '');
  const isDefinition = TERM.test(head) && !ITEM.test(rest[0] ?? '');
  const width = Math.max(ownIndent + markers.length + 1, isDefinition ? 0 : hanging);
  const depth = Math.min(markers.length, MAX_NESTING / 4);
  const inside = new LineCursor(
    [head, ...rest.map((next) => outdent(next, width))],
    lines.state,
    line,
    lines.depth + depth,
  );
  return { depth, ordered: markers.endsWith('#'), line, children: readBlocks(inside, stateOf(lines).grammar) };
}

export const list: BlockRule = {
  starts: FIRST_ITEM,
  read(lines) {
    const items: FlatItem[] = [];
    for (let match = ITEM.exec(lines.peek() ?? ''); match; match = ITEM.exec(lines.peek() ?? '')) {
      items.push(readItem(lines, match));
      const gap = distanceToNonBlank(lines);
      if (FIRST_ITEM.test(lines.peek(gap) ?? '')) lines.index += gap;
    }
    return items.length > 0 ? nestItems(items) : undefined;
  },
};

/** Returns the `:` or `|` that ends a term, or `undefined` if the line is not a term followed by indented lines. */
export function peekTermMarker(lines: LineCursor, ahead = 0): string | undefined {
  const term = lines.peek(ahead) ?? '';
  const marker = FIRST_ITEM.test(term) ? undefined : TERM.exec(term)?.[1];
  const next = marker ? (lines.peek(distanceToNonBlank(lines, ahead + 1)) ?? '') : '';
  return indentOf(next) >= indentOf(term) + 2 ? marker : undefined;
}

const definition = (term: Node[], blocks: Node[]): Node[] => [
  { type: 'definitionTerm', children: term },
  { type: 'definitionDescription', children: blocks },
];

const definitionRow = (term: Node[], blocks: Node[]): Node => ({
  type: 'tableRow',
  children: [
    { type: 'tableCell', header: true, children: term },
    { type: 'tableCell', children: unwrapParagraph(blocks) },
  ],
});

/** `Term:` makes a definition list, and `Term |` a table. */
export const definitions: BlockRule = {
  starts: TERM,
  interrupts: false,
  read(lines) {
    const marker = peekTermMarker(lines);
    if (!marker) return undefined;
    const entries: (Node | Node[])[] = [];
    do {
      lines.takeWhile(isBlank);
      const line = lines.lineNumber;
      const term = readInline(lines, lines.take().trimEnd().slice(0, -1), line);
      entries.push((marker === ':' ? definition : definitionRow)(term, readIndentedBlocks(lines, 2)));
    } while (
      peekTermMarker(lines, distanceToNonBlank(lines)) === marker &&
      !/^[!=>]/.test(lines.peek(distanceToNonBlank(lines)) ?? '')
    );
    return { type: marker === ':' ? 'definitionList' : 'table', children: entries.flat() };
  },
};

export const indentedQuote: BlockRule = {
  starts: /^(?: {2}| ?\t)/,
  read: (lines) => ({ type: 'blockquote', children: readIndentedBlocks(lines, 2) }),
};
