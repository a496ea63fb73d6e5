/** Pipe tables where those suffice, and the blocks that have to be written as HTML. */
import type { Alignment, Node, ParentNode, TableCell } from '../../tree.js';
import { asBlocks, isInline } from '../../walk.js';
import type { Handlers, WriterState } from '../dialect.js';
import { writeHtml } from '../html.js';
import { alignColumns } from '../layout.js';
import { renderFlow } from './blocks.js';

/** The node types that mean the same in raw HTML as in Markdown. */
const HTML_SAFE_TYPES = new Set<Node['type']>([
  'text',
  'emphasis',
  'strong',
  'delete',
  'underline',
  'superscript',
  'subscript',
  'inlineCode',
  'break',
]);
const TAGS: Partial<Record<Node['type'], string>> = {
  table: 'table',
  tableCaption: 'caption',
  tableRow: 'tr',
  definitionList: 'dl',
  definitionTerm: 'dt',
  definitionDescription: 'dd',
};
const CONTAINERS = new Set<Node['type']>(['table', 'tableRow', 'definitionList']);

const isHtmlSafe = (node: Node): boolean =>
  HTML_SAFE_TYPES.has(node.type) && (!('children' in node) || node.children.every(isHtmlSafe));

function tagsOf(node: ParentNode): [open: string, close: string] {
  if (node.type !== 'tableCell') return [`<${TAGS[node.type]}>`, `</${TAGS[node.type]}>`];
  const empty = writeHtml({ ...node, children: [] }).trim();
  const end = empty.indexOf('</');
  return [empty.slice(0, end), empty.slice(end)];
}

/** Markdown is parsed again after a blank line, which keeps wiki links, calls and footnotes working in the tags. */
function renderAsHtml(node: ParentNode, out: WriterState): string {
  const [open, close] = tagsOf(node);
  if (CONTAINERS.has(node.type))
    return [open, ...node.children.flatMap((part) => ('children' in part ? renderAsHtml(part, out) : [])), close].join(
      '\n',
    );
  const [first, second] = asBlocks(node.children);
  const children = first?.type === 'paragraph' && !second ? first.children : node.children;
  if (children.every(isHtmlSafe)) return open + writeHtml({ type: 'root', children }).replaceAll('\n', ' ') + close;
  return `${open}\n\n${renderFlow({ type: 'root', children: node.children }, out)}\n\n${close}`;
}

/** Names a feature of the table that a pipe table cannot express, or returns `undefined` if there is none. */
function findUnsupportedFeature(rows: TableCell[][]): string | undefined {
  const cells = rows.flat();
  const [head = [], ...body] = rows;
  if (cells.some(({ colSpan = 1, rowSpan = 1 }) => colSpan > 1 || rowSpan > 1)) return 'cells that span';
  if (cells.some(({ children }) => children.some((child) => !isInline(child) && child.type !== 'paragraph')))
    return 'blocks inside a table cell';
  const isHeadMixed = head.some((cell) => cell.header) && head.some((cell) => !cell.header && cell.children.length > 0);
  return isHeadMixed || body.flat().some((cell) => cell.header) ? 'header cells outside the first row' : undefined;
}

const formatDelimiterCell = (width: number, align: Alignment | undefined): string =>
  (align === 'left' || align === 'center' ? ':' : '-') +
  '-'.repeat(Math.max(1, width - 2)) +
  (align === 'right' || align === 'center' ? ':' : '-');

function renderPipeTable(rows: TableCell[][], out: WriterState): string {
  const aligns: (Alignment | undefined)[] = [];
  for (const row of rows) for (const [at, cell] of row.entries()) aligns[at] = cell.align;
  if (rows.some((row) => row.some((cell, at) => cell.align !== aligns[at])))
    out.reportLoss('the alignment of single cells');

  const contentOf = ({ children }: TableCell): string =>
    out
      .renderOneLine({ type: 'tableCell', children }, 'a table cell')
      .trim()
      .replaceAll('|', '\\|')
      .replaceAll('\n', ' ');
  const contents = rows.map((row) => row.map(contentOf));
  const hasHead = rows[0]?.some((cell) => cell.header);
  if (!hasHead) out.reportLoss('a table without a header row');
  const titles = hasHead ? contents.shift() : undefined;
  const [head = [], ...body] = alignColumns([aligns.map((_, at) => titles?.[at] ?? ''), ...contents], 3);
  const delimiterRow = head.map((title, at) => formatDelimiterCell(title.length, aligns[at]));
  return [head, delimiterRow, ...body].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}

function table(node: ParentNode, out: WriterState): string {
  const rows = node.children
    .filter((child) => child.type === 'tableRow')
    .map((row) => row.children.filter((child) => child.type === 'tableCell'));
  const unsupported = findUnsupportedFeature(rows);
  if (unsupported) {
    out.reportLoss(unsupported);
    return renderAsHtml(node, out);
  }
  const captions = node.children.filter((child) => child.type === 'tableCaption').map((caption) => out.render(caption));
  return [...captions, ...(rows.some((row) => row.length > 0) ? [renderPipeTable(rows, out)] : [])].join('\n\n');
}

export const MARKDOWN_TABLE_HANDLERS: Handlers = {
  table,
  definitionList(node, out) {
    out.reportLoss('definition lists');
    return renderAsHtml(node, out);
  },
};
