import type { Node, TableCell } from '../tree.js';

/** Builds table rows in which an empty cell extends the cell to its left, and a marker extends the cell above. */
export class SpanningRows {
  readonly rows: Node[] = [];
  /** The cell that covers each column of the last row. */
  private above: TableCell[] = [];

  constructor(private readonly rowSpanMarker: string) {}

  add<RawCell extends { source: string }>(line: number, row: RawCell[], read: (rawCell: RawCell) => TableCell): void {
    const children: TableCell[] = [];
    const columns: TableCell[] = [];
    for (const rawCell of row) {
      const left = columns.at(-1);
      const upper = this.above[columns.length];
      if (rawCell.source === '' && left) {
        if (left === children.at(-1)) left.colSpan = (left.colSpan ?? 1) + 1;
        columns.push(left);
      } else if (rawCell.source.trim() === this.rowSpanMarker && upper) {
        if (upper !== left) upper.rowSpan = (upper.rowSpan ?? 1) + 1;
        columns.push(upper);
      } else {
        const cell = read(rawCell);
        children.push(cell);
        columns.push(cell);
      }
    }
    this.rows.push({ type: 'tableRow', line, children });
    this.above = columns;
  }
}
