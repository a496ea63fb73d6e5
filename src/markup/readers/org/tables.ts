import type { Table, TableRow } from 'uniorg';
import type { Alignment, Node } from '../../tree.js';
import { dedent } from './lines.js';
import { type Fragment, lineOf, sourceOf } from './state.js';

const ALIGNMENTS: Record<string, Alignment> = { l: 'left', c: 'center', r: 'right' };
const COOKIE = /^<(?=\w)([lcr]?)\d*>$/;
/** What the first column of a spreadsheet may hold. Rows with the marks after `#` and `*` hold no data. */
const ROW_MARK = /^[#*!^_$/]?$/;
const HIDDEN_ROW_MARK = /^[!^_$/]$/;

export function convertTable(table: Table, fragment: Fragment): Node[] {
  if (table.tableType === 'table.el')
    return [{ type: 'code', value: dedent(sourceOf(table, fragment).trimEnd().split('\n')).join('\n') }];
  const cellsOf = (row: TableRow): string[] =>
    row.children.map(({ contentsBegin, contentsEnd }) => fragment.source.slice(contentsBegin, contentsEnd));
  const marks = table.children.map((row) => cellsOf(row)[0] ?? '');
  // A table of operators has such characters too, but in every row.
  const hasMarkColumn =
    marks.every((mark) => ROW_MARK.test(mark)) &&
    marks.some(Boolean) &&
    table.children.some((row, at) => row.rowType === 'standard' && (marks[at] === '' || marks[at] === '#'));
  const alignments: (Alignment | undefined)[] = [];
  const rows: TableRow[] = [];
  let headerRows = 0;
  for (const row of table.children) {
    const cells = cellsOf(row);
    const isGroupRow = cells[0] === '/' && cells.slice(1).every((cell) => /^<?>?$/.test(cell));
    const settings = cells.map((cell, column) => (column === 0 && cell === '/' ? '' : cell));
    if (row.rowType === 'rule') headerRows ||= rows.length;
    else if (settings.some(Boolean) && settings.every((cell) => cell === '' || COOKIE.test(cell)))
      settings.forEach((cell, column) => {
        alignments[column] = ALIGNMENTS[COOKIE.exec(cell)?.[1] ?? ''] ?? alignments[column];
      });
    else if (!isGroupRow && !(hasMarkColumn && HIDDEN_ROW_MARK.test(cells[0] ?? ''))) rows.push(row);
  }
  const convertRow = (row: TableRow, at: number): Node => {
    const header = at < headerRows && headerRows < rows.length;
    const cells = row.children.map((cell, column): Node => {
      const align = alignments[column];
      return {
        type: 'tableCell',
        ...(header && { header }),
        ...(align && { align }),
        children: fragment.inlines(cell.children),
      };
    });
    return { type: 'tableRow', line: lineOf(row, fragment), children: cells.slice(hasMarkColumn ? 1 : 0) };
  };
  return rows.length > 0 ? [{ type: 'table', children: rows.map(convertRow) }] : [];
}
