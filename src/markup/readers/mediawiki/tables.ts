import type { Alignment, Node, ParentNode, TableCell } from '../../tree.js';
import type { BlockRule } from '../blocks.js';
import type { LineCursor } from '../line-cursor.js';
import { parseAttributes } from './html.js';
import { unwrapParagraph } from './inline.js';
import { EMPTY_PLACEHOLDER, stripPlaceholders } from './placeholders.js';

const TABLE_START = /^\s*(?::+\s*)?\{\|/;
const TABLE_END = /^\s*\|\}/;
const LINE_MARKER = /^\s*(\|[-+]?|!)/;
const MAX_SPAN = 1000;

/** The source of a cell or caption, or of stray text, which has no marker. */
interface Entry {
  marker: string;
  attributes: string;
  line: number;
  lines: string[];
}

/** A single pipe ends a cell's attributes. If the text before it is not attributes, it is kept as content. */
function parseEntry(marker: string, source: string, line: number): Entry {
  const pipe = source.indexOf('|');
  const before = source.slice(0, Math.max(0, pipe));
  const hasAttributes = pipe >= 0 && !before.includes('[[') && /=|^\s*(nowrap\s*)?$/.test(stripPlaceholders(before));
  const content = source.slice(hasAttributes ? pipe + 1 : 0);
  return { marker, attributes: hasAttributes ? before : '', line, lines: [EMPTY_PLACEHOLDER + content] };
}

function parseLineEntries(source: string, marker: string, line: number): Entry[] {
  const rest = source.trimStart().slice(marker.length);
  if (marker === '|-') return [{ marker, attributes: rest, line, lines: [] }];
  const cells = marker === '|+' ? [rest] : rest.split(marker === '!' ? /!!|\|\|/ : '||');
  return cells.map((cell) => parseEntry(marker, cell, line));
}

/** Consumes a table's lines. Those of a nested table are added to the cell that contains it. */
function takeEntries(lines: LineCursor): Entry[] {
  const first = lines.lineNumber;
  const entries: Entry[] = [{ marker: '', attributes: '', line: first + 1, lines: [] }];
  let depth = 0;
  for (lines.take(); lines.peek() !== undefined; lines.take()) {
    const source = lines.peek() ?? '';
    if (depth === 0 && TABLE_END.test(source)) {
      lines.lines[lines.index] = EMPTY_PLACEHOLDER + source.replace(TABLE_END, '');
      return entries;
    }
    const marker = depth === 0 ? LINE_MARKER.exec(source)?.[1] : undefined;
    if (marker) for (const entry of parseLineEntries(source, marker, lines.lineNumber)) entries.push(entry);
    else entries.at(-1)?.lines.push(source);
    if (TABLE_START.test(source)) depth++;
    else if (TABLE_END.test(source)) depth--;
  }
  lines.state.warn(first, 'A table is never closed');
  return entries;
}

function alignmentOf(attributes: Map<string, string>): Alignment | undefined {
  const value = /text-align\s*:\s*(\w+)/i.exec(attributes.get('style') ?? '')?.[1] ?? attributes.get('align');
  return (['left', 'center', 'right'] as const).find((side) => side === value?.toLowerCase());
}

function toTableCell(entry: Entry, children: Node[], rowAlignment: Alignment | undefined): TableCell {
  const attributes = parseAttributes(entry.attributes);
  const span = (name: string): number | undefined => {
    const count = Number.parseInt(attributes.get(name) ?? '', 10);
    return count > 1 ? Math.min(count, MAX_SPAN) : undefined;
  };
  return {
    type: 'tableCell',
    line: entry.line,
    ...(entry.marker === '!' && { header: true }),
    align: alignmentOf(attributes) ?? rowAlignment,
    colSpan: span('colspan'),
    rowSpan: span('rowspan'),
    children,
  };
}

/** Builds the table rule. As in a browser, content that is in a table but in no cell is moved before the table. */
export const tableRule = (readBlocks: (lines: LineCursor) => Node[]): BlockRule => ({
  starts: TABLE_START,
  read(lines) {
    const strayBlocks: Node[][] = [];
    const rows: ParentNode[] = [];
    let caption: Node | undefined;
    let row: ParentNode | undefined;
    let rowAlignment: Alignment | undefined;
    for (const entry of takeEntries(lines)) {
      const { marker, line } = entry;
      const blocks = readBlocks(lines.nested(entry.lines, marker === '|-' ? line + 1 : line));
      if (marker === '|' || marker === '!') {
        row ??= { type: 'tableRow', line, children: [] };
        if (row !== rows.at(-1)) rows.push(row);
        row.children.push(toTableCell(entry, unwrapParagraph(blocks), rowAlignment));
      } else if (marker === '|+' && !caption)
        caption = { type: 'tableCaption', line, children: unwrapParagraph(blocks) };
      else strayBlocks.push(blocks);
      if (marker === '|-') [row, rowAlignment] = [undefined, alignmentOf(parseAttributes(entry.attributes))];
    }
    const children = caption ? [caption, ...rows] : rows;
    return strayBlocks.flat().concat(children.length > 0 ? { type: 'table', children } : []);
  },
});
