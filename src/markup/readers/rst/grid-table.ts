import type { Node } from '../../tree.js';
import type { BlockRule } from '../blocks.js';
import { toColumns } from './lines.js';
import { buildCell, buildMalformedTable, readCellBlocks } from './tables.js';

/** How often each position of a table may be examined, on average. This bounds the search for corners. */
const STEPS_PER_POSITION = 10;

/** The rows and columns of a cell's borders. */
interface Box {
  top: number;
  left: number;
  bottom: number;
  right: number;
}

const isHorizontal = (character: string): boolean => character === '-' || character === '=' || character === '+';
const isVertical = (character: string): boolean => character === '|' || character === '+';

/** Returns the cells in reading order, or `undefined` unless they cover the whole grid. */
function findBoxes(grid: string[][]): Box[] | undefined {
  const width = grid[0]?.length ?? 0;
  if (grid.length < 3 || grid.some((row) => row.length !== width)) return undefined;
  let steps = STEPS_PER_POSITION * width * grid.length;
  const at = (row: number, column: number): string => (steps-- > 0 && grid[row]?.[column]) || '';

  const isClosed = ({ top, left, bottom, right }: Box): boolean => {
    for (let column = right - 1; column > left; column--) if (!isHorizontal(at(bottom, column))) return false;
    for (let row = bottom - 1; row > top; row--) if (!isVertical(at(row, left))) return false;
    return at(bottom, left) === '+';
  };
  const findBox = (top: number, left: number): Box | undefined => {
    for (let right = left + 1; isHorizontal(at(top, right)); right++) {
      if (at(top, right) !== '+') continue;
      for (let bottom = top + 1; isVertical(at(bottom, right)); bottom++)
        if (at(bottom, right) === '+' && isClosed({ top, left, bottom, right })) return { top, left, bottom, right };
    }
    return undefined;
  };

  const boxes: Box[] = [];
  const coveredTo = new Array<number>(width - 1).fill(0);
  for (let top = 0; top < grid.length - 1; top++) {
    for (let left = coveredTo.indexOf(top); left >= 0; left = coveredTo.indexOf(top, left)) {
      const box = findBox(top, left);
      if (!box) return undefined;
      boxes.push(box);
      coveredTo.fill(box.bottom, left, box.right);
    }
  }
  return boxes;
}

/** Returns a function that numbers the given borders from 0, in ascending order. */
function rankOf(borders: number[]): (border: number) => number {
  const ranks = new Map([...new Set(borders)].sort((a, b) => a - b).map((border, rank) => [border, rank]));
  return (border) => ranks.get(border) ?? 0;
}

export const gridTable: BlockRule = {
  starts: /^\+-[-+]+-\+$/,
  read(lines) {
    const line = lines.lineNumber;
    const source = lines.takeWhile((next) => /^[+|]/.test(next));
    const grid = source.map(toColumns);
    const boxes = findBoxes(grid);
    if (!boxes) return buildMalformedTable(lines, source, line);
    const headEnd = source.findIndex((row) => /^\+=[=+]+$/.test(row));
    const rowOf = rankOf(boxes.flatMap(({ top, bottom }) => [top, bottom]));
    const columnOf = rankOf(boxes.flatMap(({ left, right }) => [left, right]));
    const rows = Array.from({ length: rowOf(grid.length - 1) }, (): Node[] => []);
    for (const { top, left, bottom, right } of boxes) {
      const blocks = readCellBlocks(lines, grid.slice(top + 1, bottom), line + top + 1, left + 1, right);
      const spans = { colSpan: columnOf(right) - columnOf(left), rowSpan: rowOf(bottom) - rowOf(top) };
      rows[rowOf(top)]?.push(buildCell(blocks, { header: top < headEnd, ...spans }));
    }
    return { type: 'table', children: rows.map((children) => ({ type: 'tableRow', children })) };
  },
};
