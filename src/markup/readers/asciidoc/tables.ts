import type { Node, TableCell } from '../../tree.js';
import { parseAlignment } from '../constructs.js';
import { type AstCell, type AstTable, attributeOf, stringOf } from './ast.js';
import { readParagraphs } from './inline-text.js';
import type { BlockContext, BlockRule } from './state.js';
import { readTitle } from './titles.js';
import { readCode } from './verbatim.js';

/** HTML's limit for `colspan`. */
const MAX_SPAN = 1000;

function readContent(cell: AstCell, isHead: boolean, { state, readChildren }: BlockContext): Node[] {
  const [style, line] = [stringOf(cell.getStyle()), cell.getLineNumber()];
  if (isHead) return readParagraphs(cell.getText(), line, state);
  if (style === 'asciidoc') return readChildren(cell.getInnerDocument());
  if (style === 'literal') return [readCode(cell.getText(), '', line, state)];
  return [...cell.$content()].flatMap((paragraph) => readParagraphs(paragraph, line, state));
}

function readCell(cell: AstCell, isHead: boolean, context: BlockContext): TableCell {
  const blocks = readContent(cell, isHead, context);
  const [only, second] = blocks;
  const align = parseAlignment(attributeOf(cell, 'halign'));
  const [colSpan, rowSpan] = [Number(stringOf(cell.getColumnSpan())), Number(stringOf(cell.getRowSpan()))];
  return {
    type: 'tableCell',
    ...((isHead || stringOf(cell.getStyle()) === 'header') && { header: true }),
    ...(align && align !== 'left' && { align }),
    ...(colSpan > 1 && { colSpan: Math.min(colSpan, MAX_SPAN) }),
    ...(rowSpan > 1 && { rowSpan: Math.min(rowSpan, MAX_SPAN) }),
    children: only?.type === 'paragraph' && !second ? only.children : blocks,
  };
}

export const table: BlockRule<AstTable> = (block, context) => {
  const readRows = (rows: AstCell[][], isHead: boolean): Node[] =>
    Array.from(rows, (cells) => ({
      type: 'tableRow',
      line: cells[0]?.getLineNumber(),
      children: Array.from(cells, (cell) => readCell(cell, isHead, context)),
    }));
  const title = readTitle(block, context);
  const caption: Node[] = title.length > 0 ? [{ type: 'tableCaption', children: title }] : [];
  const rows = [
    ...readRows(block.getHeadRows(), true),
    ...readRows([...block.getBodyRows(), ...block.getFootRows()], false),
  ];
  const children = [...caption, ...rows];
  return children.length > 0 ? [{ type: 'table', line: context.line, children }] : [];
};
