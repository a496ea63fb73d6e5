/** The description of a markup for `MarkupWriter`. A feature that it omits is simplified and reported as a loss. */
import type { Image, Node, NodeOf, ParentNode, Root, SpanType } from '../tree.js';
import type { Slot } from './grid.js';

/** The surroundings of the inline content that is being written, which decide what must be escaped. */
export interface InlineContext {
  /** The types of the enclosing nodes, innermost last. */
  ancestors: readonly Node['type'][];
  /** The last characters of the inline content written on this line so far. Empty at the start of a line. */
  before: string;
  /** The next sibling node. */
  next: Node | undefined;
}

/** What a handler can use while a tree is written. The `render` methods return markup and append nothing. */
export interface WriterState extends InlineContext {
  readonly dialect: Dialect;
  readonly root: Root;
  readonly ancestors: Node['type'][];
  /** Whether each enclosing list is ordered, outermost first. */
  readonly nesting: boolean[];
  /** Reports that the dialect cannot express a feature, such as "footnotes". */
  reportLoss(feature: string): void;
  render(node: Node): string;
  /** Renders a node with the default handler, bypassing the dialect's own. */
  renderDefault(node: Node): string;
  /** Renders a node's inline children. `opening` is the markup that will precede them, for escaping to allow for. */
  renderInline(parent: ParentNode, opening?: string): string;
  /** Renders each block in a node, and drops those that come out empty. */
  renderBlocks(parent: ParentNode): string[];
  /**
   * Renders content that must fit on one line, as in a cell or an item. Blocks are flattened into lines with breaks
   * between them, and reported as a loss that names the `container`.
   */
  renderOneLine(parent: ParentNode, container: string): string;
  /** Renders text, escaped for the current context. */
  renderText(value: string): string;
  /** Reports a loss, and renders the node as raw HTML if the dialect accepts that, or else with `renderPlain`. */
  renderFallback(node: Node, feature: string, renderPlain: () => string): string;
}

/** A handler returns a node's markup, or `undefined` to use the default handler. */
export type Handlers = { [Type in Node['type']]?: (node: NodeOf<Type>, out: WriterState) => string | undefined };

export interface Dialect {
  /** The markup's name in loss messages. */
  title: string;
  /** Escapes text so that it is not parsed as markup. `text` never contains a newline. */
  escape(text: string, context: InlineContext, out: WriterState): string;
  /** The markers around each style. Whitespace at the edges of a style is moved outside them. */
  spans: Partial<Record<SpanType, [open: string, close: string]>>;
  /** Whether the markers work only at word boundaries. Inside a word, the style falls back to HTML or is lost. */
  spansNeedWordBoundary?: boolean;
  /** Whether a newline in a paragraph counts as a space, so that the source's line breaks can be kept. */
  keepsSoftBreaks?: boolean;
  lineBreak?: string;
  rule?: string;
  /** The number of heading levels. */
  headingLevels: number;
  heading(depth: number, content: string): string;
  /** Returns the prefix of a list item. `nesting` says whether each enclosing list is ordered, outermost first. */
  listMarker(nesting: boolean[], number: number): string;
  /** This and the methods down to `quote` return `undefined` for content that the markup cannot express. */
  inlineCode?(code: string, out: WriterState): string | undefined;
  code?(code: string, language: string | undefined): string | undefined;
  /** Whether `code` writes the language. */
  supportsCodeLanguage?: boolean;
  /** Here and in `wikiLink`, `label` is already markup, and is empty if it would only repeat the target. */
  link(url: string, label: string): string | undefined;
  wikiLink(target: string, label: string): string | undefined;
  image?(image: Image): string | undefined;
  /** The attributes that `image` writes besides the URL. */
  imageAttributes?: ('alt' | 'title' | 'width' | 'height' | 'align')[];
  quote?(content: string): string | undefined;
  /** The line prefixes in a definition list. */
  definitionMarkers?: [term: string, description: string];
  table?: {
    open?: string;
    close?: string;
    row(slots: Slot[], at: number): string;
    /** The cell attributes that `row` writes. */
    cellAttributes: ('header' | 'align' | 'colSpan' | 'rowSpan')[];
  };
  /** Wraps raw HTML. Omitted if the markup accepts none. */
  html?(html: string, block: boolean): string;
  /** The kinds of calls that Sheaf's reader for this markup accepts in the same syntax as in Markdown. */
  supportedCalls?: ('plugin' | 'template')[];
  /** Overrides the default handlers by node type. */
  handlers?: Handlers;
}

/** Creates a row formatter that starts each cell with a marker. A covered slot becomes an empty cell. */
export const delimitedRow =
  ({ cell, header = cell, end = '', pad = ' ' }: { cell: string; header?: string; end?: string; pad?: string }) =>
  (slots: Slot[]): string =>
    `${slots.map((slot) => `${slot.cell.header ? header : cell}${pad}${slot.covered ? '' : slot.content}${pad}`).join('')}${end}`.trimEnd();

/** List markers like `*#*`: one character for each enclosing list. */
export const markerPerLevel =
  (bullet: string, number: string) =>
  (nesting: boolean[]): string =>
    `${nesting.map((ordered) => (ordered ? number : bullet)).join('')} `;

/** List markers like `***`: the item's own marker, repeated for each level. */
export const repeatedMarker =
  (bullet: string, number: string) =>
  (nesting: boolean[]): string =>
    `${(nesting.at(-1) ? number : bullet).repeat(nesting.length)} `;

/** List markers made of one indent for each level, then the item's own marker. */
export const indentedMarker =
  (indent: string, bullet: string, number: string) =>
  (nesting: boolean[]): string =>
    `${indent.repeat(nesting.length)}${nesting.at(-1) ? number : bullet} `;
