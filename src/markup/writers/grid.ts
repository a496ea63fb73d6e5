import type { ParentNode, TableCell } from '../tree.js';
import type { Slot } from './dialect.js';

const MAX_SPAN = 100;

/** Lays a table's cells out row by row, with a slot for each place that a spanning cell covers. */
export function gridOf(table: ParentNode, contentOf: (cell: TableCell) => string): Slot[][] {
  const rows = table.children.filter((child) => child.type === 'tableRow');
  const grid: (Slot | undefined)[][] = rows.map(() => []);
  rows.forEach((row, top) => {
    let left = 0;
    for (const cell of row.children.filter((child) => child.type === 'tableCell')) {
      while (grid[top]?.[left]) left++;
      const content = contentOf(cell);
      for (const [down, slots] of grid.slice(top, top + Math.min(cell.rowSpan ?? 1, MAX_SPAN)).entries()) {
        for (let across = 0; across < Math.min(cell.colSpan ?? 1, MAX_SPAN); across++) {
          slots[left + across] ??= { cell, content, covered: across > 0 ? 'left' : down > 0 ? 'above' : undefined };
        }
      }
    }
  });
  return grid.map((slots) =>
    Array.from(slots, (slot): Slot => slot ?? { cell: { type: 'tableCell', children: [] }, content: '' }),
  );
}
