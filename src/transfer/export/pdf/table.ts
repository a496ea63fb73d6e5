/** Tables. Every column is given its width here, as pdfmake lets a table that it sizes itself run off the page. */
import type { Content, CustomTableLayout, TableCell as PdfCell } from 'pdfmake/interfaces.js';
import type { Node, ParentNode, TableCell } from '../../../markup/tree.js';
import { textOf, visit } from '../../../markup/walk.js';
import { gridOf } from '../../../markup/writers/grid.js';
import { isRightToLeft } from './bidi.js';
import { type ChapterContext, layOutInlines } from './inline.js';
import { COLORS, type Frame, LEADING, reserveSpace } from './layout.js';
import { fitPictureWidth } from './pictures.js';

const PADDING = 4;
/** Below this many points for a column, a table is illegible. */
const MIN_COLUMN_WIDTH = 18;
const FONT_SIZES = [8.5, 7.5, 6.5];

interface CellBox {
  cell: TableCell;
  top: number;
  left: number;
  colSpan: number;
  rowSpan: number;
}

interface WidthRange {
  /** The width of the longest word, and that of the longest line if nothing wraps. */
  min: number;
  max: number;
}

const sum = (numbers: number[]): number => numbers.reduce((total, number) => total + number, 0);
const largest = (numbers: number[]): number => numbers.reduce((max, number) => Math.max(max, number), 0);

/** Returns a rectangle for each cell. They do not overlap, even where the source's spans do. */
function boxesOf(grid: (TableCell | undefined)[][]): CellBox[] {
  const seen = new Set<TableCell>();
  return grid.flatMap((row, top) =>
    row.flatMap((cell, left) => {
      if (!cell || seen.has(cell)) return [];
      seen.add(cell);
      let [colSpan, rowSpan] = [1, 1];
      while (row[left + colSpan] === cell) colSpan++;
      while (
        grid[top + rowSpan]?.[left] === cell &&
        grid[top + rowSpan]?.slice(left, left + colSpan).every((other) => other === cell)
      )
        rowSpan++;
      return [{ cell, top, left, colSpan, rowSpan }];
    }),
  );
}

function measureCell(cell: TableCell, frame: Frame, { fonts, pictures }: ChapterContext): WidthRange {
  let { style } = frame;
  let [widestBlock, inset] = [0, 2];
  visit(cell, (node) => {
    const picture = node.type === 'image' && pictures.get(node.url);
    if (typeof picture === 'object' && node.type === 'image')
      widestBlock = Math.max(widestBlock, fitPictureWidth(frame, node, picture));
    if (node.type === 'table') widestBlock = frame.width;
    if (node.type === 'strong' || cell.header) style = { ...style, bold: true };
    if (/^(list|code|blockquote|alert)$/.test(node.type)) inset = 24;
  });
  const hasCode = cell.children.some(({ type }) => type === 'inlineCode' || type === 'code');
  const widthOf = (text: string): number =>
    Math.max(
      fonts.estimateWidth({ text, style }),
      hasCode ? fonts.estimateWidth({ text, style: { ...style, family: 'mono' } }) : 0,
    );
  const content = textOf(cell);
  const min = Math.max(largest(content.split(/\s|(?=\p{Ideographic})/u).map(widthOf)), Math.min(widestBlock, 60));
  return {
    min: Math.min(min + inset, frame.width / 3),
    max: Math.max(largest(content.split('\n').map(widthOf)), widestBlock) + inset,
  };
}

/** Returns column widths without padding. Space beyond the minimum widths goes to the columns that would wrap. */
function distributeWidths(columns: WidthRange[], available: number): number[] {
  const [min, max] = [sum(columns.map((column) => column.min)), sum(columns.map((column) => column.max))];
  if (max <= available) return columns.map((column) => column.max);
  if (min > available) {
    const evenWidth = available / columns.length;
    const narrowTotal = sum(columns.map((column) => (column.min <= evenWidth ? column.min : 0)));
    return columns.map((column) =>
      column.min <= evenWidth ? column.min : (column.min * (available - narrowTotal)) / (min - narrowTotal),
    );
  }
  const weights = columns.map((column) => Math.sqrt(column.max - column.min));
  return columns.map((column, index) => column.min + ((available - min) * (weights[index] as number)) / sum(weights));
}

function measureColumns(boxes: CellBox[], count: number, frame: Frame, context: ChapterContext): WidthRange[] {
  const columns = Array.from({ length: count }, () => ({ min: 8, max: 8 }));
  for (const { cell, left, colSpan } of boxes) {
    const { min, max } = measureCell(cell, frame, context);
    for (const column of columns.slice(left, left + colSpan)) {
      column.min = Math.max(column.min, min / colSpan);
      column.max = Math.max(column.max, max / colSpan);
    }
  }
  return columns;
}

/** Picks the largest font size at which no word has to be broken, or else the smallest. */
function fitColumns(
  boxes: CellBox[],
  count: number,
  outer: Frame,
  context: ChapterContext,
): { frame: Frame; widths: number[] } {
  const available = outer.width - 2 * PADDING * count;
  let [frame, columns] = [outer, [] as WidthRange[]];
  for (const size of FONT_SIZES) {
    frame = { ...outer, gap: 2, height: outer.height / 2, style: { ...outer.style, family: 'sans', size } };
    columns = measureColumns(boxes, count, frame, context);
    if (sum(columns.map(({ min }) => min)) <= available) break;
  }
  return { frame, widths: distributeWidths(columns, available) };
}

const tableLayout = (rows: number, headerRows: number): CustomTableLayout => ({
  hLineWidth: (index) => (index === 0 || index === rows ? 0.8 : 0.4),
  hLineColor: (index) => (index === 0 || index === rows || index === headerRows ? COLORS.quiet : COLORS.rule),
  vLineWidth: () => 0,
  paddingLeft: () => PADDING,
  paddingRight: () => PADDING,
  paddingTop: () => 4.5,
  paddingBottom: () => 0,
});

export function layOutTable(
  node: ParentNode,
  outer: Frame,
  context: ChapterContext,
  blocks: (nodes: Node[], frame: Frame) => Content[],
): Content {
  const captions = node.children
    .filter((child) => child.type === 'tableCaption')
    .flatMap(({ children }) =>
      layOutInlines(children, { ...outer, style: { ...outer.style, italics: true } }, context),
    );
  const rows = gridOf(node, () => '').filter((slots) => slots.length > 0);
  const count = largest(rows.map((slots) => slots.length));
  const isRtl = isRightToLeft(textOf(node));
  const grid = rows.map((slots) =>
    Array.from({ length: count }, (_, index) => slots[isRtl ? count - 1 - index : index]?.cell),
  );
  const boxes = boxesOf(grid);
  if (count === 0) return captions;
  if (count * MIN_COLUMN_WIDTH > outer.width) {
    context.reportLoss(`a table of ${count} columns is too wide for the page, so its cells follow each other`);
    const cellsOf = (slots: (typeof rows)[0]): Node[] =>
      slots
        .filter(({ covered }) => !covered)
        .flatMap(({ cell }, index) => [{ type: 'text', value: index > 0 ? ' | ' : '' } as const, ...cell.children]);
    return [...captions, ...rows.flatMap((slots) => blocks(cellsOf(slots), outer))];
  }

  const { frame, widths } = fitColumns(boxes, count, outer, context);
  const body = grid.map((row) => row.map((): PdfCell => ({ text: '', fontSize: 1 })));
  let tallest = 0;
  let headHeight = 0;
  for (const { cell, top, left, colSpan, rowSpan } of boxes) {
    const width = sum(widths.slice(left, left + colSpan)) + 2 * PADDING * (colSpan - 1);
    const style = { ...frame.style, bold: cell.header };
    const stack = blocks(cell.children, { ...frame, width, style, align: cell.align });
    (body[top] as PdfCell[])[left] = {
      stack,
      colSpan,
      rowSpan,
      fillColor: cell.header ? COLORS.tint : undefined,
    };
    const lines = textOf(cell)
      .split('\n')
      .map((line) => Math.ceil((line.length * style.size * 0.7) / width));
    const height = sum(lines) * style.size * LEADING;
    tallest = Math.max(tallest, height);
    if (top === 0) headHeight = Math.max(headHeight, height);
  }
  // A header that is repeated has to leave room for rows, and no cell may span out of it.
  const firstBody = grid.findIndex((row) => row.some((cell) => cell && !cell.header && cell.children.length > 0));
  const isHeaderSelfContained = boxes.every(({ top, rowSpan }) => top >= firstBody || top + rowSpan <= firstBody);
  const headerRows =
    firstBody > 0 && firstBody <= 3 && isHeaderSelfContained && headHeight < outer.height / 6 ? firstBody : 0;
  const dontBreakRows = tallest < outer.height / 4 && boxes.every(({ rowSpan }) => rowSpan === 1);
  const slack = outer.width - sum(widths) - 2 * PADDING * count;
  return {
    stack: [
      reserveSpace(50),
      ...captions,
      {
        table: { widths, body, headerRows, dontBreakRows },
        layout: tableLayout(body.length, headerRows),
        margin: [isRtl ? slack : 0, 2, 0, 5],
      },
    ],
  };
}
