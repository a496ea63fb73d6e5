import type { Node, TableCell } from '../../tree.js';
import { parseAlignment } from '../constructs.js';
import { flattenToInline } from './block-builder.js';
import type { ElementContext } from './context.js';
import { attribute, childElements, type Element, findElement, lineOf } from './dom.js';
import { styleOf } from './styles.js';

const MAX_SPAN = 1000;
const PAGE_STRUCTURE = /^(?:table|h[1-6]|hr|form|nav)$/;
const BLOCK_CONTENT = /^(?:div|ul|ol|dl|pre|blockquote)$/;

const visibleChildren = (parent: Element, tags: RegExp, { reader }: ElementContext): Element[] =>
  childElements(parent).filter((child) => tags.test(child.tagName) && !reader.isOmitted(child));

const cellsOf = (row: Element, context: ElementContext): Element[] => visibleChildren(row, /^t[dh]$/, context);

/** Whether a table is used only for layout. Headers or a caption indicate a data table. */
function isLayoutTable(table: Element, rows: Element[], context: ElementContext): boolean {
  const cells = rows.flatMap((row) => cellsOf(row, context));
  if (/^(?:presentation|none)$/.test(attribute(table, 'role') ?? '') || cells.length === 0) return true;
  if (cells.some((cell) => cell.tagName === 'th') || visibleChildren(table, /^(?:caption|thead)$/, context).length > 0)
    return false;
  const contains = (tags: RegExp): boolean => findElement(table, (element) => tags.test(element.tagName)) !== undefined;
  const isOneDimensional = rows.length === 1 || cells.length === rows.length;
  if (context.reader.scan.isSpreadsheet) return cells.length === 1;
  return cells.length === 1 || contains(PAGE_STRUCTURE) || (isOneDimensional && contains(BLOCK_CONTENT));
}

function spanOf(cell: Element, name: string, max: number): number | undefined {
  const declared = Number.parseInt(attribute(cell, name) ?? '', 10);
  // A row span of 0 reaches to the end of the table.
  const span = Math.min(declared === 0 && name === 'rowspan' ? max : declared, max);
  return span > 1 ? span : undefined;
}

function readCell(cell: Element, inHead: boolean, rowsLeft: number, context: ElementContext): TableCell {
  const header = inHead || cell.tagName === 'th' || undefined;
  const blocks = context.reader.readBlocks([cell], { ...context, isHeader: header });
  return {
    type: 'tableCell',
    header,
    align: parseAlignment(styleOf(cell, context.reader.scan.sheet).get('text-align') ?? attribute(cell, 'align')),
    colSpan: spanOf(cell, 'colspan', MAX_SPAN),
    rowSpan: spanOf(cell, 'rowspan', rowsLeft),
    children: blocks.length === 1 && blocks[0]?.type === 'paragraph' ? blocks[0].children : blocks,
  };
}

/** Returns `undefined` for other elements, and for a layout table, whose cells are then read in sequence. */
export function readTable(element: Element, context: ElementContext): Node | undefined {
  if (element.tagName !== 'table') return undefined;
  const rows = visibleChildren(element, /^t(?:head|body|foot)$/, context).flatMap((group) =>
    visibleChildren(group, /^tr$/, context),
  );
  if (isLayoutTable(element, rows, context)) return undefined;
  const captions = visibleChildren(element, /^caption$/, context).flatMap((caption) =>
    context.reader.readBlocks([caption], context),
  );
  const children = rows.map((row, index): Node => {
    // A spreadsheet marks no headers, but a range nearly always starts with them.
    const inHead =
      row.parentNode?.nodeName === 'thead' || (context.reader.scan.isSpreadsheet && index === 0 && rows.length > 1);
    const cells = cellsOf(row, context).map((cell) => readCell(cell, inHead, rows.length - index, context));
    return { type: 'tableRow', line: lineOf(row), children: cells };
  });
  if (captions.length > 0) children.unshift({ type: 'tableCaption', children: flattenToInline(captions) });
  return { type: 'table', children };
}
