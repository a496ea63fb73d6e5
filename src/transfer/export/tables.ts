/** Tables as strict formats want them: rectangular, with cells that never overlap and a cell that starts in each row. */
import type { ParentNode, TableCell } from '../../markup/tree.js';
import { textOf, visit } from '../../markup/walk.js';
import { gridOf } from '../../markup/writers/grid.js';
import { block, tag } from './xml.js';

export interface Place {
  cell: TableCell;
  /** The first column, from 0. */
  left: number;
  across: number;
  /** The rows that the cell takes from this one on. */
  down: number;
  /** The cell started in a row above. */
  isContinued?: boolean;
}

export interface TableLayout {
  caption?: ParentNode;
  /** Each column's share of the width. They add up to 1. */
  shares: number[];
  /** The row to repeat on each page, if there is one. */
  head?: Place[];
  /** At least one row. */
  body: Place[][];
}

const blank = (): TableCell => ({ type: 'tableCell', children: [] });

function placesOf(table: ParentNode): Place[][] {
  const grid = gridOf(table, () => '').filter((slots) => slots.some(({ covered }) => !covered));
  const width = grid.reduce((most, slots) => Math.max(most, slots.length), 1);
  const rows: Place[][] = [];
  for (let top = 0; top < Math.max(1, grid.length); top++) {
    const above = new Map(rows.at(-1)?.map((place) => [place.left, place]));
    const row: Place[] = [];
    for (let left = 0; left < width; left += (row.at(-1) as Place).across) {
      const [over, slot] = [above.get(left), grid[top]?.[left]];
      if (over && over.down > 1) {
        row.push({ ...over, down: over.down - 1, isContinued: true });
        continue;
      }
      const cell = slot && !slot.covered ? slot.cell : blank();
      let [across, down] = [1, 1];
      while (grid[top]?.[left + across]?.cell === cell) across++;
      while (grid[top + down]?.[left]?.cell === cell) down++;
      row.push({ cell, left, across, down });
    }
    rows.push(row);
  }
  return rows;
}

/** A column is as wide as its longest word, and wider by a part of its longest text. */
function sharesOf(rows: Place[][]): number[] {
  const weights: number[] = [];
  for (const { cell, left, across } of rows.flat()) {
    const words = textOf(cell);
    const longest = words.split(/\s/).reduce((most, word) => Math.max(most, word.length), 0);
    const weight = 3 + (Math.min(longest, 24) + Math.min(words.length, 120) / 5) / across;
    for (let column = left; column < left + across; column++) weights[column] = Math.max(weights[column] ?? 0, weight);
  }
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  return weights.map((weight) => weight / total);
}

/** Footnotes and the targets of links can stand in one place only. */
function isRepeatable({ cell, down }: Place): boolean {
  let isUnique = false;
  visit(cell, (node) => {
    isUnique ||= node.type === 'footnoteReference' || 'id' in node;
  });
  return Boolean(cell.header) && down === 1 && !isUnique;
}

export function layOut(table: ParentNode): TableLayout {
  const rows = placesOf(table);
  const head = rows.length > 1 && rows[0]?.every(isRepeatable) ? rows[0] : undefined;
  const caption = table.children.find((child) => child.type === 'tableCaption');
  return { caption, shares: sharesOf(rows), head, body: rows.slice(head ? 1 : 0) };
}

export const startingIn = (row: Place[]): Place[] => row.filter(({ isContinued }) => !isContinued);

/** The `tgroup` of the CALS table model, which DocBook and DITA both use. */
export function calsGroup({ shares, head, body }: TableLayout, contentOf: (cell: TableCell) => string): string {
  const entry = ({ cell, left, across, down }: Place): string =>
    tag('entry', contentOf(cell), {
      ...(across > 1 && { namest: `c${left + 1}`, nameend: `c${left + across}` }),
      morerows: down > 1 ? down - 1 : undefined,
      align: cell.align,
    });
  const row = (places: Place[]): string => block('row', startingIn(places).map(entry).join(''));
  const columns = shares.map((_share, at) => tag('colspec', '', { colname: `c${at + 1}` })).join('');
  const rows = (head ? block('thead', row(head)) : '') + block('tbody', body.map(row).join(''));
  return block('tgroup', columns + rows, { cols: shares.length });
}
