import type { Node, TableCell } from '../../tree.js';
import { type BlockRule, isBlank, type Lines } from '../blocks.js';
import type { InlineGrammar } from '../inline.js';
import { ATTRIBUTES, alignmentOf, CELL_ATTRIBUTES, signsOf } from './attributes.js';
import { INLINE } from './inline.js';

const SIGNATURE = new RegExp(`^table${ATTRIBUTES}\\.(?: |$)`);
const ROW = new RegExp(`^\\s*(?:${CELL_ATTRIBUTES}\\. ?)?(?=\\|)`);
const CAPTION = new RegExp(`^\\|=${ATTRIBUTES}\\. ([^|]*)$`);
/** The lines that group rows and columns. */
const GROUPING = new RegExp(`^\\|(?:[-^~]${ATTRIBUTES}\\.\\s*$|:(?:${CELL_ATTRIBUTES})?\\.)`);
/** Bars inside links, calls and code do not end a cell. */
const CELL = new RegExp(
  `\\|(?:(${CELL_ATTRIBUTES})\\.)?((?:\\[\\[[^[\\]]*\\]\\]|\\{\\{[^{}]*\\}\\}|(?<![^\\s|])@[^\\s@][^@\\n]{0,200}(?<!\\s)@(?!\\w)|[^|])*)`,
  'g',
);
const ROW_END = /\|\s*$/;

/** A row goes on over lines until one ends with a bar, unless a blank line or another row comes first. */
function takeRow(lines: Lines): string {
  const row = [lines.take()];
  const goesOn = (next: string): boolean => !isBlank(next) && !/^\s*\|./.test(next);
  while (!ROW_END.test(row.at(-1) ?? '') && goesOn(lines.peek() ?? '')) row.push(lines.take());
  return row.map((line) => line.trim()).join('\n');
}

/** Splits a row by a global pattern for a cell, whose two groups are its marks and its content. */
export function readRow(
  lines: Lines,
  cell: RegExp,
  inline: InlineGrammar,
  describe: (marks: string) => Partial<TableCell>,
): Node {
  const line = lines.number;
  const cells = [...takeRow(lines).matchAll(cell)];
  if (cells.length > 1 && /^\|+$/.test(cells.at(-1)?.[0] ?? '')) cells.pop();
  const children = cells.map(
    ([, marks = '', content = '']): Node => ({
      type: 'tableCell',
      ...describe(marks),
      children: inline.read(content.trim(), line, lines.reading),
    }),
  );
  return { type: 'tableRow', line, children };
}

function describeCell(attributes: string): Partial<TableCell> {
  const signs = signsOf(attributes);
  const span = (pattern: RegExp): number | undefined => {
    const count = Number(pattern.exec(signs)?.[1]);
    return count > 1 ? count : undefined;
  };
  return {
    header: signs.includes('_') || undefined,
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
    const caption = INLINE.read(captions.join(' ').trim(), lines.number - 1, lines.reading);
    const children: Node[] = caption.length > 0 ? [{ type: 'tableCaption', children: caption }] : [];
    while (ROW.test(lines.peek() ?? '')) {
      if (GROUPING.test(lines.peek() ?? '')) lines.take();
      else children.push(readRow(lines, CELL, INLINE, describeCell));
    }
    return children.length > 0 ? { type: 'table', children } : [];
  },
};
