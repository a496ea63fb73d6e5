/** Tables. Every column is given its width here, as pdfmake lets a table that it sizes itself run off the page. */
import type { Content, CustomTableLayout, TableCell as PdfCell } from 'pdfmake/interfaces.js';
import type { Node, ParentNode, TableCell } from '../../../markup/tree.js';
import { textOf, visit } from '../../../markup/walk.js';
import { gridOf } from '../../../markup/writers/grid.js';
import { readsFromRight } from './bidi.js';
import { COLORS, type Frame, LEADING, reserve } from './design.js';
import { inlines, type Setting } from './inline.js';
import { widthIn } from './pictures.js';

const PADDING = 4;
/** Below this many points for a column, a table is illegible. */
const NARROWEST = 18;
const SIZES = [8.5, 7.5, 6.5];

interface Box {
  cell: TableCell;
  top: number;
  left: number;
  across: number;
  down: number;
}

interface Extent {
  /** The width of the longest word, and that of the longest line if nothing wraps. */
  least: number;
  most: number;
}

const sum = (numbers: number[]): number => numbers.reduce((total, one) => total + one, 0);
const largest = (numbers: number[]): number => numbers.reduce((most, one) => Math.max(most, one), 0);

/** Rectangles that do not overlap, even where the page's spans do. */
function boxesOf(grid: (TableCell | undefined)[][]): Box[] {
  const seen = new Set<TableCell>();
  return grid.flatMap((row, top) =>
    row.flatMap((cell, left) => {
      if (!cell || seen.has(cell)) return [];
      seen.add(cell);
      let [across, down] = [1, 1];
      while (row[left + across] === cell) across++;
      while (
        grid[top + down]?.[left] === cell &&
        grid[top + down]?.slice(left, left + across).every((one) => one === cell)
      )
        down++;
      return [{ cell, top, left, across, down }];
    }),
  );
}

function extentOf(cell: TableCell, frame: Frame, { fonts, pictures }: Setting): Extent {
  let { style } = frame;
  let [widestBlock, inset] = [0, 2];
  visit(cell, (node) => {
    const picture = node.type === 'image' && pictures.get(node.url);
    if (typeof picture === 'object' && node.type === 'image')
      widestBlock = Math.max(widestBlock, widthIn(frame, node, picture));
    if (node.type === 'table') widestBlock = frame.width;
    if (node.type === 'strong' || cell.header) style = { ...style, bold: true };
    if (/^(list|code|blockquote|alert)$/.test(node.type)) inset = 24;
  });
  const hasCode = cell.children.some(({ type }) => type === 'inlineCode' || type === 'code');
  const widthOf = (text: string): number =>
    Math.max(
      fonts.roughWidth({ text, style }),
      hasCode ? fonts.roughWidth({ text, style: { ...style, family: 'mono' } }) : 0,
    );
  const words = textOf(cell);
  const least = Math.max(largest(words.split(/\s|(?=\p{Ideographic})/u).map(widthOf)), Math.min(widestBlock, 60));
  return {
    least: Math.min(least + inset, frame.width / 3),
    most: Math.max(largest(words.split('\n').map(widthOf)), widestBlock) + inset,
  };
}

/** The widths of columns within their padding. What is left after the longest words goes to those that would wrap. */
function share(columns: Extent[], room: number): number[] {
  const [least, most] = [sum(columns.map((one) => one.least)), sum(columns.map((one) => one.most))];
  if (most <= room) return columns.map((one) => one.most);
  if (least > room) {
    const even = room / columns.length;
    const short = sum(columns.map((one) => (one.least <= even ? one.least : 0)));
    return columns.map((one) => (one.least <= even ? one.least : (one.least * (room - short)) / (least - short)));
  }
  const wishes = columns.map((one) => Math.sqrt(one.most - one.least));
  return columns.map((one, at) => one.least + ((room - least) * (wishes[at] as number)) / sum(wishes));
}

function columnsOf(boxes: Box[], count: number, frame: Frame, setting: Setting): Extent[] {
  const columns = Array.from({ length: count }, () => ({ least: 8, most: 8 }));
  for (const { cell, left, across } of boxes) {
    const { least, most } = extentOf(cell, frame, setting);
    for (const column of columns.slice(left, left + across)) {
      column.least = Math.max(column.least, least / across);
      column.most = Math.max(column.most, most / across);
    }
  }
  return columns;
}

/** The largest type in which no word has to be broken, or else the smallest. */
function fit(boxes: Box[], count: number, outer: Frame, setting: Setting): { frame: Frame; widths: number[] } {
  const room = outer.width - 2 * PADDING * count;
  let [frame, columns] = [outer, [] as Extent[]];
  for (const size of SIZES) {
    frame = { ...outer, gap: 2, height: outer.height / 2, style: { ...outer.style, family: 'sans', size } };
    columns = columnsOf(boxes, count, frame, setting);
    if (sum(columns.map(({ least }) => least)) <= room) break;
  }
  return { frame, widths: share(columns, room) };
}

const layoutOf = (rows: number, headerRows: number): CustomTableLayout => ({
  hLineWidth: (at) => (at === 0 || at === rows ? 0.8 : 0.4),
  hLineColor: (at) => (at === 0 || at === rows || at === headerRows ? COLORS.quiet : COLORS.rule),
  vLineWidth: () => 0,
  paddingLeft: () => PADDING,
  paddingRight: () => PADDING,
  paddingTop: () => 4.5,
  paddingBottom: () => 0,
});

export function table(
  node: ParentNode,
  outer: Frame,
  setting: Setting,
  blocks: (nodes: Node[], frame: Frame) => Content[],
): Content {
  const captions = node.children
    .filter((child) => child.type === 'tableCaption')
    .flatMap(({ children }) => inlines(children, { ...outer, style: { ...outer.style, italics: true } }, setting));
  const rows = gridOf(node, () => '').filter((slots) => slots.length > 0);
  const count = largest(rows.map((slots) => slots.length));
  const fromRight = readsFromRight(textOf(node));
  const grid = rows.map((slots) =>
    Array.from({ length: count }, (_, at) => slots[fromRight ? count - 1 - at : at]?.cell),
  );
  const boxes = boxesOf(grid);
  if (count === 0) return captions;
  if (count * NARROWEST > outer.width) {
    setting.lose(`a table of ${count} columns is too wide for the page, so its cells follow each other`);
    const cellsOf = (slots: (typeof rows)[0]): Node[] =>
      slots
        .filter(({ covered }) => !covered)
        .flatMap(({ cell }, at) => [{ type: 'text', value: at > 0 ? ' | ' : '' } as const, ...cell.children]);
    return [...captions, ...rows.flatMap((slots) => blocks(cellsOf(slots), outer))];
  }

  const { frame, widths } = fit(boxes, count, outer, setting);
  const body = grid.map((row) => row.map((): PdfCell => ({ text: '', fontSize: 1 })));
  let tallest = 0;
  let headHeight = 0;
  for (const { cell, top, left, across, down } of boxes) {
    const width = sum(widths.slice(left, left + across)) + 2 * PADDING * (across - 1);
    const style = { ...frame.style, bold: cell.header };
    const stack = blocks(cell.children, { ...frame, width, style, align: cell.align });
    (body[top] as PdfCell[])[left] = {
      stack,
      colSpan: across,
      rowSpan: down,
      fillColor: cell.header ? COLORS.tint : undefined,
    };
    const lines = textOf(cell)
      .split('\n')
      .map((line) => Math.ceil((line.length * style.size * 0.7) / width));
    const height = sum(lines) * style.size * LEADING;
    tallest = Math.max(tallest, height);
    if (top === 0) headHeight = Math.max(headHeight, height);
  }
  // A header that is repeated has to leave room for rows, and no cell may reach out of it.
  const firstBody = grid.findIndex((row) => row.some((cell) => cell && !cell.header && cell.children.length > 0));
  const isWhole = boxes.every(({ top, down }) => top >= firstBody || top + down <= firstBody);
  const headerRows = firstBody > 0 && firstBody <= 3 && isWhole && headHeight < outer.height / 6 ? firstBody : 0;
  const dontBreakRows = tallest < outer.height / 4 && boxes.every(({ down }) => down === 1);
  const slack = outer.width - sum(widths) - 2 * PADDING * count;
  return {
    stack: [
      reserve(50),
      ...captions,
      {
        table: { widths, body, headerRows, dontBreakRows },
        layout: layoutOf(body.length, headerRows),
        margin: [fromRight ? slack : 0, 2, 0, 5],
      },
    ],
  };
}
