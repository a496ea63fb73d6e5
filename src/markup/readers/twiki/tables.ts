import type { Alignment, Node, TableCell } from '../../tree.js';
import type { BlockRule, Lines } from '../blocks.js';
import { INLINE } from './inline.js';

const ROW = /^\s*\|.*[|\\]\s*$/;
const HEADER = /^\*(.+)\*$/s;

/** A backslash at the end of a line joins the next to it. */
function takeRow(lines: Lines): string {
  const parts: string[] = [];
  let line = lines.take();
  for (; line.endsWith('\\'); line = lines.take().trimStart()) parts.push(line.slice(0, -1).trimEnd());
  return [...parts, line].join(' ').trim();
}

/** Two or more blanks push the content away from that side. */
function alignmentOf(source: string): Alignment | undefined {
  if (!source.startsWith('  ') || source.trim() === '') return undefined;
  return source.endsWith('  ') ? 'center' : 'right';
}

function readCell(source: string, line: number, { reading }: Lines): TableCell {
  const title = HEADER.exec(source.trim())?.[1];
  const header = title !== undefined && !/\S\*\s/.test(title);
  return {
    type: 'tableCell',
    header: header || undefined,
    align: alignmentOf(source),
    children: INLINE.read((header ? title : source).trim(), line, reading),
  };
}

/** `||` widens the cell before it, and `^` lengthens the one above. Gives the cell that fills each column. */
function readRow(lines: Lines, above: TableCell[], cells: Node[]): TableCell[] {
  const line = lines.number;
  const sources = takeRow(lines).slice(1).replace(/\|$/, '').split('|');
  const columns: TableCell[] = [];
  for (const source of sources) {
    const left = columns.at(-1);
    const upper = above[columns.length];
    if (source === '' && left) {
      if (left === cells.at(-1)) left.colSpan = (left.colSpan ?? 1) + 1;
      columns.push(left);
    } else if (source.trim() === '^' && upper) {
      if (upper !== left) upper.rowSpan = (upper.rowSpan ?? 1) + 1;
      columns.push(upper);
    } else {
      const cell = readCell(source, line, lines);
      cells.push(cell);
      columns.push(cell);
    }
  }
  return columns;
}

export const table: BlockRule = {
  starts: ROW,
  read(lines) {
    const rows: Node[] = [];
    for (let columns: TableCell[] = []; ROW.test(lines.peek() ?? ''); ) {
      const children: Node[] = [];
      rows.push({ type: 'tableRow', line: lines.number, children });
      columns = readRow(lines, columns, children);
    }
    return { type: 'table', children: rows };
  },
};
