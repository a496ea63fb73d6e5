import { formatDokuWikiId } from '../readers/dokuwiki/names.js';
import { isImagePath } from '../readers/inline-rules.js';
import {
  type Alignment,
  element,
  type Footnote,
  type Image,
  type Link,
  type Node,
  type ParentNode,
  type Root,
  text,
  type WikiLink,
} from '../tree.js';
import { isExternal, percentDecode } from '../urls.js';
import { asBlocks } from '../walk.js';
import { type Dialect, type InlineContext, indentedMarker, type WriterState } from './dialect.js';
import type { Slot } from './grid.js';
import { isInLabel, renderWithPlainLabel, toPlainText } from './plain-labels.js';

/** Doubled characters, tags and URLs, and what DokuWiki would turn into arrows, dashes, symbols and smileys. */
const MARKUP = /([*/_'[\]{}()%\\~<>=-])\1|<[\w/?=-]|[=-]>|www\.|:::|\((?:c|r|tm)\)|^[:;8]-?[()/\\?DPOX|]$/;
/** At the start or end of a text, these characters could form a marker with their neighbour. */
const UNSAFE_START = /^[*/_'[\]{}()%\\~<]/;
const UNSAFE_END = /[*/_'[{()%\\~<]$|(?:tps?|ircs?):$/;
const ENDS_WITH_STYLE_MARKER = /(?:\*\*|\/\/|__)$/;
const BLOCK_START = /^[>^|=*-]/;
const PADDING: Record<Alignment, [left: string, right: string]> = {
  left: ['', ' '],
  center: [' ', ' '],
  right: [' ', ''],
};

const wrapVerbatim = (value: string): string =>
  value
    .split(/(?<=<\/)(?=nowiki>)/)
    .map((part) => (/%%|^%|%$/.test(part) ? `<nowiki>${part}</nowiki>` : `%%${part}%%`))
    .join('');

function escapeText(value: string, context: InlineContext): string {
  if (isInLabel(context)) return value;
  const { before, ancestors, next } = context;
  const isFollowed = next !== undefined || !['paragraph', 'listItem', 'tableCell'].includes(ancestors.at(-1) ?? '');
  // Whitespace at the edges of a style is moved outside its markers, so it does not separate the text from them.
  const start = ENDS_WITH_STYLE_MARKER.test(before) ? value.search(/\S/) : 0;
  const end = next ? value.length : value.trimEnd().length;
  return value.replace(/\S+/g, (word, at: number) => {
    const isFirst = at < 8 && (before + value.slice(0, at)).trim() === '';
    const needsEscape =
      MARKUP.test(word) ||
      (isFirst && BLOCK_START.test(word)) ||
      (at === start &&
        UNSAFE_START.test(word) &&
        (before.endsWith(word.charAt(0)) || ancestors.at(-1) === 'footnoteDefinition')) ||
      (at + word.length === end && isFollowed && UNSAFE_END.test(word)) ||
      (ancestors.includes('tableCell') && /[|^]/.test(word));
    return needsEscape ? wrapVerbatim(word) : word;
  });
}

const formatLink = (address: string, label: string): string => `[[${address}${label && `|${label}`}]]`;

function formatPageLink(target: string, label: string): string | undefined {
  const [, name = '', anchor = ''] = /^([^#]*)(.*)$/s.exec(target) ?? [];
  if (/[[\]|]/.test(target) || /[?>]/.test(name)) return undefined;
  const id = name && formatDokuWikiId(name);
  const isSlug = anchor === anchor.toLowerCase() && !id.includes('>');
  return formatLink(id + (isSlug ? anchor.replaceAll('-', '_') : anchor), label === id ? '' : label);
}

function toMediaId(name: string): string {
  const id = name.replaceAll('/', ':');
  return name.startsWith('/') || !name.includes('/') ? id : formatDokuWikiId(name);
}

function image({ url, alt, width, height, align }: Image): string | undefined {
  const isSizeInPixels = /^\d*$/.test((width ?? '') + (height ?? ''));
  if (/[{}|\n]/.test(url) || /[{}\n]/.test(alt) || !isSizeInPixels || !(isImagePath(url) || isExternal(url)))
    return undefined;
  const size = height ? `${width ?? 0}x${height}` : (width ?? '');
  // DokuWiki parses whatever follows the last question mark as its own options.
  const options = size || url.includes('?') ? `?${size}` : '';
  const [left, right] = align ? PADDING[align] : ['', ''];
  return `{{${left}${isExternal(url) ? url : toMediaId(percentDecode(url))}${options}${right}${alt && `|${alt}`}}}`;
}

/** A label is either plain text or a single image. */
function link(node: Link | WikiLink, out: WriterState): string | undefined {
  const [only, second] = node.children;
  return only?.type === 'image' && !second ? undefined : renderWithPlainLabel(node, /\[\[|\]\]|\]$/g, out);
}

function wikiLink(node: WikiLink, out: WriterState): string | undefined {
  const { target, embed, children } = node;
  const isFile = /\.(pdf|zip|gz|txt|csv|docx?|xlsx?|pptx?|od[tsp])$/i.test(target) || isImagePath(target);
  if (isFile && !embed && !/[{}|:]/.test(target)) {
    const label = toPlainText(node, 'the label of a link', out).replace(/[{}]/g, '');
    return `{{${toMediaId(target)}${isImagePath(target) ? '?linkonly' : ''}${children.length > 0 ? `|${label}` : ''}}}`;
  }
  return link(node, out);
}

function cell({ cell: { header, align }, content, covered }: Slot): string {
  const marker = header ? '^' : '|';
  if (covered) return covered === 'left' ? marker : `${marker} ::: `;
  const [left, right] = align ? PADDING[align] : ['', ''];
  return `${marker} ${left}${content.trim()}${right} `;
}

/** A quotation can contain only lines of text and other quotations. */
function blockquote(node: ParentNode, out: WriterState): string {
  const blocks = asBlocks(node.children);
  const written = blocks.map((block, at) => {
    if (block.type === 'blockquote') return blockquote(block, out).replace(/^/gm, '>');
    const gap = at > 0 && blocks[at - 1]?.type !== 'blockquote' ? '>\n' : '';
    return `${gap}> ${out.renderOneLine({ type: 'paragraph', children: [block] }, 'a quotation')}`;
  });
  return written.join('\n');
}

/** DokuWiki allows a code block in the middle of an item's or a cell's line, so it is wrapped in an inline node. */
function wrapCodeAsInline(node: Node): Node {
  if (node.type === 'tableRow') return { ...node, children: node.children.map(wrapCodeAsInline) };
  if ((node.type !== 'listItem' && node.type !== 'tableCell') || !node.children.some(({ type }) => type === 'code'))
    return node;
  const children = asBlocks(node.children).flatMap((block, at, blocks): Node[] => {
    if (block.type === 'code') return [text(' '), element('span', {}, [block]), text(' ')];
    return block.type === 'paragraph' && blocks[at - 1]?.type !== 'paragraph' ? block.children : [block];
  });
  return { ...node, children };
}

const renderListOrTable = (node: ParentNode, out: WriterState): string =>
  out.renderDefault({ ...node, children: node.children.map(wrapCodeAsInline) });

/** For each run of the writer, the page's footnotes and the identifiers of those already written inline. */
const footnotesByWriter = new WeakMap<WriterState, { all: Map<string, Footnote>; placed: Set<string> }>();

function footnotesOf(out: WriterState): NonNullable<ReturnType<typeof footnotesByWriter.get>> {
  const known = footnotesByWriter.get(out);
  if (known) return known;
  const notes = out.root.children.filter((node) => node.type === 'footnoteDefinition');
  const footnotes = { all: new Map(notes.map((note) => [note.identifier, note])), placed: new Set<string>() };
  footnotesByWriter.set(out, footnotes);
  return footnotes;
}

function renderInlineFootnote(identifier: string, out: WriterState): string | undefined {
  const { all, placed } = footnotesOf(out);
  const note = all.get(identifier);
  if (!note || out.ancestors.includes('footnoteDefinition')) return undefined;
  placed.add(identifier);
  return `((${out.renderOneLine(note, 'a footnote')}))`;
}

function renderRootWithTags(root: Root, out: WriterState): string | undefined {
  const tags = root.meta?.tags;
  if (!Array.isArray(tags) || tags.length === 0) return undefined;
  const list = tags
    .map((tag) => String(tag).replace(/["{}]/g, ''))
    .map((tag) => (/[\s,]/.test(tag) ? `"${tag}"` : tag));
  return `${out.renderDefault(root)}\n\n{{tag>${list.join(' ')}}}`.trimStart();
}

export const DOKUWIKI: Dialect = {
  title: 'DokuWiki',
  escape: escapeText,
  spans: {
    strong: ['**', '**'],
    emphasis: ['//', '//'],
    underline: ['__', '__'],
    delete: ['<del>', '</del>'],
    superscript: ['<sup>', '</sup>'],
    subscript: ['<sub>', '</sub>'],
  },
  lineBreak: '\\\\ ',
  rule: '----',
  headingLevels: 5,
  heading: (depth, content) => `${'='.repeat(7 - depth)} ${content} ${'='.repeat(7 - depth)}`,
  listMarker: indentedMarker('  ', '*', '-'),
  inlineCode: (code) => `''${/^[\p{L}\p{N} ]+$/u.test(code) ? code : wrapVerbatim(code)}''`,
  code(code, language) {
    const tag = ['code', 'file'].find((name) => !code.includes(`</${name}>`));
    return tag && `<${tag}${language ? ` ${language.replace(/[\s<>[]/g, '')}` : ''}>\n${code}\n</${tag}>`;
  },
  supportsCodeLanguage: true,
  link: (url, label) =>
    formatLink(url.replace(/^mailto:(?=[\w.+-]+@[\w-]+\.[\w.-]+$)/, '').replace(/[[\]|]/g, encodeURIComponent), label),
  wikiLink: formatPageLink,
  image,
  imageAttributes: ['alt', 'width', 'height', 'align'],
  quote: (content) => content.replace(/^/gm, '> '),
  table: {
    row: (slots) => slots.map(cell).join('') + (slots.at(-1)?.cell.header ? '^' : '|'),
    cellAttributes: ['header', 'align', 'colSpan', 'rowSpan'],
  },
  supportedCalls: ['plugin', 'template'],
  handlers: {
    root: renderRootWithTags,
    heading(node, out) {
      if (node.depth > DOKUWIKI.headingLevels) out.reportLoss(`headings of level ${node.depth}`);
      return DOKUWIKI.heading(Math.min(node.depth, DOKUWIKI.headingLevels), toPlainText(node, 'a heading', out));
    },
    blockquote: blockquote,
    list: renderListOrTable,
    table: renderListOrTable,
    link,
    wikiLink,
    footnoteReference: ({ identifier }, out) => renderInlineFootnote(identifier, out),
    footnoteDefinition: ({ identifier }, out) => (footnotesOf(out).placed.has(identifier) ? '' : undefined),
  },
};
