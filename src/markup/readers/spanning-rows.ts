import type { Node, TableCell } from '../tree.js';

/** The rows of a table in which an empty cell widens the one before it, and a mark lengthens the one above. */
export class SpanningRows {
  readonly rows: Node[] = [];
  /** The cell that covers each column of the last row. */
  private above: TableCell[] = [];

  constructor(private readonly downMark: string) {}

  add<Written extends { source: string }>(line: number, row: Written[], read: (written: Written) => TableCell): void {
    const children: TableCell[] = [];
    const columns: TableCell[] = [];
    for (const written of row) {
      const left = columns.at(-1);
      const upper = this.above[columns.length];
      if (written.source === '' && left) {
        if (left === children.at(-1)) left.colSpan = (left.colSpan ?? 1) + 1;
        columns.push(left);
      } else if (written.source.trim() === this.downMark && upper) {
        if (upper !== left) upper.rowSpan = (upper.rowSpan ?? 1) + 1;
        columns.push(upper);
      } else {
        const cell = read(written);
        children.push(cell);
        columns.push(cell);
      }
    }
    this.rows.push({ type: 'tableRow', line, children });
    this.above = columns;
  }
}
