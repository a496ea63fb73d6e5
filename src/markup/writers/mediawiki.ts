import { spellMediaWikiName } from '../readers/mediawiki/names.js';
import {
  type FootnoteReference,
  type Image,
  type Node,
  type NodeOf,
  type ParentNode,
  type Root,
  text,
} from '../tree.js';
import { isExternal, percentDecode } from '../urls.js';
import { asBlocks, isInline, visit } from '../walk.js';
import { startingWith } from './block-handlers.js';
import { type Dialect, markPerLevel, type Place } from './dialect.js';
import { escapeHtml } from './html.js';
import type { MarkupWriter } from './markup-writer.js';

const SEPARATOR = '<nowiki/>';
const NOT_IN_NAMES = /[[\]{}<>|\n]/;
/** Marks anywhere in a line, and signs that could become one with what is written beside them. */
const MARKS = String.raw`'{2,}|\[{2,}|\]{2,}|\{{2,}|\}{2,}|_{2,}|~{3,}|\[(?=\w+:|//)|(?<=https?|ftps?|mailto):|[[{]$`;
const LINE_START = /^(?:[*#:;=]|-{4}|\{\|)/;

const asEntities = (value: string): string => value.replace(/&(?=#?\w+;)/g, '&amp;').replace(/<(?![\s\d=])/g, '&lt;');
const nowiki = (value: string): string => `<nowiki>${value}</nowiki>`;

function marksAt({ before, within, next }: Place): RegExp {
  const isIn = (...types: Node['type'][]): boolean => types.some((type) => within.includes(type));
  const marks = [
    MARKS,
    before.endsWith("'") && "^'",
    (next || isIn('strong', 'emphasis')) && "'$",
    isIn('link', 'wikiLink') && String.raw`[[\]]`,
    isIn('tableCell', 'tableCaption', 'image') && String.raw`\|+|!{2,}`,
    isIn('definitionTerm') && ':',
  ];
  return new RegExp(`(?:${marks.filter(Boolean).join('|')})+`, 'g');
}

function escapeText(value: string, place: Place): string {
  const { before, within } = place;
  const escaped = asEntities(value).replace(marksAt(place), nowiki);
  const startsBlock =
    before === '' && (LINE_START.test(escaped) || (within.includes('tableCell') && /^!/.test(escaped)));
  const isTrail = before.endsWith(']]') && /^\p{Ll}/u.test(value);
  return startsBlock || isTrail ? SEPARATOR + escaped : escaped;
}

function code(value: string, language: string | undefined): string {
  return language && !/<\/syntaxhighlight/i.test(value)
    ? `<syntaxhighlight lang="${escapeHtml(language)}">\n${value}\n</syntaxhighlight>`
    : `<pre>\n${asEntities(value)}\n</pre>`;
}

/** MediaWiki shows only its own files, so another site's picture becomes a link. */
function image({ url, alt, title, width, height, align }: Image, out: MarkupWriter): string | undefined {
  if (isExternal(url)) {
    out.lose('a picture from another site');
    return out.node({ type: 'link', url, children: [text(alt || url)] });
  }
  const name = percentDecode(url);
  if (NOT_IN_NAMES.test(name)) return undefined;
  const isRelative = /\D/.test(`${width ?? ''}${height ?? ''}`);
  if (isRelative) out.lose('a picture’s size that is not in pixels');
  const size = !isRelative && (width || height) && `${width ?? ''}${height ? `x${height}` : ''}px`;
  const words = (value: string): string =>
    escapeText(value, { before: '|', within: ['link', 'image'], next: undefined });
  const options = [name, size, align, alt && alt !== title && `alt=${words(alt)}`, title && words(title)];
  return `[[File:${options.filter(Boolean).join('|')}]]`;
}

const isList = (node: Node): node is NodeOf<'list' | 'definitionList'> =>
  node.type === 'list' || node.type === 'definitionList';

/** Blocks for a place that a line end would close. Tags may hold line ends even there. */
function inTags(parent: ParentNode, blocks: Node[], out: MarkupWriter): string {
  const written = blocks.map((block, at) => {
    if (block.type === 'code' || block.type === 'math') return out.node(block);
    const line = out.oneLine({ ...parent, children: [block] }, 'a list item').trim();
    return at > 0 ? `<p>${line}</p>` : line;
  });
  return written.join('');
}

function itemLines(item: ParentNode, marks: string, out: MarkupWriter): string[] {
  const checked = item.type === 'listItem' ? item.checked : undefined;
  if (checked !== undefined) out.lose('tasks');
  const blocks = asBlocks(
    checked === undefined ? item.children : startingWith([text(checked ? '☑ ' : '☐ ')], item.children),
  );
  const firstList = blocks.findIndex(isList);
  const own = firstList < 0 ? blocks : blocks.slice(0, firstList);
  const rest = blocks
    .slice(own.length)
    .map((block) => (isList(block) ? list(block, out, marks) : `${marks}: ${inTags(item, [block], out)}`));
  return firstList === 0 && marks.endsWith(':') ? rest : [`${marks} ${inTags(item, own, out)}`.trimEnd(), ...rest];
}

function list(node: NodeOf<'list' | 'definitionList'>, out: MarkupWriter, outer = ''): string {
  if (node.type === 'list' && node.ordered && (node.start ?? 1) !== 1) out.lose('the first number of a list');
  const mark = node.type === 'definitionList' ? ':' : node.ordered ? '#' : '*';
  return node.children
    .flatMap((item) =>
      'children' in item ? itemLines(item, outer + (item.type === 'definitionTerm' ? ';' : mark), out) : [],
    )
    .join('\n');
}

function cell(node: NodeOf<'tableCell'>, out: MarkupWriter): string {
  const attributes = [
    node.colSpan && `colspan="${node.colSpan}"`,
    node.rowSpan && `rowspan="${node.rowSpan}"`,
    node.align && `style="text-align: ${node.align}"`,
  ].filter(Boolean);
  const start = [node.header ? '!' : '|', ...attributes, ...(attributes.length > 0 ? ['|'] : [])].join(' ');
  const content = node.children.every(isInline) ? ` ${out.inline(node, ' ')}` : `\n${out.blocks(node).join('\n\n')}`;
  return (start + content).trimEnd();
}

interface Note {
  definition?: ParentNode;
  citations: number;
  isWritten: boolean;
}

const notesByWriter = new WeakMap<MarkupWriter, Map<string, Note>>();

function notesOf(out: MarkupWriter): Map<string, Note> {
  const known = notesByWriter.get(out);
  if (known) return known;
  const notes = new Map<string, Note>();
  visit(out.root, (node) => {
    if (node.type !== 'footnoteReference' && node.type !== 'footnoteDefinition') return;
    const note = notes.get(node.identifier) ?? { citations: 0, isWritten: false };
    notes.set(node.identifier, note);
    if (node.type === 'footnoteDefinition') note.definition = node;
    else note.citations++;
  });
  notesByWriter.set(out, notes);
  return notes;
}

/** A note is written where it is first cited, and has a name only if it is cited again. Notes do not nest. */
function reference({ identifier }: FootnoteReference, out: MarkupWriter): string | undefined {
  const note = notesOf(out).get(identifier);
  if (!note?.definition || out.within.includes('footnoteDefinition')) return undefined;
  const name = note.citations > 1 ? ` name="note-${identifier}"` : '';
  if (note.isWritten) return `<ref${name} />`;
  note.isWritten = true;
  const [first] = asBlocks(note.definition.children);
  const content = out.blocks(note.definition).join('\n\n');
  return `<ref${name}>${first && first.type !== 'paragraph' ? '\n' : ''}${content}</ref>`;
}

/** The reader leaves a redirect's link in the tree, and it is not to be written twice. */
function isLinkTo(target: unknown, block: Node | undefined): boolean {
  const [only, second] = block?.type === 'paragraph' ? block.children : [];
  return only?.type === 'wikiLink' && only.target === target && !second;
}

function page(root: Root, out: MarkupWriter): string | undefined {
  if (root !== out.root) return undefined;
  const { redirect, tags } = root.meta ?? {};
  const blocks = out.blocks({ ...root, children: root.children.slice(isLinkTo(redirect, root.children[0]) ? 1 : 0) });
  const categories = (Array.isArray(tags) ? tags : []).map(String).map((tag) => {
    if (!NOT_IN_NAMES.test(tag)) return `[[Category:${tag}]]`;
    out.lose('a category of that name');
    return out.text(tag);
  });
  return [
    typeof redirect === 'string' && `#REDIRECT [[${spellMediaWikiName(redirect)}]]`,
    ...blocks,
    [...notesOf(out).values()].some(({ isWritten }) => isWritten) && '<references />',
    categories.join('\n'),
  ]
    .filter(Boolean)
    .join('\n\n');
}

/** Two runs of one style would join into a mark of another kind. */
const quoted = (node: Node, out: MarkupWriter): string =>
  out.usual(node) + (out.next?.type === node.type ? SEPARATOR : '');

export const MEDIAWIKI: Dialect = {
  title: 'MediaWiki',
  escape: escapeText,
  spans: {
    strong: ["'''", "'''"],
    emphasis: ["''", "''"],
    delete: ['<s>', '</s>'],
    underline: ['<u>', '</u>'],
    superscript: ['<sup>', '</sup>'],
    subscript: ['<sub>', '</sub>'],
  },
  lineBreak: '<br />',
  rule: '----',
  headingLevels: 6,
  heading: (depth, content) => `${'='.repeat(depth)} ${content} ${'='.repeat(depth)}`,
  item: markPerLevel('*', '#'),
  inlineCode: (value) =>
    `<code>${/''|__|~~~|[[\]{}|:!]/.test(value) ? nowiki(asEntities(value)) : asEntities(value)}</code>`,
  code,
  namesLanguages: true,
  link(url, label) {
    const address = url.replace(/[\s[\]<>"|{}]/g, encodeURIComponent).replaceAll("''", '%27%27');
    return `[${address} ${label || nowiki(asEntities(url))}]`;
  },
  wikiLink: (target, label) =>
    NOT_IN_NAMES.test(target) ? undefined : `[[${spellMediaWikiName(target)}${label && `|${label}`}]]`,
  quote: (content) => `<blockquote>\n${content}\n</blockquote>`,
  html: (html) => html,
  calls: ['plugin', 'template'],
  nodes: {
    root: page,
    emphasis: quoted,
    strong: quoted,
    image,
    list,
    definitionList: list,
    table: (node, out) => ['{| class="wikitable"', ...out.blocks(node), '|}'].join('\n'),
    tableCaption: (node, out) => `|+ ${out.oneLine(node, 'a caption')}`,
    tableRow: (node, out) => ['|-', ...out.blocks(node)].join('\n'),
    tableCell: cell,
    footnoteReference: reference,
    footnoteDefinition: ({ identifier }, out) => (notesOf(out).get(identifier)?.isWritten ? '' : undefined),
    inlineMath: ({ value }) => (/<\/math/i.test(value) ? undefined : `<math>${value}</math>`),
    math: ({ value }) => (/<\/math/i.test(value) ? undefined : `<math display="block">${value}</math>`),
    anchor: ({ id }) => `<span id="${escapeHtml(id)}"></span>`,
    plugin: ({ name, args }) => (name === 'CreateToc' && !args ? '__TOC__' : undefined),
    link: ({ url, title, children: [only, second] }, out) =>
      !title && !second && only?.type === 'text' && only.value === url && canStandFree(url, out) ? url : undefined,
  },
};

/** Whether an address needs no brackets to be told from the text around it. */
function canStandFree(url: string, { before, next, within }: Place): boolean {
  const endsThere = next ? next.type === 'text' && /^[.,;:!?]?\s|^\.$/.test(next.value) : within.at(-1) === 'paragraph';
  return endsThere && /^https?:\/\/[\w./?=%#~+-]*[\w/]$/.test(url) && /(^|\s)$/.test(before);
}
