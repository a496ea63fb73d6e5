/** Normalises tables for strict formats: rectangular, no overlapping cells, and a cell that starts in each row. */
import type { ParentNode, TableCell } from '../../markup/tree.js';
import { textOf, visit } from '../../markup/walk.js';
import { gridOf } from '../../markup/writers/grid.js';
import { blockTag, tag } from './xml.js';

export interface PlacedCell {
  cell: TableCell;
  /** The first column, from 0. */
  column: number;
  colSpan: number;
  /** The number of rows that the cell spans, counted from the current row. */
  rowSpan: number;
  /** The cell started in a row above. */
  isContinued?: boolean;
}

export interface TableLayout {
  caption?: ParentNode;
  /** Each column's fraction of the width. They add up to 1. */
  columnFractions: number[];
  /** The row to repeat on each page, if there is one. */
  head?: PlacedCell[];
  /** At least one row. */
  body: PlacedCell[][];
}

const emptyCell = (): TableCell => ({ type: 'tableCell', children: [] });

function placeCells(table: ParentNode): PlacedCell[][] {
  const grid = gridOf(table, () => '').filter((slots) => slots.some(({ covered }) => !covered));
  const width = grid.reduce((max, slots) => Math.max(max, slots.length), 1);
  const rows: PlacedCell[][] = [];
  for (let rowIndex = 0; rowIndex < Math.max(1, grid.length); rowIndex++) {
    const above = new Map(rows.at(-1)?.map((placed) => [placed.column, placed]));
    const row: PlacedCell[] = [];
    for (let column = 0; column < width; column += (row.at(-1) as PlacedCell).colSpan) {
      const [cellAbove, slot] = [above.get(column), grid[rowIndex]?.[column]];
      if (cellAbove && cellAbove.rowSpan > 1) {
        row.push({ ...cellAbove, rowSpan: cellAbove.rowSpan - 1, isContinued: true });
        continue;
      }
      const cell = slot && !slot.covered ? slot.cell : emptyCell();
      let [colSpan, rowSpan] = [1, 1];
      while (grid[rowIndex]?.[column + colSpan]?.cell === cell) colSpan++;
      while (grid[rowIndex + rowSpan]?.[column]?.cell === cell) rowSpan++;
      row.push({ cell, column, colSpan, rowSpan });
    }
    rows.push(row);
  }
  return rows;
}

/** A column is as wide as its longest word, and wider by a part of its longest text. */
function columnFractionsOf(rows: PlacedCell[][]): number[] {
  const weights: number[] = [];
  for (const { cell, column, colSpan } of rows.flat()) {
    const text = textOf(cell);
    const longest = text.split(/\s/).reduce((max, word) => Math.max(max, word.length), 0);
    const weight = 3 + (Math.min(longest, 24) + Math.min(text.length, 120) / 5) / colSpan;
    for (let index = column; index < column + colSpan; index++) weights[index] = Math.max(weights[index] ?? 0, weight);
  }
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  return weights.map((weight) => weight / total);
}

/** Whether a header cell can repeat on each page. Footnotes and link targets may occur only once. */
function isRepeatable({ cell, rowSpan }: PlacedCell): boolean {
  let hasUniqueContent = false;
  visit(cell, (node) => {
    hasUniqueContent ||= node.type === 'footnoteReference' || 'id' in node;
  });
  return Boolean(cell.header) && rowSpan === 1 && !hasUniqueContent;
}

export function layOutTable(table: ParentNode): TableLayout {
  const rows = placeCells(table);
  const head = rows.length > 1 && rows[0]?.every(isRepeatable) ? rows[0] : undefined;
  const caption = table.children.find((child) => child.type === 'tableCaption');
  return { caption, columnFractions: columnFractionsOf(rows), head, body: rows.slice(head ? 1 : 0) };
}

export const cellsStartingIn = (row: PlacedCell[]): PlacedCell[] => row.filter(({ isContinued }) => !isContinued);

/** Returns the `tgroup` of the CALS table model, which DocBook and DITA both use. */
export function renderCalsGroup(
  { columnFractions, head, body }: TableLayout,
  contentOf: (cell: TableCell) => string,
): string {
  const entry = ({ cell, column, colSpan, rowSpan }: PlacedCell): string =>
    tag('entry', contentOf(cell), {
      ...(colSpan > 1 && { namest: `c${column + 1}`, nameend: `c${column + colSpan}` }),
      morerows: rowSpan > 1 ? rowSpan - 1 : undefined,
      align: cell.align,
    });
  const row = (cells: PlacedCell[]): string => blockTag('row', cellsStartingIn(cells).map(entry).join(''));
  const columns = columnFractions.map((_fraction, index) => tag('colspec', '', { colname: `c${index + 1}` })).join('');
  const rows = (head ? blockTag('thead', row(head)) : '') + blockTag('tbody', body.map(row).join(''));
  return blockTag('tgroup', columns + rows, { cols: columnFractions.length });
}
