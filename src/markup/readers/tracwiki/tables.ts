/** Tables, in which rows of `||` cells and `#!td`, `#!th` and `#!tr` blocks may be mixed. */
import type { Alignment, Node, TableCell } from '../../tree.js';
import { parseAlignment } from '../constructs.js';
import type { LineCursor } from '../line-cursor.js';
import type { ParseState } from '../parse-state.js';
import { lazyPattern } from '../patterns.js';
import { OPAQUE, readInline } from './inline.js';
import { argumentOf, type BlocksReader, type Processor, peekProcessorName, takeProcessor } from './processors.js';

export const TABLE_LINE = /^\s*\|(?:\||-+(?:\s+\w+=.*|\s*)$)/;
const ROW_SEPARATOR = /^\s*\|-/;
const cellSeparator = lazyPattern(`${OPAQUE.source}|\\|\\|`, 'gu');

function splitRow(row: string): string[] {
  const separators = [...row.matchAll(cellSeparator())].filter(([found]) => found === '||');
  return separators.map(({ index }, position) => row.slice(index + 2, separators[position + 1]?.index));
}

/** Content that touches one side of its cell is aligned to it. */
function alignmentOf(padded: string): Alignment | undefined {
  if (padded.trim() === '') return undefined;
  if (padded.startsWith(' ') !== padded.endsWith(' ')) return padded.startsWith(' ') ? 'right' : 'left';
  return padded.startsWith('  ') && padded.endsWith('  ') ? 'center' : undefined;
}

/** A cell spans the empty ones before it. */
function readPipeCells(sources: string[], line: number, state: ParseState): TableCell[] {
  const cells: TableCell[] = [];
  let colSpan = 0;
  for (const source of sources) {
    colSpan++;
    if (source === '') continue;
    const header = source.startsWith('=');
    const padded = header ? source.slice(1).replace(/=$/, '') : source;
    const align = alignmentOf(padded);
    const children = readInline(padded.trim(), line, state);
    cells.push({
      type: 'tableCell',
      ...(header && { header }),
      ...(align && { align }),
      ...(colSpan > 1 && { colSpan }),
      children,
    });
    colSpan = 0;
  }
  return cells;
}

function readProcessorCell(processor: Processor, readInner: BlocksReader): TableCell {
  const blocks = readInner(processor.body);
  const [only, second] = blocks;
  const [colSpan = 1, rowSpan = 1] = ['colspan', 'rowspan'].map((key) =>
    Number.parseInt(argumentOf(processor, key) ?? '', 10),
  );
  const align = parseAlignment(argumentOf(processor, 'align') ?? /text-align: *(\w+)/.exec(processor.args)?.[1]);
  return {
    type: 'tableCell',
    ...(processor.name === 'th' && { header: true }),
    ...(align && { align }),
    ...(colSpan > 1 && { colSpan }),
    ...(rowSpan > 1 && { rowSpan }),
    children: only?.type === 'paragraph' && !second ? only.children : blocks,
  };
}

/** Returns the cells in a `#!tr` block. Any other content gets a cell of its own. */
const cellsOfRow = (blocks: Node[]): Node[] =>
  blocks.flatMap((block): Node[] =>
    block.type === 'table'
      ? block.children.flatMap((row) => (row.type === 'tableRow' ? row.children : []))
      : [{ type: 'tableCell', children: [block] }],
  );

export const startsTable = (lines: LineCursor): boolean =>
  TABLE_LINE.test(lines.peek() ?? '') || /^t[dhr]$/.test(peekProcessorName(lines) ?? '');

/** A cell block joins the row before it, unless that is a line of `||` cells that was not ended by a backslash. */
export function readTable(lines: LineCursor, readInner: BlocksReader): Node[] {
  const rows: Node[] = [];
  let openRow: Node[] | undefined;
  const add = (cells: Node[], line: number): void => {
    if (!openRow && cells.length > 0) {
      openRow = [];
      rows.push({ type: 'tableRow', line, children: openRow });
    }
    for (const cell of cells) openRow?.push(cell);
  };
  while (startsTable(lines)) {
    const line = lines.lineNumber;
    if (ROW_SEPARATOR.test(lines.peek() ?? '')) {
      lines.take();
      openRow = undefined;
    } else if (peekProcessorName(lines) === undefined) {
      const sources = splitRow(lines.take().trim());
      const rowContinues = sources.at(-1)?.trim() === '\\';
      add(readPipeCells(rowContinues ? sources.slice(0, -1) : sources, line, lines.state), line);
      if (!rowContinues) openRow = undefined;
    } else if (peekProcessorName(lines) === 'tr') {
      openRow = undefined;
      add(cellsOfRow(readInner(takeProcessor(lines).body)), line);
      openRow = undefined;
    } else add([readProcessorCell(takeProcessor(lines), readInner)], line);
  }
  return rows.length > 0 ? [{ type: 'table', children: rows }] : [];
}
