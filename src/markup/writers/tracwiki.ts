import { ITEM } from '../readers/tracwiki/index.js';
import { ESCAPABLE, NOTHING } from '../readers/tracwiki/inline.js';
import { spellTracWiki } from '../readers/tracwiki/links.js';
import { BLOCK_END, BLOCK_START } from '../readers/tracwiki/processors.js';
import type { Alignment, Image, Link, ParentNode, SpanType, TableCell, WikiLink } from '../tree.js';
import { isExternal, percentDecode } from '../urls.js';
import { isInline } from '../walk.js';
import type { Dialect, Place, Slot } from './dialect.js';
import { escapeHtml } from './html.js';
import type { MarkupWriter } from './markup-writer.js';
import { isInLabel, plainlyLabelled } from './plain-labels.js';

const MARKS: Record<SpanType, string> = {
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
/** A `!` escapes brackets only where they are closed, so signs that open something are parted from what follows. */
const OPENING = /\[(?=[[#=`!/."\d]|\p{Lu}|[\w+-]{1,30}:|$)|\{(?=\{|$)|<(?=[<?]|$)|:(?=:)/u;
const MARKUP = new RegExp(`(?<sign>\`|(?<!!)!+(?=[[{\`]|$))|(?<opening>${OPENING.source})|${ESCAPABLE.source}`, 'gu');
const OTHER_BLOCK_START = /^[=>|}-]/;
const LANGUAGE_IS_PROCESSOR = /^(html|div|span|table|t[dhr]|comment|rst|textile|default)$/;

/** The first sign of what will be written after a text, as far as it may join the text's last. */
function following({ next, within }: Place): string {
  const type = next?.type ?? within.at(-1) ?? 'root';
  if (next?.type === 'text') return next.value.charAt(0);
  if (Object.hasOwn(MARKS, type)) return MARKS[type as SpanType].charAt(0);
  if (next) return '[';
  return type === 'tableCell' ? '|' : type === 'definitionTerm' ? ':' : '';
}

/** Whether a text's end would make a mark or a link together with what follows it. */
function joinsNext(written: string, after: string, { next }: Place): boolean {
  const last = written.slice(-1);
  if (/^\s?$/.test(after) || /\[\[span\([!`]+\)\]\]$/.test(written.slice(-40)) || written.endsWith(NOTHING))
    return false;
  // Blanks at the end of a style are moved outside its mark, so they keep nothing apart.
  if (/^\s?$/.test(last)) return !next && ['!', after].includes(written.trimEnd().slice(-1));
  const lastWord = /\S{0,100}$/.exec(written.slice(-100))?.[0] ?? '';
  return next?.type === 'text' || last === after || /[:!]./.test(lastWord) || /[\\=]/.test(last);
}

function escapeText(value: string, place: Place): string {
  if (isInLabel(place)) return value;
  const { before } = place;
  const after = following(place);
  const written = value.replace(MARKUP, (source: string, sign?: string, opening?: string, ...details: unknown[]) => {
    const isLastOfAll = after === '' && (details.at(-3) as number) + source.length === value.length;
    if (sign) return isLastOfAll && sign !== '`' ? sign : `[[span(${sign})]]`;
    return opening ? opening + NOTHING : `!${source}`;
  });
  const startsBlock = before === '' && (ITEM.test(value.slice(0, 20)) || OTHER_BLOCK_START.test(written));
  const joinsBefore = before.endsWith(/^\s*([*'_~,\\}\]>])/.exec(written)?.[1] ?? '\n');
  return (startsBlock || joinsBefore ? NOTHING : '') + written + (joinsNext(written, after, place) ? NOTHING : '');
}

function bracketed(address: string, label: string): string {
  const quote = label.startsWith('"') || label.startsWith("'") ? '"' : '';
  return `[${address}${label && ` ${quote}${label}${quote}`}]`;
}

function wikiLink(target: string, label: string): string | undefined {
  if (/[[\]|"]/.test(target)) return undefined;
  if (/^[\w+-]+:/.test(target)) return `[[${target}${label && `|${label}`}]]`;
  const name = spellTracWiki(target);
  if (/\s/.test(name)) return bracketed(`wiki:"${name}"`, label);
  return bracketed(name.startsWith('#') ? name : `wiki:${name}`, label);
}

const link = (node: Link | WikiLink, out: MarkupWriter): string => plainlyLabelled(node, /[[\]]/g, out);

function image({ url, alt, title, width, height, align }: Image): string | undefined {
  const file = isExternal(url) ? url : percentDecode(url).replace(/^(.+)\/(?=[^/]+$)/, 'wiki:$1:');
  const options = Object.entries({ alt, title, width, height, align }).flatMap(([key, value]) =>
    value ? `${key}=${value}` : [],
  );
  const args = [file, ...options].map((part) => part.replaceAll(',', '\\,')).join(', ');
  return /\[\[|\]\]|\n/.test(args) ? undefined : `[[Image(${args})]]`;
}

const block = (processor: string, content: string): string => `{{{${processor && `#!${processor}`}\n${content}\n}}}`;

function bracesPairUp(code: string): boolean {
  let depth = 0;
  for (const line of code.split('\n')) {
    depth += BLOCK_START.test(line) ? 1 : BLOCK_END.test(line) ? -1 : 0;
    if (depth < 0) return false;
  }
  return depth === 0;
}

function codeBlock(code: string, language: string | undefined): string {
  if (!bracesPairUp(code)) {
    const content = escapeHtml(code).replace(/[{}]/g, (brace) => `&#${brace.charCodeAt(0)};`);
    return block('html', `<pre${language ? ` class="language-${escapeHtml(language)}"` : ''}>${content}</pre>`);
  }
  if (!language) return block(/^\s*#!/.test(code) ? 'default' : '', code);
  return block(LANGUAGE_IS_PROCESSOR.test(language) ? `text/${language}` : language, code);
}

function barCell({ cell: { header, align, colSpan = 1 }, content, covered }: Slot): string {
  if (covered) return '';
  const [left, right] = align ? PADDING[align] : [' ', ' '];
  const mark = header ? '=' : '';
  return `${'||'.repeat(colSpan)}${mark}${left}${content.trim()}${right}${mark}`;
}

function blockCell(cell: TableCell, out: MarkupWriter): string {
  const { header, align, colSpan: colspan, rowSpan: rowspan } = cell;
  const args = Object.entries({ colspan, rowspan, align }).map(([key, value]) => (value ? ` ${key}=${value}` : ''));
  return block((header ? 'th' : 'td') + args.join(''), out.blocks(cell).join('\n\n'));
}

/** Cells that span rows or hold blocks need processors. Any other table is left to the bars. */
function blockTable({ children }: ParentNode, out: MarkupWriter): string | undefined {
  const rows = children
    .filter((child) => child.type === 'tableRow')
    .map((row) => row.children.filter((child) => child.type === 'tableCell'));
  if (rows.flat().every((cell) => !cell.rowSpan && cell.children.every(isInline))) return undefined;
  const captions = children.filter((child) => child.type === 'tableCaption').map((caption) => out.node(caption));
  const written = rows.map((cells) => cells.map((cell) => blockCell(cell, out)).join('\n'));
  return [...captions, written.join('\n|----\n')].join('\n\n');
}

export const TRACWIKI: Dialect = {
  title: 'TracWiki',
  escape: escapeText,
  spans: Object.fromEntries(Object.entries(MARKS).map(([type, mark]) => [type, [mark, mark]])),
  lineBreak: '[[BR]]',
  rule: '----',
  headingLevels: 6,
  heading: (depth, content) => `${'='.repeat(depth)} ${content} ${'='.repeat(depth)}`,
  item: (nesting, number) => `${' '.repeat(2 * nesting.length - 1)}${nesting.at(-1) ? `${number}.` : '*'} `,
  inlineCode(code) {
    if (!code.includes('`')) return `\`${code}\``;
    return /\{\{\{|\}\}\}|\}$/.test(code) ? undefined : `{{{${code}}}}`;
  },
  code: codeBlock,
  namesLanguages: true,
  link: (url, label) => bracketed(url.replace(/[[\]|\s]/g, encodeURIComponent), label),
  wikiLink,
  image,
  imageKeeps: ['alt', 'title', 'width', 'height', 'align'],
  quote: (content) => content.replace(/^(?=.)/gm, ' ').replace(/^/gm, '>'),
  table: { row: (slots) => `${slots.map(barCell).join('')}||`, keeps: ['header', 'align', 'colSpan'] },
  html: (html, isBlock) =>
    isBlock ? block('html', html) : `[[html(${html.replaceAll(']', '&#93;').replaceAll('\n', ' ')})]]`,
  calls: ['plugin', 'template'],
  nodes: {
    link,
    wikiLink: link,
    table: blockTable,
    anchor: ({ id }) => (/[\s[\]]/.test(id) ? undefined : `[=#${id}]`),
    alert: (node, out) =>
      node.kind === 'important' ? block('div class="important"', out.blocks(node).join('\n\n')) : undefined,
    plugin: ({ name, args }) => (name === 'CreateToc' && !args ? '[[PageOutline]]' : undefined),
    definitionList: ({ children }, out) =>
      children
        .filter((entry) => entry.type === 'definitionTerm' || entry.type === 'definitionDescription')
        .map((entry) => {
          const content = out.oneLine(entry, 'a definition');
          return entry.type === 'definitionTerm' ? ` ${content}::` : `   ${content}`;
        })
        .join('\n'),
  },
};
