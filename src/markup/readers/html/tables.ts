import type { Node, TableCell } from '../../tree.js';
import { attribute, childElements, type Element, findElement, lineOf } from './dom.js';
import { asLine } from './flow.js';
import { alignmentIn } from './inlines.js';
import type { Scope } from './scope.js';
import { styleOf } from './styles.js';

const MAX_SPAN = 1000;
const PAGE_STRUCTURE = /^(?:table|h[1-6]|hr|form|nav)$/;
const BLOCK_CONTENT = /^(?:div|ul|ol|dl|pre|blockquote)$/;

const shown = (parent: Element, tags: RegExp, { page }: Scope): Element[] =>
  childElements(parent).filter((child) => tags.test(child.tagName) && !page.omits(child));

const cellsOf = (row: Element, scope: Scope): Element[] => shown(row, /^t[dh]$/, scope);

/** Whether a table only places things on the page. Headers and a caption show that it holds data. */
function isLayout(table: Element, rows: Element[], scope: Scope): boolean {
  const cells = rows.flatMap((row) => cellsOf(row, scope));
  if (/^(?:presentation|none)$/.test(attribute(table, 'role') ?? '') || cells.length === 0) return true;
  if (cells.some((cell) => cell.tagName === 'th') || shown(table, /^(?:caption|thead)$/, scope).length > 0)
    return false;
  const holds = (tags: RegExp): boolean => findElement(table, (element) => tags.test(element.tagName)) !== undefined;
  const isStrip = rows.length === 1 || cells.length === rows.length;
  if (scope.page.survey.isSpreadsheet) return cells.length === 1;
  return cells.length === 1 || holds(PAGE_STRUCTURE) || (isStrip && holds(BLOCK_CONTENT));
}

function spanOf(cell: Element, name: string, most: number): number | undefined {
  const written = Number.parseInt(attribute(cell, name) ?? '', 10);
  // A row span of 0 reaches to the end of the table.
  const span = Math.min(written === 0 && name === 'rowspan' ? most : written, most);
  return span > 1 ? span : undefined;
}

function tableCell(cell: Element, inHead: boolean, rowsLeft: number, scope: Scope): TableCell {
  const header = inHead || cell.tagName === 'th' || undefined;
  const blocks = scope.page.blocks([cell], { ...scope, isTitle: header });
  return {
    type: 'tableCell',
    header,
    align: alignmentIn(styleOf(cell, scope.page.survey.sheet).get('text-align') ?? attribute(cell, 'align')),
    colSpan: spanOf(cell, 'colspan', MAX_SPAN),
    rowSpan: spanOf(cell, 'rowspan', rowsLeft),
    children: blocks.length === 1 && blocks[0]?.type === 'paragraph' ? blocks[0].children : blocks,
  };
}

/** Gives nothing for a table that is only layout, whose cells are then read one after the other. */
export function table(element: Element, scope: Scope): Node | undefined {
  if (element.tagName !== 'table') return undefined;
  const rows = shown(element, /^t(?:head|body|foot)$/, scope).flatMap((group) => shown(group, /^tr$/, scope));
  if (isLayout(element, rows, scope)) return undefined;
  const captions = shown(element, /^caption$/, scope).flatMap((caption) => scope.page.blocks([caption], scope));
  const children = rows.map((row, at): Node => {
    // A spreadsheet marks no headers, but a range nearly always starts with them.
    const inHead =
      row.parentNode?.nodeName === 'thead' || (scope.page.survey.isSpreadsheet && at === 0 && rows.length > 1);
    const cells = cellsOf(row, scope).map((cell) => tableCell(cell, inHead, rows.length - at, scope));
    return { type: 'tableRow', line: lineOf(row), children: cells };
  });
  if (captions.length > 0) children.unshift({ type: 'tableCaption', children: asLine(captions) });
  return { type: 'table', children };
}
