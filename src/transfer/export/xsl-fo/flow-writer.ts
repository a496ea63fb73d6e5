/** The text of one chapter as formatting objects. */
import type { Heading, Image, Link, List, ParentNode } from '../../../markup/tree.js';
import { percentEncode } from '../../../markup/urls.js';
import {
  ChapterWriter,
  definitionEntriesOf,
  type Handler,
  type Handlers,
  itemsOf,
  listMarkerOf,
  titleOfAlert,
} from '../chapter-writer.js';
import type { Note } from '../footnotes.js';
import { addBreakPoints, expandTabs, withScheme } from '../print-text.js';
import { widthInPoints } from '../printable-pictures.js';
import type { Section } from '../sections.js';
import { cellsStartingIn, layOutTable, type PlacedCell } from '../tables.js';
import { type Attributes, blockTag, escapeXml, tag } from '../xml.js';

/** For each word, a formatter uses the first installed font that has its letters. */
const FALLBACK_FONTS = 'DejaVu Sans, Noto Sans CJK SC, Symbol, ZapfDingbats';
export const SERIF = `DejaVu Serif, serif, ${FALLBACK_FONTS}`;
export const TITLE_FONT = { 'font-family': `DejaVu Sans, sans-serif, ${FALLBACK_FONTS}`, 'font-weight': 'bold' };
const MONOSPACE = { 'font-family': `DejaVu Sans Mono, monospace, ${FALLBACK_FONTS}` };
const SPACED = { 'space-before': '6pt', 'space-after': '6pt' };
const KEEP_WITH_NEXT = { 'keep-with-next.within-page': 'always' };
const UNINDENTED = { 'start-indent': '0pt', 'end-indent': '0pt' };
const SUPERSCRIPT = { 'baseline-shift': 'super', 'font-size': '70%' };
const BORDER = '0.5pt solid #b0b0b0';
const HEADING_SIZES = ['14pt', '12pt', '11pt'];
/** Deeper blocks are not indented further, so that a line keeps room for its words. */
const MAX_INDENTS = 12;

export const paragraph = (content: string, style: Attributes = {}): string => blockTag('fo:block', content, style);

export class FlowWriter extends ChapterWriter {
  escape = (text: string): string => escapeXml(addBreakPoints(text));
  private indentDepth = 0;

  protected handlers(): Handlers<FlowWriter> {
    return HANDLERS;
  }

  section({ heading, blocks, sections }: Section): string {
    const own = this.blocks({ children: heading ? [heading, ...blocks] : blocks });
    return own + sections.map((inner) => this.section(inner)).join('');
  }

  /** Calls `write` with the indentation to use: `points`, or 0 beyond `MAX_INDENTS` levels. */
  withIndent(points: number, write: (indent: number) => string): string {
    const output = write(++this.indentDepth > MAX_INDENTS ? 0 : points);
    this.indentDepth--;
    return output;
  }

  /** A note inherits the styles around its reference, so each of them is reset. */
  protected footnote({ number, content }: Note, isFirst: boolean): string {
    const mark = tag('fo:inline', String(number), SUPERSCRIPT);
    if (!isFirst) return mark;
    const body = paragraph(listBlock([[`${number}.`, this.blocks(content)]], 22), {
      ...UNINDENTED,
      'font-family': SERIF,
      'font-size': '8pt',
      'font-style': 'normal',
      'font-weight': 'normal',
      'text-align': 'start',
      'text-decoration': 'none',
      color: 'black',
    });
    return tag('fo:footnote', mark + tag('fo:footnote-body', body));
  }
}

/** Labels that are wider than the indentation hang out to the left. */
function listBlock(items: [label: string, body: string][], width: number, indent = width): string {
  const listItems = items.map(([label, body]) =>
    blockTag(
      'fo:list-item',
      tag('fo:list-item-label', paragraph(label), { 'end-indent': 'label-end()' }) +
        tag('fo:list-item-body', body || paragraph(''), { 'start-indent': 'body-start()' }),
      { 'space-before': '2pt' },
    ),
  );
  const style = {
    'margin-left': `${indent - width}pt`,
    'provisional-distance-between-starts': `${width}pt`,
    'provisional-label-separation': '2pt',
  };
  return items.length > 0 ? blockTag('fo:list-block', listItems.join(''), style) : '';
}

function list(node: List, out: FlowWriter): string {
  const digits = node.ordered ? String((node.start ?? 1) + node.children.length).length : 0;
  const width = 14 + 6 * digits;
  return out.withIndent(width, (indent) =>
    listBlock(
      itemsOf(node).map((item, index) => [listMarkerOf(node, item, index), out.blocks(item)]),
      width,
      indent,
    ),
  );
}

function definitionList(node: ParentNode, out: FlowWriter): string {
  const entries = definitionEntriesOf(node).flatMap(({ terms, descriptions }) => [
    ...terms.map((term) =>
      paragraph(out.inline(term), { ...KEEP_WITH_NEXT, 'space-before': '6pt', 'font-weight': 'bold' }),
    ),
    ...descriptions.map((description) =>
      out.withIndent(18, (indent) => paragraph(out.blocks(description), { 'margin-left': `${indent}pt` })),
    ),
  ]);
  return entries.join('');
}

function table(node: ParentNode, out: FlowWriter): string {
  const { caption, columnFractions, head, body } = layOutTable(node);
  const renderCell = ({ cell, colSpan, rowSpan }: PlacedCell): string =>
    blockTag('fo:table-cell', paragraph(out.inlineOrBlocks(cell)), {
      'number-columns-spanned': colSpan > 1 ? colSpan : undefined,
      'number-rows-spanned': rowSpan > 1 ? rowSpan : undefined,
      'text-align': cell.align,
      border: BORDER,
      padding: '3pt',
      ...(cell.header && { 'font-weight': 'bold', 'background-color': '#f0f0f0' }),
    });
  const renderRows = (name: string, rows: PlacedCell[][]): string =>
    blockTag(
      name,
      rows.map((row) => blockTag('fo:table-row', cellsStartingIn(row).map(renderCell).join(''))).join(''),
      UNINDENTED,
    );
  const columns = columnFractions.map((fraction) =>
    blockTag('fo:table-column', '', { 'column-width': `proportional-column-width(${(fraction * 100).toFixed(3)})` }),
  );
  const title = caption ? paragraph(out.inline(caption), { ...SPACED, ...KEEP_WITH_NEXT, 'font-style': 'italic' }) : '';
  const content =
    columns.join('') + (head ? renderRows('fo:table-header', [head]) : '') + renderRows('fo:table-body', body);
  const size = columnFractions.length > 7 ? '7pt' : '9pt';
  return (
    title +
    blockTag('fo:table', content, {
      ...SPACED,
      'table-layout': 'fixed',
      width: '100% - inherited-property-value(start-indent)',
      'font-size': size,
    })
  );
}

function link(node: Link, out: FlowWriter): string {
  const destination = node.url.startsWith('#')
    ? { 'internal-destination': node.url.slice(1) }
    : { 'external-destination': `url("${percentEncode(withScheme(node.url))}")` };
  const label = out.inline(node);
  return label && tag('fo:basic-link', label, { ...destination, color: '#1a4f8b' });
}

function image(node: Image): string {
  const points = widthInPoints(node);
  return tag('fo:external-graphic', '', {
    src: `url("${node.url}")`,
    'inline-progression-dimension.maximum': points && points < 450 ? `${points}pt` : '100%',
    'block-progression-dimension.maximum': '20cm',
    'content-width': 'scale-down-to-fit',
    'content-height': 'scale-down-to-fit',
  });
}

function heading(node: Heading, out: FlowWriter): string {
  const size = HEADING_SIZES[node.depth - 2] ?? '10pt';
  return paragraph(out.inline(node), {
    id: node.id,
    ...TITLE_FONT,
    ...KEEP_WITH_NEXT,
    ...SPACED,
    'space-before': '14pt',
    'font-size': size,
  });
}

const aside = (title: string, node: ParentNode, out: FlowWriter): string =>
  out.withIndent(8, (indent) =>
    paragraph(title + out.blocks(node), {
      ...SPACED,
      'border-left': '2pt solid #b0b0b0',
      'padding-left': `${indent}pt`,
      'margin-left': '0pt',
    }),
  );

const preformatted: Handler<{ value: string }, FlowWriter> = ({ value }, out) =>
  paragraph(out.escape(expandTabs(value)), {
    ...SPACED,
    ...MONOSPACE,
    'font-size': '8pt',
    'background-color': '#f4f4f4',
    padding: '4pt',
    'margin-left': '0pt',
    'margin-right': '0pt',
    'linefeed-treatment': 'preserve',
    'white-space-collapse': 'false',
    'white-space-treatment': 'preserve',
  });

const literal: Handler<{ value: string }, FlowWriter> = ({ value }, out) =>
  tag('fo:inline', out.escape(value), { ...MONOSPACE, 'font-size': '90%' });

const styled =
  (style: Attributes): Handler<ParentNode, FlowWriter> =>
  (node, out) =>
    tag('fo:inline', out.inline(node), style);

const HANDLERS: Handlers<FlowWriter> = {
  paragraph: (node, out) => paragraph(out.inline(node), SPACED),
  thematicBreak: () => paragraph('', { ...SPACED, 'border-top': BORDER }),
  blockquote: (node, out) => aside('', node, out),
  alert: (node, out) => aside(paragraph(titleOfAlert(node.kind), { ...TITLE_FONT, ...KEEP_WITH_NEXT }), node, out),
  code: preformatted,
  math: preformatted,
  inlineCode: literal,
  inlineMath: literal,
  emphasis: styled({ 'font-style': 'italic' }),
  strong: styled({ 'font-weight': 'bold' }),
  delete: styled({ 'text-decoration': 'line-through' }),
  underline: styled({ 'text-decoration': 'underline' }),
  superscript: styled(SUPERSCRIPT),
  subscript: styled({ ...SUPERSCRIPT, 'baseline-shift': 'sub' }),
  break: () => paragraph(''),
  anchor: ({ id }) => tag('fo:inline', '\u200b', { id }),
  heading,
  list,
  definitionList,
  table,
  link,
  image,
};
