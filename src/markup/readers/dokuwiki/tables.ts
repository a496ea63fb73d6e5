import { type Alignment, type Node, type TableCell, text } from '../../tree.js';
import type { BlockRule } from '../blocks.js';
import { InlineGrammar, type Scanner } from '../inline.js';
import type { ParseState } from '../parse-state.js';
import { SpanningRows } from '../spanning-rows.js';
import { LINK, MEDIA, readCellContent } from './inline.js';
import { closingDelimiterOf, takeLogicalLine, VERBATIM_START } from './verbatim.js';

interface RawCell {
  header: boolean;
  source: string;
}

function takeAsText(opening: string, closing: string, scanner: Scanner): Node | undefined {
  const inside = scanner.takeUntil(closing);
  return inside === undefined ? undefined : text(opening + inside + closing);
}

/** Keeps a row as text, but emits an empty cell for each separator outside links, footnotes and verbatim text. */
const CELL_SEPARATORS = new InlineGrammar(
  [
    { starts: VERBATIM_START, read: (match, scanner) => takeAsText(match[0], closingDelimiterOf(match), scanner) },
    { starts: /\(\(/, read: ([opening], scanner) => takeAsText(opening, '))', scanner) },
    { starts: new RegExp(`${LINK.source}|${MEDIA.source}`), read: ([source]) => text(source) },
    { starts: /[|^]/, read: ([marker]) => ({ type: 'tableCell', header: marker === '^', children: [] }) },
  ],
  [],
);

function splitRow(row: string): RawCell[] {
  const cells: RawCell[] = [];
  for (const node of CELL_SEPARATORS.read(row.trimEnd())) {
    const last = cells.at(-1);
    if (node.type === 'tableCell') cells.push({ header: node.header === true, source: '' });
    else if (last && node.type === 'text') last.source = node.value;
  }
  return cells.at(-1)?.source === '' ? cells.slice(0, -1) : cells;
}

/** Two spaces on one side align the content to the other; on both sides, they centre it. */
function alignmentOf(source: string): Alignment | undefined {
  if (source.trim() === '') return undefined;
  if (source.startsWith('  ')) return source.endsWith('  ') ? 'center' : 'right';
  return source.endsWith('  ') ? 'left' : undefined;
}

function readCell({ header, source }: RawCell, line: number, state: ParseState): TableCell {
  const align = alignmentOf(source);
  const children = readCellContent(source.trim(), line, state);
  return { type: 'tableCell', ...(header && { header }), ...(align && { align }), children };
}

export const table: BlockRule = {
  starts: /^[|^]/,
  read(lines) {
    const grid = new SpanningRows(':::');
    while (table.starts.test(lines.peek() ?? '')) {
      const line = lines.lineNumber;
      grid.add(line, splitRow(takeLogicalLine(lines)), (rawCell) => readCell(rawCell, line, lines.state));
    }
    return { type: 'table', children: grid.rows };
  },
};
