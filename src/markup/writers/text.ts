import type { Writer } from '../format.js';
import type { List, ParentNode } from '../tree.js';
import { textOf } from '../walk.js';
import type { Dialect } from './dialect.js';
import { gridOf } from './grid.js';
import { alignColumns, hanging, quoted, widthOf } from './layout.js';
import { type MarkupWriter, writerFor } from './markup-writer.js';

const INDENT = '    ';
const UNDERLINES = ['=', '-'];
const UNMARKED: [string, string] = ['', ''];

const indented = (content: string): string => hanging(INDENT, content);

function heading(depth: number, content: string): string {
  const underline = UNDERLINES[depth - 1];
  return underline && content ? `${content}\n${underline.repeat(widthOf(content))}` : content;
}

function list({ ordered, start = 1, spread, children }: List, out: MarkupWriter): string {
  const gap = spread ? '\n\n' : '\n';
  return children
    .filter((child) => child.type === 'listItem')
    .map((item, at) => {
      const box = item.checked === undefined ? '' : `[${item.checked ? 'x' : ' '}] `;
      return hanging(out.dialect.item([ordered], start + at) + box, out.blocks(item).join(gap));
    })
    .join(gap);
}

function table(node: ParentNode, out: MarkupWriter): string {
  const captions = node.children.filter((child) => child.type === 'tableCaption').map((caption) => out.inline(caption));
  const grid = gridOf(node, (cell) => out.oneLine(cell, 'a table cell').replaceAll('\n', ' '));
  const rows = alignColumns(grid.map((slots) => slots.map((slot) => (slot.covered ? '' : slot.content))));
  if (rows[0] && grid[0]?.every((slot) => slot.cell.header))
    rows.splice(
      1,
      0,
      rows[0].map((cell) => '-'.repeat(widthOf(cell))),
    );
  return [...captions, ...rows.map((row) => row.join(' | ').trimEnd())].join('\n');
}

/** Doing without styles is what plain text is for, so only those that change the meaning count as losses. */
const TEXT: Dialect = {
  title: 'Plain text',
  escape: (words) => words,
  spans: { emphasis: UNMARKED, strong: UNMARKED, underline: UNMARKED },
  keepsLines: true,
  lineBreak: '\n',
  rule: '* * *',
  headingLevels: 6,
  heading,
  item: (nesting, number) => (nesting.at(-1) ? `${number}. ` : '- '),
  inlineCode: (code) => code,
  link: (url, label) => (label && `mailto:${label}` !== url ? `${label} (${url})` : label || url),
  wikiLink: (target, label) => label || target,
  quote: quoted,
  nodes: {
    list,
    table,
    code: ({ value }) => indented(value),
    math: ({ value }) => indented(value),
    inlineMath: textOf,
    anchor: () => '',
    alert: (node, out) => quoted(`${node.kind.toUpperCase()}\n${out.blocks(node).join('\n\n')}`),
    definitionList: (node, out) => out.blocks(node).join('\n'),
    definitionDescription: (node, out) => indented(out.blocks(node).join('\n\n')),
    footnoteReference: ({ identifier }) => `[${identifier}]`,
  },
};

export const writeText: Writer = writerFor(TEXT);
