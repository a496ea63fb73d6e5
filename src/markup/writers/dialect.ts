/** What a wiki markup's writer is made of. Whatever a dialect leaves out is written in a plainer way, as a loss. */
import type { Image, Node, NodeOf, SpanType, TableCell } from '../tree.js';
import type { MarkupWriter } from './markup-writer.js';

/** Where inline content is being written. */
export interface Place {
  /** The blocks and links around it, the innermost last. */
  within: readonly Node['type'][];
  /** What has been written of the line so far, as far as it is inline content. Empty at its start. */
  before: string;
  /** The node that follows in the same parent. */
  next: Node | undefined;
}

/** One place in a table's grid. A spanning cell fills its first place, and covers the others from the left or above. */
export type Slot = { cell: TableCell; content: string; covered?: 'left' | 'above' };

export type Handlers = { [Type in Node['type']]?: (node: NodeOf<Type>, out: MarkupWriter) => string | undefined };

export interface Dialect {
  /** For the messages about losses. */
  title: string;
  /** Keeps text from being read as markup. It never holds a line end. */
  escape(text: string, place: Place, out: MarkupWriter): string;
  /** The marks around each style. Blanks at the edges of a style are moved outside them. */
  spans: Partial<Record<SpanType, [open: string, close: string]>>;
  /** Whether the marks work only at the edges of words. Elsewhere the style falls back to HTML or is lost. */
  spansHugWords?: boolean;
  /** Whether a line end in a paragraph is only a blank, so that the source's lines can stay. */
  keepsLines?: boolean;
  lineBreak?: string;
  rule?: string;
  /** How many levels of headings there are. */
  headingLevels: number;
  heading(depth: number, content: string): string;
  /** The start of a list item, given whether each list around it is ordered, the outermost first. */
  item(nesting: boolean[], number: number): string;
  /** These give nothing for what they cannot write. `label` is written already, and empty if it only repeats the target. */
  inlineCode?(code: string, out: MarkupWriter): string | undefined;
  code?(code: string, language: string | undefined): string | undefined;
  /** Whether `code` writes the language. */
  namesLanguages?: boolean;
  link(url: string, label: string): string | undefined;
  wikiLink(target: string, label: string): string | undefined;
  image?(image: Image): string | undefined;
  /** What `image` writes besides the address. */
  imageKeeps?: ('alt' | 'title' | 'width' | 'height' | 'align')[];
  quote?(content: string): string | undefined;
  /** The starts of the lines of a definition list. */
  definition?: [term: string, description: string];
  table?: {
    open?: string;
    close?: string;
    row(slots: Slot[], at: number): string;
    /** What `row` writes besides the content. */
    keeps: ('header' | 'align' | 'colSpan' | 'rowSpan')[];
  };
  /** Wraps raw HTML, in a markup that takes it. */
  html?(html: string, block: boolean): string;
  /** The kinds of calls that Sheaf's reader of this markup reads as they are in Markdown. */
  calls?: ('plugin' | 'template')[];
  /** Writes kinds of nodes in its own way. Giving nothing leaves a node to the usual way. */
  nodes?: Handlers;
}

/** A row of cells that each start with a mark. A covered place is an empty cell. */
export const barRow =
  ({ cell, header = cell, end = '', pad = ' ' }: { cell: string; header?: string; end?: string; pad?: string }) =>
  (slots: Slot[]): string =>
    `${slots.map((slot) => `${slot.cell.header ? header : cell}${pad}${slot.covered ? '' : slot.content}${pad}`).join('')}${end}`.trimEnd();

/** `*#*`: one mark for each list around an item. */
export const markPerLevel =
  (bullet: string, number: string) =>
  (nesting: boolean[]): string =>
    `${nesting.map((ordered) => (ordered ? number : bullet)).join('')} `;

/** `***`: the item's own mark, once for each level. */
export const repeatedMark =
  (bullet: string, number: string) =>
  (nesting: boolean[]): string =>
    `${(nesting.at(-1) ? number : bullet).repeat(nesting.length)} `;

/** An indent for each level, then the item's mark. */
export const indentedMark =
  (indent: string, bullet: string, number: string) =>
  (nesting: boolean[]): string =>
    `${indent.repeat(nesting.length)}${nesting.at(-1) ? number : bullet} `;
