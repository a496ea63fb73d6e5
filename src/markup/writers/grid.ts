import type { ParentNode, TableCell } from '../tree.js';

/** One position in a table's grid. A spanning cell fills its first slot and covers the rest from the left or above. */
export type Slot = { cell: TableCell; content: string; covered?: 'left' | 'above' };

const MAX_SPAN = 100;

/** Returns a table's slots row by row, including one for each position that a spanning cell covers. */
export function gridOf(table: ParentNode, contentOf: (cell: TableCell) => string): Slot[][] {
  const rows = table.children.filter((child) => child.type === 'tableRow');
  const grid: (Slot | undefined)[][] = rows.map(() => []);
  rows.forEach((row, top) => {
    let left = 0;
    for (const cell of row.children.filter((child) => child.type === 'tableCell')) {
      while (grid[top]?.[left]) left++;
      const content = contentOf(cell);
      for (const [rowOffset, slots] of grid.slice(top, top + Math.min(cell.rowSpan ?? 1, MAX_SPAN)).entries()) {
        for (let columnOffset = 0; columnOffset < Math.min(cell.colSpan ?? 1, MAX_SPAN); columnOffset++) {
          slots[left + columnOffset] ??= {
            cell,
            content,
            covered: columnOffset > 0 ? 'left' : rowOffset > 0 ? 'above' : undefined,
          };
        }
      }
    }
  });
  return grid.map((slots) =>
    Array.from(slots, (slot): Slot => slot ?? { cell: { type: 'tableCell', children: [] }, content: '' }),
  );
}
