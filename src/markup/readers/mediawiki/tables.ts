import type { Alignment, Node, ParentNode, TableCell } from '../../tree.js';
import type { BlockRule, Lines } from '../blocks.js';
import { attributesIn } from './html.js';
import { unwrapped } from './inline.js';
import { EMPTY_SEAL, withoutSeals } from './seals.js';

const TABLE_START = /^\s*(?::+\s*)?\{\|/;
const TABLE_END = /^\s*\|\}/;
const LINE_MARK = /^\s*(\|[-+]?|!)/;
const MAX_SPAN = 1000;

/** The source of a cell or caption, or of stray text, which has no mark. */
interface Entry {
  mark: string;
  attributes: string;
  line: number;
  lines: string[];
}

/** A single bar ends a cell's attributes. Words before it that are no attributes are kept as content. */
function entryFor(mark: string, source: string, line: number): Entry {
  const bar = source.indexOf('|');
  const before = source.slice(0, Math.max(0, bar));
  const hasAttributes = bar >= 0 && !before.includes('[[') && /=|^\s*(nowrap\s*)?$/.test(withoutSeals(before));
  const content = source.slice(hasAttributes ? bar + 1 : 0);
  return { mark, attributes: hasAttributes ? before : '', line, lines: [EMPTY_SEAL + content] };
}

function entriesOn(source: string, mark: string, line: number): Entry[] {
  const rest = source.trimStart().slice(mark.length);
  if (mark === '|-') return [{ mark, attributes: rest, line, lines: [] }];
  const cells = mark === '|+' ? [rest] : rest.split(mark === '!' ? /!!|\|\|/ : '||');
  return cells.map((cell) => entryFor(mark, cell, line));
}

/** Takes a table's lines. Those of an inner table go to the cell that holds it. */
function takeEntries(lines: Lines): Entry[] {
  const first = lines.number;
  const entries: Entry[] = [{ mark: '', attributes: '', line: first + 1, lines: [] }];
  let depth = 0;
  for (lines.take(); lines.peek() !== undefined; lines.take()) {
    const source = lines.peek() ?? '';
    if (depth === 0 && TABLE_END.test(source)) {
      lines.lines[lines.at] = EMPTY_SEAL + source.replace(TABLE_END, '');
      return entries;
    }
    const mark = depth === 0 ? LINE_MARK.exec(source)?.[1] : undefined;
    if (mark) for (const entry of entriesOn(source, mark, lines.number)) entries.push(entry);
    else entries.at(-1)?.lines.push(source);
    if (TABLE_START.test(source)) depth++;
    else if (TABLE_END.test(source)) depth--;
  }
  lines.reading.warn(first, 'A table is never closed');
  return entries;
}

function alignmentIn(attributes: Map<string, string>): Alignment | undefined {
  const written = /text-align\s*:\s*(\w+)/i.exec(attributes.get('style') ?? '')?.[1] ?? attributes.get('align');
  return (['left', 'center', 'right'] as const).find((side) => side === written?.toLowerCase());
}

function cellFor(entry: Entry, children: Node[], rowAlignment: Alignment | undefined): TableCell {
  const attributes = attributesIn(entry.attributes);
  const span = (name: string): number | undefined => {
    const count = Number.parseInt(attributes.get(name) ?? '', 10);
    return count > 1 ? Math.min(count, MAX_SPAN) : undefined;
  };
  return {
    type: 'tableCell',
    line: entry.line,
    ...(entry.mark === '!' && { header: true }),
    align: alignmentIn(attributes) ?? rowAlignment,
    colSpan: span('colspan'),
    rowSpan: span('rowspan'),
    children,
  };
}

/** As in a browser, what stands in a table but in no cell comes before it. */
export const tableRule = (readBlocks: (lines: Lines) => Node[]): BlockRule => ({
  starts: TABLE_START,
  read(lines) {
    const strays: Node[][] = [];
    const rows: ParentNode[] = [];
    let caption: Node | undefined;
    let row: ParentNode | undefined;
    let rowAlignment: Alignment | undefined;
    for (const entry of takeEntries(lines)) {
      const { mark, line } = entry;
      const blocks = readBlocks(lines.inner(entry.lines, mark === '|-' ? line + 1 : line));
      if (mark === '|' || mark === '!') {
        row ??= { type: 'tableRow', line, children: [] };
        if (row !== rows.at(-1)) rows.push(row);
        row.children.push(cellFor(entry, unwrapped(blocks), rowAlignment));
      } else if (mark === '|+' && !caption) caption = { type: 'tableCaption', line, children: unwrapped(blocks) };
      else strays.push(blocks);
      if (mark === '|-') [row, rowAlignment] = [undefined, alignmentIn(attributesIn(entry.attributes))];
    }
    const children = caption ? [caption, ...rows] : rows;
    return strays.flat().concat(children.length > 0 ? { type: 'table', children } : []);
  },
});
