import type { Alignment, TableCell } from '../../tree.js';
import type { BlockRule } from '../blocks.js';
import type { LineCursor } from '../line-cursor.js';
import { SpanningRows } from '../spanning-rows.js';
import { INLINE } from './inline.js';

const ROW = /^\s*\|.*[|\\]\s*$/;
const HEADER = /^\*(.+)\*$/s;

/** A backslash at the end of a line joins the next to it. */
function takeRow(lines: LineCursor): string {
  const parts: string[] = [];
  let line = lines.take();
  for (; line.endsWith('\\'); line = lines.take().trimStart()) parts.push(line.slice(0, -1).trimEnd());
  return [...parts, line].join(' ').trim();
}

/** Two or more leading spaces align the content right; on both sides, they centre it. */
function alignmentOf(source: string): Alignment | undefined {
  if (!source.startsWith('  ') || source.trim() === '') return undefined;
  return source.endsWith('  ') ? 'center' : 'right';
}

function readCell(source: string, line: number, { state }: LineCursor): TableCell {
  const title = HEADER.exec(source.trim())?.[1];
  const header = title !== undefined && !/\S\*\s/.test(title);
  return {
    type: 'tableCell',
    header: header || undefined,
    align: alignmentOf(source),
    children: INLINE.read((header ? title : source).trim(), line, state),
  };
}

export const table: BlockRule = {
  starts: ROW,
  read(lines) {
    const grid = new SpanningRows('^');
    while (ROW.test(lines.peek() ?? '')) {
      const line = lines.lineNumber;
      const sources = takeRow(lines).slice(1).replace(/\|$/, '').split('|');
      const row = sources.map((source) => ({ source }));
      grid.add(line, row, ({ source }) => readCell(source, line, lines));
    }
    return { type: 'table', children: grid.rows };
  },
};
