/** What grid and simple tables share. */
import type { Node, TableCell } from '../../tree.js';
import type { LineCursor } from '../line-cursor.js';
import { dedent } from './lines.js';
import { readBody } from './state.js';

export function buildCell(children: Node[], { header = false, colSpan = 1, rowSpan = 1 } = {}): TableCell {
  return {
    type: 'tableCell',
    ...(header && { header }),
    ...(colSpan > 1 && { colSpan }),
    ...(rowSpan > 1 && { rowSpan }),
    children,
  };
}

/** Reads the blocks between two columns of `rows`, the first of which is on `line`. */
export function readCellBlocks(
  lines: LineCursor,
  rows: string[][],
  line: number,
  left: number,
  right?: number,
): Node[] {
  const content = rows.map((columns) => columns.slice(left, right).join('').trimEnd());
  return readBody(lines.nested(dedent(content), line));
}

/** Shows a table that cannot be parsed as it was drawn, with a warning. */
export function buildMalformedTable(lines: LineCursor, source: string[], line: number): Node {
  lines.state.warn(line, 'The table’s borders do not line up');
  return { type: 'code', value: source.join('\n') };
}
