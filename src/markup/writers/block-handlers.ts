/** The usual way to write each block, from a dialect's data. */
import { type List, type ListItem, type Node, type ParentNode, text } from '../tree.js';
import { asBlocks } from '../walk.js';
import type { Handlers } from './dialect.js';
import { gridOf } from './grid.js';
import type { MarkupWriter } from './markup-writer.js';

const CELL_FEATURES = {
  header: 'header cells',
  align: 'the alignment of cells',
  colSpan: 'cells that span columns',
  rowSpan: 'cells that span rows',
};

const separated = (parent: ParentNode, out: MarkupWriter): string => out.blocks(parent).join('\n\n');

/** Blocks with some words put before their first. */
export function startingWith(lead: Node[], nodes: Node[]): Node[] {
  const [first, ...rest] = asBlocks(nodes);
  return first?.type === 'paragraph'
    ? [{ ...first, children: [...lead, ...first.children] }, ...rest]
    : [{ type: 'paragraph', children: lead }, ...nodes];
}

function listItem(item: ListItem, number: number, out: MarkupWriter): string {
  if (item.checked !== undefined) out.lose('tasks');
  const blocks =
    item.checked === undefined ? item.children : startingWith([text(item.checked ? '☑ ' : '☐ ')], item.children);
  const own = out.oneLine({ ...item, children: blocks.filter((block) => block.type !== 'list') }, 'a list item');
  const sublists = blocks.filter((block) => block.type === 'list').map((sublist) => out.node(sublist));
  return [(out.dialect.item(out.nesting, number) + own).trimEnd(), ...sublists].join('\n');
}

function list({ ordered, start = 1, children }: List, out: MarkupWriter): string {
  out.nesting.push(ordered);
  if (ordered && start !== 1 && out.dialect.item(out.nesting, 1) === out.dialect.item(out.nesting, start))
    out.lose('the first number of a list');
  const items = children
    .filter((child) => child.type === 'listItem')
    .map((item, at) => listItem(item, start + at, out));
  out.nesting.pop();
  return items.join('\n');
}

function table(node: ParentNode, out: MarkupWriter): string {
  const { table: style } = out.dialect;
  const captions = node.children.filter((child) => child.type === 'tableCaption');
  const written = (row: NonNullable<typeof style>['row']): string[] =>
    gridOf(node, (cell) => out.oneLine(cell, 'a table cell')).map(row);
  const above = (): string => captions.map((caption) => `${out.node(caption)}\n\n`).join('');
  if (!style) {
    const plainRow: Parameters<typeof written>[0] = (slots) =>
      out.dialect.item([false], 1) + slots.flatMap((slot) => (slot.covered ? [] : slot.content)).join('; ');
    return out.fallBack(node, 'tables', () => above() + written(plainRow).join('\n'));
  }
  const cells = node.children
    .flatMap((row) => (row.type === 'tableRow' ? row.children : []))
    .filter((cell) => cell.type === 'tableCell');
  for (const key of ['header', 'align', 'colSpan', 'rowSpan'] as const) {
    if (!style.keeps.includes(key) && cells.some((cell) => cell[key])) out.lose(CELL_FEATURES[key]);
  }
  return above() + [style.open, ...written(style.row), style.close].filter(Boolean).join('\n');
}

function definitionList(node: ParentNode, out: MarkupWriter): string {
  const { definition } = out.dialect;
  if (!definition) return out.fallBack(node, 'definition lists', () => separated(node, out));
  const entries = node.children.filter(
    (child) => child.type === 'definitionTerm' || child.type === 'definitionDescription',
  );
  return entries
    .map((entry) => definition[entry.type === 'definitionTerm' ? 0 : 1] + out.oneLine(entry, 'a definition'))
    .join('\n');
}

export const BLOCK_HANDLERS = {
  root: separated,
  paragraph: (node, out) => out.inline(node).trim(),
  heading(node, out) {
    const { headingLevels, heading } = out.dialect;
    if (node.depth > headingLevels) out.lose(`headings of level ${node.depth}`);
    return heading(Math.min(node.depth, headingLevels), out.inline(node, ' ').trim());
  },
  thematicBreak: (node, out) => out.dialect.rule ?? out.fallBack(node, 'a rule', () => out.text('* * *')),
  blockquote(node, out) {
    const content = separated(node, out);
    const quoted = out.dialect.quote?.(content);
    if (quoted === undefined) out.lose('that quotation');
    return quoted ?? content;
  },
  alert({ kind, children }, out) {
    out.lose('alerts');
    const title: Node = { type: 'strong', children: [text(`${kind.charAt(0).toUpperCase()}${kind.slice(1)}:`)] };
    return out.node({
      type: out.dialect.quote ? 'blockquote' : 'root',
      children: startingWith([title, text(' ')], children),
    });
  },
  list,
  listItem: separated,
  code(node, out) {
    const { value, lang } = node;
    const written = out.dialect.code?.(value, lang);
    if (written !== undefined && lang && !out.dialect.namesLanguages) out.lose('the language of code');
    return (
      written ?? out.fallBack(node, 'that block of code', () => out.oneLine({ type: 'root', children: [node] }, 'text'))
    );
  },
  math({ value }, out) {
    out.lose('a formula');
    return out.node({ type: 'code', value });
  },
  table,
  tableRow: separated,
  tableCell: separated,
  tableCaption(node, out) {
    out.lose('the caption of a table');
    return out.inline(node).trim();
  },
  definitionList,
  definitionTerm: ({ children }, out) => out.node({ type: 'paragraph', children: [{ type: 'strong', children }] }),
  definitionDescription: separated,
  footnoteDefinition: ({ identifier, children }, out) =>
    separated({ type: 'root', children: startingWith([text(`[${identifier}] `)], children) }, out),
  element: (node, out) => (out.within.at(-1) === 'paragraph' ? out.inline(node) : separated(node, out)),
} satisfies Handlers;
