/** The default handler for each block node, driven by the dialect's settings. */
import { type List, type ListItem, type Node, type ParentNode, text } from '../tree.js';
import { asBlocks } from '../walk.js';
import type { Handlers, WriterState } from './dialect.js';
import { gridOf } from './grid.js';

const CELL_FEATURES = {
  header: 'header cells',
  align: 'the alignment of cells',
  colSpan: 'cells that span columns',
  rowSpan: 'cells that span rows',
};

const joinBlocks = (parent: ParentNode, out: WriterState): string => out.renderBlocks(parent).join('\n\n');

/** Returns `nodes` with the inline `prefix` at the start of their first paragraph, or in a new paragraph. */
export function prependInline(prefix: Node[], nodes: Node[]): Node[] {
  const [first, ...rest] = asBlocks(nodes);
  return first?.type === 'paragraph'
    ? [{ ...first, children: [...prefix, ...first.children] }, ...rest]
    : [{ type: 'paragraph', children: prefix }, ...nodes];
}

function listItem(item: ListItem, number: number, out: WriterState): string {
  if (item.checked !== undefined) out.reportLoss('tasks');
  const blocks =
    item.checked === undefined ? item.children : prependInline([text(item.checked ? '☑ ' : '☐ ')], item.children);
  const content = out.renderOneLine(
    { ...item, children: blocks.filter((block) => block.type !== 'list') },
    'a list item',
  );
  const sublists = blocks.filter((block) => block.type === 'list').map((sublist) => out.render(sublist));
  return [(out.dialect.listMarker(out.nesting, number) + content).trimEnd(), ...sublists].join('\n');
}

function list({ ordered, start = 1, children }: List, out: WriterState): string {
  out.nesting.push(ordered);
  if (ordered && start !== 1 && out.dialect.listMarker(out.nesting, 1) === out.dialect.listMarker(out.nesting, start))
    out.reportLoss('the first number of a list');
  const items = children
    .filter((child) => child.type === 'listItem')
    .map((item, at) => listItem(item, start + at, out));
  out.nesting.pop();
  return items.join('\n');
}

function table(node: ParentNode, out: WriterState): string {
  const { table: style } = out.dialect;
  const captions = node.children.filter((child) => child.type === 'tableCaption');
  const renderRows = (row: NonNullable<typeof style>['row']): string[] =>
    gridOf(node, (cell) => out.renderOneLine(cell, 'a table cell')).map(row);
  const renderCaptions = (): string => captions.map((caption) => `${out.render(caption)}\n\n`).join('');
  if (!style) {
    const plainRow: Parameters<typeof renderRows>[0] = (slots) =>
      out.dialect.listMarker([false], 1) + slots.flatMap((slot) => (slot.covered ? [] : slot.content)).join('; ');
    return out.renderFallback(node, 'tables', () => renderCaptions() + renderRows(plainRow).join('\n'));
  }
  const cells = node.children
    .flatMap((row) => (row.type === 'tableRow' ? row.children : []))
    .filter((cell) => cell.type === 'tableCell');
  for (const key of ['header', 'align', 'colSpan', 'rowSpan'] as const) {
    if (!style.cellAttributes.includes(key) && cells.some((cell) => cell[key])) out.reportLoss(CELL_FEATURES[key]);
  }
  return renderCaptions() + [style.open, ...renderRows(style.row), style.close].filter(Boolean).join('\n');
}

function definitionList(node: ParentNode, out: WriterState): string {
  const { definitionMarkers } = out.dialect;
  if (!definitionMarkers) return out.renderFallback(node, 'definition lists', () => joinBlocks(node, out));
  const entries = node.children.filter(
    (child) => child.type === 'definitionTerm' || child.type === 'definitionDescription',
  );
  return entries
    .map(
      (entry) => definitionMarkers[entry.type === 'definitionTerm' ? 0 : 1] + out.renderOneLine(entry, 'a definition'),
    )
    .join('\n');
}

export const BLOCK_HANDLERS = {
  root: joinBlocks,
  paragraph: (node, out) => out.renderInline(node).trim(),
  heading(node, out) {
    const { headingLevels, heading } = out.dialect;
    if (node.depth > headingLevels) out.reportLoss(`headings of level ${node.depth}`);
    if (node.explicitId) out.reportLoss('the id of a heading');
    return heading(Math.min(node.depth, headingLevels), out.renderInline(node, ' ').trim());
  },
  thematicBreak: (node, out) => out.dialect.rule ?? out.renderFallback(node, 'a rule', () => out.renderText('* * *')),
  blockquote(node, out) {
    const content = joinBlocks(node, out);
    const quoted = out.dialect.quote?.(content);
    if (quoted === undefined) out.reportLoss('that quotation');
    return quoted ?? content;
  },
  alert({ kind, children }, out) {
    out.reportLoss('alerts');
    const title: Node = { type: 'strong', children: [text(`${kind.charAt(0).toUpperCase()}${kind.slice(1)}:`)] };
    return out.render({
      type: out.dialect.quote ? 'blockquote' : 'root',
      children: children[0]?.type === 'title' ? children : prependInline([title, text(' ')], children),
    });
  },
  list,
  listItem: joinBlocks,
  code(node, out) {
    const { value, lang } = node;
    const written = out.dialect.code?.(value, lang);
    if (written !== undefined && lang && !out.dialect.supportsCodeLanguage) out.reportLoss('the language of code');
    return (
      written ??
      out.renderFallback(node, 'that block of code', () =>
        out.renderOneLine({ type: 'root', children: [node] }, 'text'),
      )
    );
  },
  math({ value }, out) {
    out.reportLoss('a formula');
    return out.render({ type: 'code', value });
  },
  table,
  tableRow: joinBlocks,
  tableCell: joinBlocks,
  tableCaption(node, out) {
    out.reportLoss('the caption of a table');
    return out.renderInline(node).trim();
  },
  definitionList,
  definitionTerm: ({ children }, out) => out.render({ type: 'paragraph', children: [{ type: 'strong', children }] }),
  definitionDescription: joinBlocks,
  footnoteDefinition: ({ identifier, children }, out) =>
    joinBlocks({ type: 'root', children: prependInline([text(`[${identifier}] `)], children) }, out),
  element: (node, out) => (out.ancestors.at(-1) === 'paragraph' ? out.renderInline(node) : joinBlocks(node, out)),
} satisfies Handlers;
