import { spellDokuWiki } from '../readers/dokuwiki/names.js';
import { isPicture } from '../readers/inline-rules.js';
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
import { type Dialect, indentedMark, type Place, type Slot } from './dialect.js';
import type { MarkupWriter } from './markup-writer.js';
import { isInLabel, plainlyLabelled, plainWords } from './plain-labels.js';

/** Doubled signs, tags and addresses, and what DokuWiki would turn into arrows, dashes, symbols and smileys. */
const MARKUP = /([*/_'[\]{}()%\\~<>=-])\1|<[\w/?=-]|[=-]>|www\.|:::|\((?:c|r|tm)\)|^[:;8]-?[()/\\?DPOX|]$/;
/** At the edge of a text, these may make a mark together with what stands beside them. */
const JOINS_BEFORE = /^[*/_'[\]{}()%\\~<]/;
const JOINS_AFTER = /[*/_'[{()%\\~<]$|(?:tps?|ircs?):$/;
const OPEN_STYLE = /(?:\*\*|\/\/|__)$/;
const BLOCK_START = /^[>^|=*-]/;
const PADDING: Record<Alignment, [left: string, right: string]> = {
  left: ['', ' '],
  center: [' ', ' '],
  right: [' ', ''],
};

const verbatim = (value: string): string =>
  value
    .split(/(?<=<\/)(?=nowiki>)/)
    .map((part) => (/%%|^%|%$/.test(part) ? `<nowiki>${part}</nowiki>` : `%%${part}%%`))
    .join('');

function escapeText(value: string, place: Place): string {
  if (isInLabel(place)) return value;
  const { before, within, next } = place;
  const isFollowed = next !== undefined || !['paragraph', 'listItem', 'tableCell'].includes(within.at(-1) ?? '');
  // Blanks at the edges of a style are moved outside its marks, so they keep nothing apart.
  const start = OPEN_STYLE.test(before) ? value.search(/\S/) : 0;
  const end = next ? value.length : value.trimEnd().length;
  return value.replace(/\S+/g, (word, at: number) => {
    const isFirst = at < 8 && (before + value.slice(0, at)).trim() === '';
    const needsEscape =
      MARKUP.test(word) ||
      (isFirst && BLOCK_START.test(word)) ||
      (at === start &&
        JOINS_BEFORE.test(word) &&
        (before.endsWith(word.charAt(0)) || within.at(-1) === 'footnoteDefinition')) ||
      (at + word.length === end && isFollowed && JOINS_AFTER.test(word)) ||
      (within.includes('tableCell') && /[|^]/.test(word));
    return needsEscape ? verbatim(word) : word;
  });
}

const bracketed = (address: string, label: string): string => `[[${address}${label && `|${label}`}]]`;

function pageLink(target: string, label: string): string | undefined {
  const [, name = '', anchor = ''] = /^([^#]*)(.*)$/s.exec(target) ?? [];
  if (/[[\]|]/.test(target) || /[?>]/.test(name)) return undefined;
  const id = name && spellDokuWiki(name);
  const isSlug = anchor === anchor.toLowerCase() && !id.includes('>');
  return bracketed(id + (isSlug ? anchor.replaceAll('-', '_') : anchor), label === id ? '' : label);
}

function mediaId(name: string): string {
  const id = name.replaceAll('/', ':');
  return name.startsWith('/') || !name.includes('/') ? id : spellDokuWiki(name);
}

function image({ url, alt, width, height, align }: Image): string | undefined {
  const isSizeInPixels = /^\d*$/.test((width ?? '') + (height ?? ''));
  if (/[{}|\n]/.test(url) || /[{}\n]/.test(alt) || !isSizeInPixels || !(isPicture(url) || isExternal(url)))
    return undefined;
  const size = height ? `${width ?? 0}x${height}` : (width ?? '');
  // DokuWiki takes whatever follows the last question mark for its own options.
  const options = size || url.includes('?') ? `?${size}` : '';
  const [left, right] = align ? PADDING[align] : ['', ''];
  return `{{${left}${isExternal(url) ? url : mediaId(percentDecode(url))}${options}${right}${alt && `|${alt}`}}}`;
}

/** Besides plain words, a label may be one picture. */
function link(node: Link | WikiLink, out: MarkupWriter): string | undefined {
  const [only, second] = node.children;
  return only?.type === 'image' && !second ? undefined : plainlyLabelled(node, /\[\[|\]\]|\]$/g, out);
}

function wikiLink(node: WikiLink, out: MarkupWriter): string | undefined {
  const { target, embed, children } = node;
  const isFile = /\.(pdf|zip|gz|txt|csv|docx?|xlsx?|pptx?|od[tsp])$/i.test(target) || isPicture(target);
  if (isFile && !embed && !/[{}|:]/.test(target)) {
    const label = plainWords(node, 'the label of a link', out).replace(/[{}]/g, '');
    return `{{${mediaId(target)}${isPicture(target) ? '?linkonly' : ''}${children.length > 0 ? `|${label}` : ''}}}`;
  }
  return link(node, out);
}

function cell({ cell: { header, align }, content, covered }: Slot): string {
  const mark = header ? '^' : '|';
  if (covered) return covered === 'left' ? mark : `${mark} ::: `;
  const [left, right] = align ? PADDING[align] : ['', ''];
  return `${mark} ${left}${content.trim()}${right} `;
}

/** A quotation holds only lines of text and other quotations. */
function quotation(node: ParentNode, out: MarkupWriter): string {
  const blocks = asBlocks(node.children);
  const written = blocks.map((block, at) => {
    if (block.type === 'blockquote') return quotation(block, out).replace(/^/gm, '>');
    const gap = at > 0 && blocks[at - 1]?.type !== 'blockquote' ? '>\n' : '';
    return `${gap}> ${out.oneLine({ type: 'paragraph', children: [block] }, 'a quotation')}`;
  });
  return written.join('\n');
}

/** DokuWiki takes a block of code in the middle of an item's or a cell's line, so there it is passed off as inline. */
function withCodeInLine(node: Node): Node {
  if (node.type === 'tableRow') return { ...node, children: node.children.map(withCodeInLine) };
  if ((node.type !== 'listItem' && node.type !== 'tableCell') || !node.children.some(({ type }) => type === 'code'))
    return node;
  const children = asBlocks(node.children).flatMap((block, at, blocks): Node[] => {
    if (block.type === 'code') return [text(' '), element('span', {}, [block]), text(' ')];
    return block.type === 'paragraph' && blocks[at - 1]?.type !== 'paragraph' ? block.children : [block];
  });
  return { ...node, children };
}

const listOrTable = (node: ParentNode, out: MarkupWriter): string =>
  out.usual({ ...node, children: node.children.map(withCodeInLine) });

/** For each writing, the page's footnotes, and which of them have been written in place. */
const FOOTNOTES = new WeakMap<MarkupWriter, { all: Map<string, Footnote>; placed: Set<string> }>();

function footnotesOf(out: MarkupWriter): NonNullable<ReturnType<typeof FOOTNOTES.get>> {
  const known = FOOTNOTES.get(out);
  if (known) return known;
  const notes = out.root.children.filter((node) => node.type === 'footnoteDefinition');
  const footnotes = { all: new Map(notes.map((note) => [note.identifier, note])), placed: new Set<string>() };
  FOOTNOTES.set(out, footnotes);
  return footnotes;
}

function footnoteInPlace(identifier: string, out: MarkupWriter): string | undefined {
  const { all, placed } = footnotesOf(out);
  const note = all.get(identifier);
  if (!note || out.within.includes('footnoteDefinition')) return undefined;
  placed.add(identifier);
  return `((${out.oneLine(note, 'a footnote')}))`;
}

function withTags(root: Root, out: MarkupWriter): string | undefined {
  const tags = root.meta?.tags;
  if (!Array.isArray(tags) || tags.length === 0) return undefined;
  const list = tags
    .map((tag) => String(tag).replace(/["{}]/g, ''))
    .map((tag) => (/[\s,]/.test(tag) ? `"${tag}"` : tag));
  return `${out.usual(root)}\n\n{{tag>${list.join(' ')}}}`.trimStart();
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
  item: indentedMark('  ', '*', '-'),
  inlineCode: (code) => `''${/^[\p{L}\p{N} ]+$/u.test(code) ? code : verbatim(code)}''`,
  code(code, language) {
    const tag = ['code', 'file'].find((name) => !code.includes(`</${name}>`));
    return tag && `<${tag}${language ? ` ${language.replace(/[\s<>[]/g, '')}` : ''}>\n${code}\n</${tag}>`;
  },
  namesLanguages: true,
  link: (url, label) =>
    bracketed(url.replace(/^mailto:(?=[\w.+-]+@[\w-]+\.[\w.-]+$)/, '').replace(/[[\]|]/g, encodeURIComponent), label),
  wikiLink: pageLink,
  image,
  imageKeeps: ['alt', 'width', 'height', 'align'],
  quote: (content) => content.replace(/^/gm, '> '),
  table: {
    row: (slots) => slots.map(cell).join('') + (slots.at(-1)?.cell.header ? '^' : '|'),
    keeps: ['header', 'align', 'colSpan', 'rowSpan'],
  },
  calls: ['plugin', 'template'],
  nodes: {
    root: withTags,
    heading(node, out) {
      if (node.depth > DOKUWIKI.headingLevels) out.lose(`headings of level ${node.depth}`);
      return DOKUWIKI.heading(Math.min(node.depth, DOKUWIKI.headingLevels), plainWords(node, 'a heading', out));
    },
    blockquote: quotation,
    list: listOrTable,
    table: listOrTable,
    link,
    wikiLink,
    footnoteReference: ({ identifier }, out) => footnoteInPlace(identifier, out),
    footnoteDefinition: ({ identifier }, out) => (footnotesOf(out).placed.has(identifier) ? '' : undefined),
  },
};
