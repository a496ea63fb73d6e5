import type { Node, TableCell } from '../../tree.js';
import { type BlockRule, isBlank } from '../blocks.js';
import type { InlineGrammar } from '../inline.js';
import type { LineCursor } from '../line-cursor.js';
import { ATTRIBUTES, alignmentOf, CELL_ATTRIBUTES, stripGroups } from './attributes.js';
import { INLINE } from './inline.js';

const SIGNATURE = new RegExp(`^table${ATTRIBUTES}\\.(?: |$)`);
const ROW = new RegExp(`^\\s*(?:${CELL_ATTRIBUTES}\\. ?)?(?=\\|)`);
const CAPTION = new RegExp(`^\\|=${ATTRIBUTES}\\. ([^|]*)$`);
/** The lines that group rows and columns. */
const GROUPING = new RegExp(`^\\|(?:[-^~]${ATTRIBUTES}\\.\\s*$|:(?:${CELL_ATTRIBUTES})?\\.)`);
/** Pipes inside links, calls and code do not end a cell. */
const CELL = new RegExp(
  `\\|(?:(${CELL_ATTRIBUTES})\\.)?((?:\\[\\[[^[\\]]*\\]\\]|\\{\\{[^{}]*\\}\\}|(?<![^\\s|])@[^\\s@][^@\\n]{0,200}(?<!\\s)@(?!\\w)|[^|])*)`,
  'g',
);
const ROW_END = /\|\s*$/;

/** A row continues until a line ends with a pipe, unless a blank line or another row comes first. */
function takeRow(lines: LineCursor): string {
  const row = [lines.take()];
  const continuesRow = (next: string): boolean => !isBlank(next) && !/^\s*\|./.test(next);
  while (!ROW_END.test(row.at(-1) ?? '') && continuesRow(lines.peek() ?? '')) row.push(lines.take());
  return row.map((line) => line.trim()).join('\n');
}

/** Consumes and parses one row. `cell` is a global pattern that captures a cell's markers and its content. */
export function readRow(
  lines: LineCursor,
  cell: RegExp,
  inline: InlineGrammar,
  describe: (markers: string) => Partial<TableCell>,
): Node {
  const line = lines.lineNumber;
  const cells = [...takeRow(lines).matchAll(cell)];
  if (cells.length > 1 && /^\|+$/.test(cells.at(-1)?.[0] ?? '')) cells.pop();
  const children = cells.map(
    ([, markers = '', content = '']): Node => ({
      type: 'tableCell',
      ...describe(markers),
      children: inline.read(content.trim(), line, lines.state),
    }),
  );
  return { type: 'tableRow', line, children };
}

function parseCellAttributes(attributes: string): Partial<TableCell> {
  const modifiers = stripGroups(attributes);
  const span = (pattern: RegExp): number | undefined => {
    const count = Number(pattern.exec(modifiers)?.[1]);
    return count > 1 ? count : undefined;
  };
  return {
    header: modifiers.includes('_') || undefined,
    align: alignmentOf(attributes),
    colSpan: span(/\\(\d+)/),
    rowSpan: span(/\/(\d+)/),
  };
}

export const table: BlockRule = {
  starts: new RegExp(`${SIGNATURE.source}|${ROW.source}`),
  read(lines) {
    const summary = SIGNATURE.test(lines.peek() ?? '') ? lines.take().replace(SIGNATURE, '') : '';
    const captions = [summary, CAPTION.test(lines.peek() ?? '') ? lines.take().replace(CAPTION, '$1') : ''];
    const caption = INLINE.read(captions.join(' ').trim(), lines.lineNumber - 1, lines.state);
    const children: Node[] = caption.length > 0 ? [{ type: 'tableCaption', children: caption }] : [];
    while (ROW.test(lines.peek() ?? '')) {
      if (GROUPING.test(lines.peek() ?? '')) lines.take();
      else children.push(readRow(lines, CELL, INLINE, parseCellAttributes));
    }
    return children.length > 0 ? { type: 'table', children } : [];
  },
};
