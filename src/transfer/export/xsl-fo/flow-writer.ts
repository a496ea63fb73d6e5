/** The text of one chapter as formatting objects. */
import type { Heading, Image, Link, List, ParentNode } from '../../../markup/tree.js';
import { percentEncode } from '../../../markup/urls.js';
import {
  ChapterWriter,
  entriesOf,
  type Handler,
  type Handlers,
  itemsOf,
  labelOf,
  titleOfAlert,
} from '../chapter-writer.js';
import type { Note } from '../footnotes.js';
import { expandTabs, pointsWide, withBreaks, withScheme } from '../printing.js';
import type { Section } from '../sections.js';
import { layOut, type Place, startingIn } from '../tables.js';
import { type Attributes, block, escapeXml, tag } from '../xml.js';

/** A formatter takes, for each word, the first font that it knows and that has the letters. */
const FALLBACKS = 'DejaVu Sans, Noto Sans CJK SC, Symbol, ZapfDingbats';
export const SERIF = `DejaVu Serif, serif, ${FALLBACKS}`;
export const TITLE = { 'font-family': `DejaVu Sans, sans-serif, ${FALLBACKS}`, 'font-weight': 'bold' };
const MONOSPACE = { 'font-family': `DejaVu Sans Mono, monospace, ${FALLBACKS}` };
const SPACED = { 'space-before': '6pt', 'space-after': '6pt' };
const KEPT = { 'keep-with-next.within-page': 'always' };
const UNINDENTED = { 'start-indent': '0pt', 'end-indent': '0pt' };
const RAISED = { 'baseline-shift': 'super', 'font-size': '70%' };
const RULE = '0.5pt solid #b0b0b0';
const HEADING_SIZES = ['14pt', '12pt', '11pt'];
/** Deeper blocks are set in no further, so that a line keeps room for its words. */
const MAX_INDENTS = 12;

export const paragraph = (content: string, style: Attributes = {}): string => block('fo:block', content, style);

export class FlowWriter extends ChapterWriter {
  escape = (text: string): string => escapeXml(withBreaks(text));
  private indents = 0;

  protected handlers(): Handlers<FlowWriter> {
    return HANDLERS;
  }

  section({ heading, blocks, sections }: Section): string {
    const own = this.blocks({ children: heading ? [heading, ...blocks] : blocks });
    return own + sections.map((inner) => this.section(inner)).join('');
  }

  /** Gives `write` the indentation that there is still room for. */
  indented(points: number, write: (indent: number) => string): string {
    const written = write(++this.indents > MAX_INDENTS ? 0 : points);
    this.indents--;
    return written;
  }

  /** A note inherits from the place that cites it, so every style is set anew. */
  protected footnote({ number, content }: Note, isFirst: boolean): string {
    const mark = tag('fo:inline', String(number), RAISED);
    if (!isFirst) return mark;
    const body = paragraph(hanging([[`${number}.`, this.blocks(content)]], 22), {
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
function hanging(items: [label: string, body: string][], width: number, indent = width): string {
  const written = items.map(([label, body]) =>
    block(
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
  return items.length > 0 ? block('fo:list-block', written.join(''), style) : '';
}

function list(node: List, out: FlowWriter): string {
  const digits = node.ordered ? String((node.start ?? 1) + node.children.length).length : 0;
  const width = 14 + 6 * digits;
  return out.indented(width, (indent) =>
    hanging(
      itemsOf(node).map((item, at) => [labelOf(node, item, at), out.blocks(item)]),
      width,
      indent,
    ),
  );
}

function definitionList(node: ParentNode, out: FlowWriter): string {
  const entries = entriesOf(node).flatMap(({ terms, descriptions }) => [
    ...terms.map((term) => paragraph(out.inline(term), { ...KEPT, 'space-before': '6pt', 'font-weight': 'bold' })),
    ...descriptions.map((one) =>
      out.indented(18, (indent) => paragraph(out.blocks(one), { 'margin-left': `${indent}pt` })),
    ),
  ]);
  return entries.join('');
}

function table(node: ParentNode, out: FlowWriter): string {
  const { caption, shares, head, body } = layOut(node);
  const cellOf = ({ cell, across, down }: Place): string =>
    block('fo:table-cell', paragraph(out.flow(cell)), {
      'number-columns-spanned': across > 1 ? across : undefined,
      'number-rows-spanned': down > 1 ? down : undefined,
      'text-align': cell.align,
      border: RULE,
      padding: '3pt',
      ...(cell.header && { 'font-weight': 'bold', 'background-color': '#f0f0f0' }),
    });
  const rows = (name: string, all: Place[][]): string =>
    block(name, all.map((row) => block('fo:table-row', startingIn(row).map(cellOf).join(''))).join(''), UNINDENTED);
  const columns = shares.map((share) =>
    block('fo:table-column', '', { 'column-width': `proportional-column-width(${(share * 100).toFixed(3)})` }),
  );
  const title = caption ? paragraph(out.inline(caption), { ...SPACED, ...KEPT, 'font-style': 'italic' }) : '';
  const content = columns.join('') + (head ? rows('fo:table-header', [head]) : '') + rows('fo:table-body', body);
  const size = shares.length > 7 ? '7pt' : '9pt';
  return (
    title +
    block('fo:table', content, {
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
  const points = pointsWide(node);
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
    ...TITLE,
    ...KEPT,
    ...SPACED,
    'space-before': '14pt',
    'font-size': size,
  });
}

const aside = (title: string, node: ParentNode, out: FlowWriter): string =>
  out.indented(8, (indent) =>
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
  thematicBreak: () => paragraph('', { ...SPACED, 'border-top': RULE }),
  blockquote: (node, out) => aside('', node, out),
  alert: (node, out) => aside(paragraph(titleOfAlert(node.kind), { ...TITLE, ...KEPT }), node, out),
  code: preformatted,
  math: preformatted,
  inlineCode: literal,
  inlineMath: literal,
  emphasis: styled({ 'font-style': 'italic' }),
  strong: styled({ 'font-weight': 'bold' }),
  delete: styled({ 'text-decoration': 'line-through' }),
  underline: styled({ 'text-decoration': 'underline' }),
  superscript: styled(RAISED),
  subscript: styled({ ...RAISED, 'baseline-shift': 'sub' }),
  break: () => paragraph(''),
  anchor: ({ id }) => tag('fo:inline', '\u200b', { id }),
  heading,
  list,
  definitionList,
  table,
  link,
  image,
};
