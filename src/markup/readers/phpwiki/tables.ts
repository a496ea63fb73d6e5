/** The four kinds of table that are written with pipes. Each reader parses all the lines that it is given. */
import { type Alignment, type Node, type ParentNode, type TableCell, text } from '../../tree.js';
import type { LineCursor } from '../line-cursor.js';
import { readInline, readNestedBlocks } from './state.js';

const ATTRIBUTE = /\b(\w+)\s*(?:\|\|)?=\s*(?:"([^"]*)"|'([^']*)'|([^\s,]*))/g;
const STARTS_WITH_ATTRIBUTE =
  /^\s*(?:align|valign|style|class|colspan|rowspan|width|height|bgcolor|scope|id|title)\s*=/i;
/**
 * Matches cell separators, and the ranges in which they are ignored: an escape, a link, code or a call. Each range
 * stops at the next opener.
 */
const SEPARATOR_OR_OPAQUE = /~.|\[[^[\]]*\]|\{\{\{(?:(?!\{\{\{).)*?\}\}\}|\{\{[^{}]*\}\}|<<[A-Z][^<>]*>>|\|\|?|!!/g;
const OLD_ALIGNMENTS: Record<string, Alignment> = { '<': 'left', '>': 'right', '^': 'center' };

/** A cell whose lines are still being gathered. */
interface PendingCell {
  cell: TableCell;
  source: string[];
  line: number;
}

/** Parses `key=value` and `key||=value` pairs, with or without quotes. */
export const parseAttributes = (source: string): Map<string, string> =>
  new Map(
    [...source.matchAll(ATTRIBUTE)].map(([, name = '', double, single, bare = '']) => [name, double ?? single ?? bare]),
  );

function splitAt(separators: string[], source: string): string[] {
  const parts: string[] = [];
  let start = 0;
  for (const { 0: found, index } of source.matchAll(SEPARATOR_OR_OPAQUE)) {
    const separator = separators.find((candidate) => found.startsWith(candidate));
    if (!separator) continue;
    parts.push(source.slice(start, index));
    if (separator !== found) parts.push('');
    start = index + found.length;
  }
  return [...parts, source.slice(start)];
}

function createCell(attributes: string, header = false): TableCell {
  const values = parseAttributes(attributes.toLowerCase());
  const align =
    /^(left|center|right)$/.exec(values.get('align') ?? '') ?? /text-align: *(left|center|right)/.exec(attributes);
  const [colSpan = 1, rowSpan = 1] = ['colspan', 'rowspan'].map((name) => Number.parseInt(values.get(name) ?? '1', 10));
  return {
    type: 'tableCell',
    ...(header && { header }),
    ...(align && { align: align[1] as Alignment }),
    ...(colSpan > 1 && { colSpan }),
    ...(rowSpan > 1 && { rowSpan }),
    children: [],
  };
}

/** Returns the inline content of a lone paragraph, or otherwise the blocks unchanged. */
export function unwrapParagraph(blocks: Node[]): Node[] {
  const [only, second] = blocks;
  return only?.type === 'paragraph' && !second ? only.children : blocks;
}

function buildTable(lines: LineCursor, rows: PendingCell[][], captions: Node[] = []): Node {
  const readCell = ({ cell, source: [head = '', ...rest], line }: PendingCell): Node => ({
    ...cell,
    children:
      rest.length > 0
        ? unwrapParagraph(readNestedBlocks(lines, [head.trim(), ...rest], line))
        : readInline(lines, head, line),
  });
  const children = rows
    .filter((row) => row.length > 0)
    .map((row): Node => ({ type: 'tableRow', line: row[0]?.line, children: row.map(readCell) }));
  return { type: 'table', children: [...captions, ...children] };
}

const splitRow = (row: string): string[] => splitAt(['|'], row.trim().replace(/^\|/, ''));

/** `|=Head|Cell|`. */
export function readCreoleTable(lines: LineCursor): Node {
  const rows = lines.lines.map((row, index) => {
    const cells = splitRow(row);
    if (cells.at(-1) === '') cells.pop();
    return cells.map((source) => ({
      cell: createCell('', source.startsWith('=')),
      source: [source.replace(/^=/, '')],
      line: lines.firstLine + index,
    }));
  });
  return buildTable(lines, rows);
}

/** Each extra pipe spans a column and each `v` a row; `<`, `>` and `^` align. */
export function readOldStyleTable(lines: LineCursor, caption?: string): Node {
  const rows = lines.lines.map((row, index) => {
    const cells: PendingCell[] = [];
    let pipes = 0;
    for (const source of splitRow(row)) {
      pipes++;
      if (source === '') continue;
      const [markers = '', down = '', side = ''] = /^(v*)([<>^]?)/.exec(source) ?? [];
      const cell = createCell(`colspan=${pipes} rowspan=${down.length + 1} align=${OLD_ALIGNMENTS[side]}`);
      cells.push({ cell, source: [source.slice(markers.length)], line: lines.firstLine + index });
      pipes = 0;
    }
    return cells;
  });
  return buildTable(lines, rows, caption ? [{ type: 'tableCaption', children: [text(caption)] }] : []);
}

/** Adds a line to the row's last cell. Text before the first cell gets a cell of its own. */
function appendToLastCell(row: PendingCell[], source: string, line: number): void {
  const last = row.at(-1);
  if (last) last.source.push(source);
  else if (source.trim()) row.push({ cell: createCell(''), source: [source], line });
}

/** `-` starts a row, `|` a cell, and `|*` a cell with attributes. A `*` line at the top styles the table. */
export function readRichTable(lines: LineCursor): Node {
  let row: PendingCell[] = [];
  const rows = [row];
  for (const [index, source] of lines.lines.entries()) {
    const line = lines.firstLine + index;
    if (source.startsWith('-')) {
      row = [];
      rows.push(row);
    } else if (source.startsWith('|*')) row.push({ cell: createCell(source), source: [''], line });
    else if (source.startsWith('|')) row.push({ cell: createCell(''), source: [source.slice(1)], line });
    else if (!(source.startsWith('*') && rows.length === 1 && row.length === 0)) appendToLastCell(row, source, line);
  }
  return buildTable(lines, rows);
}

function parseMediaWikiCell(source: string, header: boolean, line: number): PendingCell {
  const [attributes = '', ...content] = splitAt(['|'], source);
  return content.length > 0 && (STARTS_WITH_ATTRIBUTE.test(attributes) || attributes.trim() === '')
    ? { cell: createCell(attributes, header), source: [content.join('|')], line }
    : { cell: createCell('', header), source: [source], line };
}

const INNER_OPENING = /^\s*(?:\{\||\{\{\{\s*$|<(?:verbatim|pre)>\s*$)/;
const INNER_CLOSING = /^\s*(?:\|\}|\}\}\}|<\/(?:verbatim|pre)>)/;

/** Returns 1 if a line opens a table or a code block, -1 if it closes one, and otherwise 0. */
export const nestingChange = (line: string): number =>
  Number(INNER_OPENING.test(line)) - Number(INNER_CLOSING.test(line));

/** Parses the lines between `{|` and `|}`. */
export function readMediaWikiTable(lines: LineCursor): Node {
  let row: PendingCell[] = [];
  const rows = [row];
  const caption: ParentNode = { type: 'tableCaption', children: [] };
  let open = 0;
  for (const [index, source] of lines.lines.entries()) {
    const line = lines.firstLine + index;
    const [opening = '', marker] = (open === 0 && /^\s*(\|[-+]?|!)/.exec(source)) || [];
    const rest = source.slice(opening.length);
    if (marker === '|-') {
      row = [];
      rows.push(row);
    } else if (marker === '|+') {
      const [captionSource = ''] = parseMediaWikiCell(rest, false, line).source;
      for (const node of readInline(lines, captionSource, line)) caption.children.push(node);
    } else if (marker) {
      for (const cell of splitAt(marker === '!' ? ['||', '!!'] : ['||'], rest))
        row.push(parseMediaWikiCell(cell, marker === '!', line));
    } else appendToLastCell(row, source, line);
    open = Math.max(0, open + nestingChange(source));
  }
  return buildTable(lines, rows, caption.children.length > 0 ? [caption] : []);
}
