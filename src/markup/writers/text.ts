import type { Writer } from '../format.js';
import type { List, ParentNode } from '../tree.js';
import { textOf } from '../walk.js';
import type { Dialect, WriterState } from './dialect.js';
import { gridOf } from './grid.js';
import { alignColumns, displayWidth, hangingIndent, quoteLines } from './layout.js';
import { writerFor } from './markup-writer.js';

const INDENT = '    ';
const UNDERLINES = ['=', '-'];
const NO_MARKERS: [string, string] = ['', ''];

const indent = (content: string): string => hangingIndent(INDENT, content);

function heading(depth: number, content: string): string {
  const underline = UNDERLINES[depth - 1];
  return underline && content ? `${content}\n${underline.repeat(displayWidth(content))}` : content;
}

function list({ ordered, start = 1, spread, children }: List, out: WriterState): string {
  const gap = spread ? '\n\n' : '\n';
  return children
    .filter((child) => child.type === 'listItem')
    .map((item, at) => {
      const checkbox = item.checked === undefined ? '' : `[${item.checked ? 'x' : ' '}] `;
      return hangingIndent(out.dialect.listMarker([ordered], start + at) + checkbox, out.renderBlocks(item).join(gap));
    })
    .join(gap);
}

function table(node: ParentNode, out: WriterState): string {
  const captions = node.children
    .filter((child) => child.type === 'tableCaption')
    .map((caption) => out.renderInline(caption));
  const grid = gridOf(node, (cell) => out.renderOneLine(cell, 'a table cell').replaceAll('\n', ' '));
  const rows = alignColumns(grid.map((slots) => slots.map((slot) => (slot.covered ? '' : slot.content))));
  if (rows[0] && grid[0]?.every((slot) => slot.cell.header))
    rows.splice(
      1,
      0,
      rows[0].map((cell) => '-'.repeat(displayWidth(cell))),
    );
  return [...captions, ...rows.map((row) => row.join(' | ').trimEnd())].join('\n');
}

/** Plain text is expected to drop styles, so only those that change the meaning are reported as losses. */
const TEXT: Dialect = {
  title: 'Plain text',
  escape: (text) => text,
  spans: { emphasis: NO_MARKERS, strong: NO_MARKERS, underline: NO_MARKERS },
  keepsSoftBreaks: true,
  lineBreak: '\n',
  rule: '* * *',
  headingLevels: 6,
  heading,
  listMarker: (nesting, number) => (nesting.at(-1) ? `${number}. ` : '- '),
  inlineCode: (code) => code,
  link: (url, label) => (label && `mailto:${label}` !== url ? `${label} (${url})` : label || url),
  wikiLink: (target, label) => label || target,
  quote: quoteLines,
  handlers: {
    list,
    table,
    code: ({ value }) => indent(value),
    math: ({ value }) => indent(value),
    inlineMath: textOf,
    anchor: () => '',
    alert: (node, out) => quoteLines(`${node.kind.toUpperCase()}\n${out.renderBlocks(node).join('\n\n')}`),
    definitionList: (node, out) => out.renderBlocks(node).join('\n'),
    definitionDescription: (node, out) => indent(out.renderBlocks(node).join('\n\n')),
    footnoteReference: ({ identifier }) => `[${identifier}]`,
  },
};

export const writeText: Writer = writerFor(TEXT);
