import { ITEM } from '../readers/tracwiki/index.js';
import { EMPTY_CODE, ESCAPABLE } from '../readers/tracwiki/inline.js';
import { formatTracWikiName } from '../readers/tracwiki/links.js';
import { BLOCK_END, BLOCK_START } from '../readers/tracwiki/processors.js';
import type { Alignment, Image, Link, ParentNode, SpanType, TableCell, WikiLink } from '../tree.js';
import { isExternal, percentDecode } from '../urls.js';
import { isInline } from '../walk.js';
import type { Dialect, InlineContext, WriterState } from './dialect.js';
import type { Slot } from './grid.js';
import { escapeHtml } from './html.js';
import { isInLabel, renderWithPlainLabel } from './plain-labels.js';

const SPAN_MARKERS: Record<SpanType, string> = {
  strong: '**',
  emphasis: "''",
  underline: '__',
  delete: '~~',
  superscript: '^',
  subscript: ',,',
};
const PADDING: Record<Alignment, [left: string, right: string]> = {
  left: ['', ' '],
  center: ['  ', '  '],
  right: [' ', ''],
};
/** `!` escapes only brackets that are closed, so an opening character is separated from what follows it instead. */
const OPENING = /\[(?=[[#=`!/."\d]|\p{Lu}|[\w+-]{1,30}:|$)|\{(?=\{|$)|<(?=[<?]|$)|:(?=:)/u;
const MARKUP = new RegExp(
  `(?<character>\`|(?<!!)!+(?=[[{\`]|$))|(?<opening>${OPENING.source})|${ESCAPABLE.source}`,
  'gu',
);
const OTHER_BLOCK_START = /^[=>|}-]/;
const PROCESSOR_NAME = /^(html|div|span|table|t[dhr]|comment|rst|textile|default)$/;

/** Returns the first character that will be written after a text, as far as it could merge with the text's last. */
function nextCharacter({ next, ancestors }: InlineContext): string {
  const type = next?.type ?? ancestors.at(-1) ?? 'root';
  if (next?.type === 'text') return next.value.charAt(0);
  if (Object.hasOwn(SPAN_MARKERS, type)) return SPAN_MARKERS[type as SpanType].charAt(0);
  if (next) return '[';
  return type === 'tableCell' ? '|' : type === 'definitionTerm' ? ':' : '';
}

/** Whether the end of a text would form a marker or a link with what follows it. */
function mergesWithNext(written: string, after: string, { next }: InlineContext): boolean {
  const last = written.slice(-1);
  if (/^\s?$/.test(after) || /\[\[span\([!`]+\)\]\]$/.test(written.slice(-40)) || written.endsWith(EMPTY_CODE))
    return false;
  // Whitespace at the end of a style is moved outside its marker, so it does not separate the text from it.
  if (/^\s?$/.test(last)) return !next && ['!', after].includes(written.trimEnd().slice(-1));
  const lastWord = /\S{0,100}$/.exec(written.slice(-100))?.[0] ?? '';
  return next?.type === 'text' || last === after || /[:!]./.test(lastWord) || /[\\=]/.test(last);
}

function escapeText(value: string, context: InlineContext): string {
  if (isInLabel(context)) return value;
  const { before } = context;
  const after = nextCharacter(context);
  const written = value.replace(
    MARKUP,
    (source: string, character?: string, opening?: string, ...details: unknown[]) => {
      const endsBlock = after === '' && (details.at(-3) as number) + source.length === value.length;
      if (character) return endsBlock && character !== '`' ? character : `[[span(${character})]]`;
      return opening ? opening + EMPTY_CODE : `!${source}`;
    },
  );
  const startsBlock = before === '' && (ITEM.test(value.slice(0, 20)) || OTHER_BLOCK_START.test(written));
  const mergesWithPrevious = before.endsWith(/^\s*([*'_~,\\}\]>])/.exec(written)?.[1] ?? '\n');
  return (
    (startsBlock || mergesWithPrevious ? EMPTY_CODE : '') +
    written +
    (mergesWithNext(written, after, context) ? EMPTY_CODE : '')
  );
}

function formatLink(address: string, label: string): string {
  const quote = label.startsWith('"') || label.startsWith("'") ? '"' : '';
  return `[${address}${label && ` ${quote}${label}${quote}`}]`;
}

function wikiLink(target: string, label: string): string | undefined {
  if (/[[\]|"]/.test(target)) return undefined;
  if (/^[\w+-]+:/.test(target)) return `[[${target}${label && `|${label}`}]]`;
  const name = formatTracWikiName(target);
  if (/\s/.test(name)) return formatLink(`wiki:"${name}"`, label);
  return formatLink(name.startsWith('#') ? name : `wiki:${name}`, label);
}

const link = (node: Link | WikiLink, out: WriterState): string => renderWithPlainLabel(node, /[[\]]/g, out);

function image({ url, alt, title, width, height, align }: Image): string | undefined {
  const file = isExternal(url) ? url : percentDecode(url).replace(/^(.+)\/(?=[^/]+$)/, 'wiki:$1:');
  const options = Object.entries({ alt, title, width, height, align }).flatMap(([key, value]) =>
    value ? `${key}=${value}` : [],
  );
  const args = [file, ...options].map((part) => part.replaceAll(',', '\\,')).join(', ');
  return /\[\[|\]\]|\n/.test(args) ? undefined : `[[Image(${args})]]`;
}

const formatProcessor = (processor: string, content: string): string =>
  `{{{${processor && `#!${processor}`}\n${content}\n}}}`;

function hasBalancedBraces(code: string): boolean {
  let depth = 0;
  for (const line of code.split('\n')) {
    depth += BLOCK_START.test(line) ? 1 : BLOCK_END.test(line) ? -1 : 0;
    if (depth < 0) return false;
  }
  return depth === 0;
}

function codeBlock(code: string, language: string | undefined): string {
  if (!hasBalancedBraces(code)) {
    const content = escapeHtml(code).replace(/[{}]/g, (brace) => `&#${brace.charCodeAt(0)};`);
    return formatProcessor(
      'html',
      `<pre${language ? ` class="language-${escapeHtml(language)}"` : ''}>${content}</pre>`,
    );
  }
  if (!language) return formatProcessor(/^\s*#!/.test(code) ? 'default' : '', code);
  return formatProcessor(PROCESSOR_NAME.test(language) ? `text/${language}` : language, code);
}

function formatSimpleCell({ cell: { header, align, colSpan = 1 }, content, covered }: Slot): string {
  if (covered) return '';
  const [left, right] = align ? PADDING[align] : [' ', ' '];
  const marker = header ? '=' : '';
  return `${'||'.repeat(colSpan)}${marker}${left}${content.trim()}${right}${marker}`;
}

function renderProcessorCell(cell: TableCell, out: WriterState): string {
  const { header, align, colSpan: colspan, rowSpan: rowspan } = cell;
  const args = Object.entries({ colspan, rowspan, align }).map(([key, value]) => (value ? ` ${key}=${value}` : ''));
  return formatProcessor((header ? 'th' : 'td') + args.join(''), out.renderBlocks(cell).join('\n\n'));
}

/** Cells that span rows or contain blocks need processors. Any other table goes to the default handler. */
function renderProcessorTable({ children }: ParentNode, out: WriterState): string | undefined {
  const rows = children
    .filter((child) => child.type === 'tableRow')
    .map((row) => row.children.filter((child) => child.type === 'tableCell'));
  if (rows.flat().every((cell) => !cell.rowSpan && cell.children.every(isInline))) return undefined;
  const captions = children.filter((child) => child.type === 'tableCaption').map((caption) => out.render(caption));
  const written = rows.map((cells) => cells.map((cell) => renderProcessorCell(cell, out)).join('\n'));
  return [...captions, written.join('\n|----\n')].join('\n\n');
}

export const TRACWIKI: Dialect = {
  title: 'TracWiki',
  escape: escapeText,
  spans: Object.fromEntries(Object.entries(SPAN_MARKERS).map(([type, marker]) => [type, [marker, marker]])),
  lineBreak: '[[BR]]',
  rule: '----',
  headingLevels: 6,
  heading: (depth, content) => `${'='.repeat(depth)} ${content} ${'='.repeat(depth)}`,
  listMarker: (nesting, number) => `${' '.repeat(2 * nesting.length - 1)}${nesting.at(-1) ? `${number}.` : '*'} `,
  inlineCode(code) {
    if (!code.includes('`')) return `\`${code}\``;
    return /\{\{\{|\}\}\}|\}$/.test(code) ? undefined : `{{{${code}}}}`;
  },
  code: codeBlock,
  supportsCodeLanguage: true,
  link: (url, label) => formatLink(url.replace(/[[\]|\s]/g, encodeURIComponent), label),
  wikiLink,
  image,
  imageAttributes: ['alt', 'title', 'width', 'height', 'align'],
  quote: (content) => content.replace(/^(?=.)/gm, ' ').replace(/^/gm, '>'),
  table: {
    row: (slots) => `${slots.map(formatSimpleCell).join('')}||`,
    cellAttributes: ['header', 'align', 'colSpan'],
  },
  html: (html, isBlock) =>
    isBlock ? formatProcessor('html', html) : `[[html(${html.replaceAll(']', '&#93;').replaceAll('\n', ' ')})]]`,
  supportedCalls: ['plugin', 'template'],
  handlers: {
    link,
    wikiLink: link,
    table: renderProcessorTable,
    anchor: ({ id }) => (/[\s[\]]/.test(id) ? undefined : `[=#${id}]`),
    alert: (node, out) =>
      node.kind === 'important'
        ? formatProcessor('div class="important"', out.renderBlocks(node).join('\n\n'))
        : undefined,
    plugin: ({ name, args }) => (name === 'CreateToc' && !args ? '[[PageOutline]]' : undefined),
    definitionList: ({ children }, out) =>
      children
        .filter((entry) => entry.type === 'definitionTerm' || entry.type === 'definitionDescription')
        .map((entry) => {
          const content = out.renderOneLine(entry, 'a definition');
          return entry.type === 'definitionTerm' ? ` ${content}::` : `   ${content}`;
        })
        .join('\n'),
  },
};
