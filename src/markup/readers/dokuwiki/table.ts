import { type Alignment, type Node, type TableCell, text } from '../../tree.js';
import type { BlockRule, Reading } from '../blocks.js';
import { InlineGrammar, type Scanner } from '../inline.js';
import { SpanningRows } from '../spanning-rows.js';
import { LINK, MEDIA, readPhrase } from './inline.js';
import { closingOf, takeWholeLine, VERBATIM_START } from './verbatim.js';

interface WrittenCell {
  header: boolean;
  source: string;
}

function asWritten(opening: string, closing: string, scanner: Scanner): Node | undefined {
  const inside = scanner.takeUntil(closing);
  return inside === undefined ? undefined : text(opening + inside + closing);
}

/** Leaves a row as text, with an empty cell for each mark that stands outside links, footnotes and verbatim text. */
const CELL_MARKS = new InlineGrammar(
  [
    { starts: VERBATIM_START, read: (match, scanner) => asWritten(match[0], closingOf(match), scanner) },
    { starts: /\(\(/, read: ([opening], scanner) => asWritten(opening, '))', scanner) },
    { starts: new RegExp(`${LINK.source}|${MEDIA.source}`), read: ([source]) => text(source) },
    { starts: /[|^]/, read: ([mark]) => ({ type: 'tableCell', header: mark === '^', children: [] }) },
  ],
  [],
);

function splitRow(row: string): WrittenCell[] {
  const cells: WrittenCell[] = [];
  for (const node of CELL_MARKS.read(row.trimEnd())) {
    const last = cells.at(-1);
    if (node.type === 'tableCell') cells.push({ header: node.header === true, source: '' });
    else if (last && node.type === 'text') last.source = node.value;
  }
  return cells.at(-1)?.source === '' ? cells.slice(0, -1) : cells;
}

/** Two blanks on one side push the content to the other. */
function alignmentOf(source: string): Alignment | undefined {
  if (source.trim() === '') return undefined;
  if (source.startsWith('  ')) return source.endsWith('  ') ? 'center' : 'right';
  return source.endsWith('  ') ? 'left' : undefined;
}

function cellFrom({ header, source }: WrittenCell, line: number, reading: Reading): TableCell {
  const align = alignmentOf(source);
  const children = readPhrase(source.trim(), line, reading);
  return { type: 'tableCell', ...(header && { header }), ...(align && { align }), children };
}

export const table: BlockRule = {
  starts: /^[|^]/,
  read(lines) {
    const grid = new SpanningRows(':::');
    while (table.starts.test(lines.peek() ?? '')) {
      const line = lines.number;
      grid.add(line, splitRow(takeWholeLine(lines)), (written) => cellFrom(written, line, lines.reading));
    }
    return { type: 'table', children: grid.rows };
  },
};
