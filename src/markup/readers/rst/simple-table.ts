import type { Node } from '../../tree.js';
import type { BlockRule } from '../blocks.js';
import type { LineCursor } from '../line-cursor.js';
import { toColumns } from './lines.js';
import { buildCell, buildMalformedTable, readCellBlocks } from './tables.js';

const BORDER = /^=[= ]*$/;
/** Ends a row, and joins the columns that one run of dashes covers. */
const SPAN_LINE = /^-[- ]*$/;

interface Row {
  line: number;
  content: string[][];
  /** The column at which each cell starts. */
  starts: number[];
  header: boolean;
}

const startsOf = (border: string): number[] => [...border.matchAll(/[-=]+/g)].map(({ index }) => index);

/** Returns the distances to the borders after the top one: the bottom one, perhaps after that of the header. */
function findBorders(lines: LineCursor): number[] {
  const borders: number[] = [];
  for (let ahead = 1; borders.length < 2 && lines.peek(ahead) !== undefined; ahead++) {
    if (!BORDER.test(lines.peek(ahead) ?? '')) continue;
    borders.push(ahead);
    if (!lines.peek(ahead + 1)) break;
  }
  return borders;
}

/** A line whose first column is blank continues the row above. */
function splitRows(source: string[], firstLine: number, starts: number[], headEnd: number): Row[] {
  const rows: Row[] = [];
  let row: Row | undefined;
  source.forEach((line, at) => {
    const columns = toColumns(line);
    if (BORDER.test(line) || (SPAN_LINE.test(line) && line.length > (starts[1] ?? 0) && line.includes('--'))) {
      if (row) row.starts = startsOf(line);
      row = undefined;
    } else if (row && columns.slice(0, starts[1]).join('').trim() === '') row.content.push(columns);
    else if (line) {
      row = { line: firstLine + at, content: [columns], starts, header: at < headEnd };
      rows.push(row);
    }
  });
  return rows;
}

export const simpleTable: BlockRule = {
  starts: /^=+ +=[= ]*$/,
  read(lines, [top]) {
    const borders = findBorders(lines);
    const bottom = borders.at(-1);
    if (bottom === undefined) return undefined;
    const line = lines.lineNumber;
    const source = Array.from({ length: bottom + 1 }, () => lines.take());
    const starts = startsOf(top);
    const rows = splitRows(source, line, starts, borders.length > 1 ? (borders[0] ?? 0) : 0);
    // Many columns over many short lines would make a table far larger than its source.
    const size = rows.reduce((sum, row) => sum + row.content.length * row.starts.length, 0);
    if (size > source.join('\n').length) return buildMalformedTable(lines, source, line);
    const columnAt = new Map(starts.map((start, column) => [start, column]));
    const readRow = (row: Row): Node[] =>
      row.starts.map((left, at) => {
        const right = row.starts[at + 1];
        const [first, next] = [columnAt.get(left), right === undefined ? starts.length : columnAt.get(right)];
        const colSpan = first === undefined || next === undefined ? 1 : next - first;
        return buildCell(readCellBlocks(lines, row.content, row.line, left, right), { header: row.header, colSpan });
      });
    return {
      type: 'table',
      children: rows.map((row) => ({ type: 'tableRow', line: row.line, children: readRow(row) })),
    };
  },
};
