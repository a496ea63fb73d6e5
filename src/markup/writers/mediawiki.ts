import { formatMediaWikiName } from '../readers/mediawiki/names.js';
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
import { prependInline } from './block-handlers.js';
import { type Dialect, type InlineContext, markerPerLevel, type WriterState } from './dialect.js';
import { escapeHtml } from './html.js';

const SEPARATOR = '<nowiki/>';
const ILLEGAL_IN_NAME = /[[\]{}<>|\n]/;
/** Markup anywhere in a line, and characters that could form markup with what is written next to them. */
const INLINE_MARKUP = String.raw`'{2,}|\[{2,}|\]{2,}|\{{2,}|\}{2,}|_{2,}|~{3,}|\[(?=\w+:|//)|(?<=https?|ftps?|mailto):|[[{]$`;
const LINE_START = /^(?:[*#:;=]|-{4}|\{\|)/;

const escapeTagsAndEntities = (value: string): string =>
  value.replace(/&(?=#?\w+;)/g, '&amp;').replace(/<(?![\s\d=])/g, '&lt;');
const nowiki = (value: string): string => `<nowiki>${value}</nowiki>`;

function markupPatternFor({ before, ancestors, next }: InlineContext): RegExp {
  const isIn = (...types: Node['type'][]): boolean => types.some((type) => ancestors.includes(type));
  const patterns = [
    INLINE_MARKUP,
    before.endsWith("'") && "^'",
    (next || isIn('strong', 'emphasis')) && "'$",
    isIn('link', 'wikiLink') && String.raw`[[\]]`,
    isIn('tableCell', 'tableCaption', 'image') && String.raw`\|+|!{2,}`,
    isIn('definitionTerm') && ':',
  ];
  return new RegExp(`(?:${patterns.filter(Boolean).join('|')})+`, 'g');
}

function escapeText(value: string, context: InlineContext): string {
  const { before, ancestors } = context;
  const escaped = escapeTagsAndEntities(value).replace(markupPatternFor(context), nowiki);
  const startsBlock =
    before === '' && (LINE_START.test(escaped) || (ancestors.includes('tableCell') && /^!/.test(escaped)));
  const isLinkTrail = before.endsWith(']]') && /^\p{Ll}/u.test(value);
  return startsBlock || isLinkTrail ? SEPARATOR + escaped : escaped;
}

function code(value: string, language: string | undefined): string {
  return language && !/<\/syntaxhighlight/i.test(value)
    ? `<syntaxhighlight lang="${escapeHtml(language)}">\n${value}\n</syntaxhighlight>`
    : `<pre>\n${escapeTagsAndEntities(value)}\n</pre>`;
}

/** MediaWiki displays only its own files, so an external image becomes a link. */
function image({ url, alt, title, width, height, align }: Image, out: WriterState): string | undefined {
  if (isExternal(url)) {
    out.reportLoss('a picture from another site');
    return out.render({ type: 'link', url, children: [text(alt || url)] });
  }
  const name = percentDecode(url);
  if (ILLEGAL_IN_NAME.test(name)) return undefined;
  const isRelative = /\D/.test(`${width ?? ''}${height ?? ''}`);
  if (isRelative) out.reportLoss('a picture’s size that is not in pixels');
  const size = !isRelative && (width || height) && `${width ?? ''}${height ? `x${height}` : ''}px`;
  const escapeOption = (value: string): string =>
    escapeText(value, { before: '|', ancestors: ['link', 'image'], next: undefined });
  const options = [name, size, align, alt && alt !== title && `alt=${escapeOption(alt)}`, title && escapeOption(title)];
  return `[[File:${options.filter(Boolean).join('|')}]]`;
}

const isList = (node: Node): node is NodeOf<'list' | 'definitionList'> =>
  node.type === 'list' || node.type === 'definitionList';

/** Renders blocks inside a list item, which a newline would end. Newlines inside tags are safe even there. */
function renderItemBlocks(parent: ParentNode, blocks: Node[], out: WriterState): string {
  const written = blocks.map((block, at) => {
    if (block.type === 'code' || block.type === 'math') return out.render(block);
    const line = out.renderOneLine({ ...parent, children: [block] }, 'a list item').trim();
    return at > 0 ? `<p>${line}</p>` : line;
  });
  return written.join('');
}

function renderItemLines(item: ParentNode, markers: string, out: WriterState): string[] {
  const checked = item.type === 'listItem' ? item.checked : undefined;
  if (checked !== undefined) out.reportLoss('tasks');
  const blocks = asBlocks(
    checked === undefined ? item.children : prependInline([text(checked ? '☑ ' : '☐ ')], item.children),
  );
  const firstList = blocks.findIndex(isList);
  const leadingBlocks = firstList < 0 ? blocks : blocks.slice(0, firstList);
  const rest = blocks
    .slice(leadingBlocks.length)
    .map((block) =>
      isList(block) ? list(block, out, markers) : `${markers}: ${renderItemBlocks(item, [block], out)}`,
    );
  return firstList === 0 && markers.endsWith(':')
    ? rest
    : [`${markers} ${renderItemBlocks(item, leadingBlocks, out)}`.trimEnd(), ...rest];
}

function list(node: NodeOf<'list' | 'definitionList'>, out: WriterState, outer = ''): string {
  if (node.type === 'list' && node.ordered && (node.start ?? 1) !== 1) out.reportLoss('the first number of a list');
  const marker = node.type === 'definitionList' ? ':' : node.ordered ? '#' : '*';
  return node.children
    .flatMap((item) =>
      'children' in item ? renderItemLines(item, outer + (item.type === 'definitionTerm' ? ';' : marker), out) : [],
    )
    .join('\n');
}

function tableCell(node: NodeOf<'tableCell'>, out: WriterState): string {
  const attributes = [
    node.colSpan && `colspan="${node.colSpan}"`,
    node.rowSpan && `rowspan="${node.rowSpan}"`,
    node.align && `style="text-align: ${node.align}"`,
  ].filter(Boolean);
  const start = [node.header ? '!' : '|', ...attributes, ...(attributes.length > 0 ? ['|'] : [])].join(' ');
  const content = node.children.every(isInline)
    ? ` ${out.renderInline(node, ' ')}`
    : `\n${out.renderBlocks(node).join('\n\n')}`;
  return (start + content).trimEnd();
}

interface FootnoteState {
  definition?: ParentNode;
  citations: number;
  isWritten: boolean;
}

const footnotesByWriter = new WeakMap<WriterState, Map<string, FootnoteState>>();

function footnotesOf(out: WriterState): Map<string, FootnoteState> {
  const known = footnotesByWriter.get(out);
  if (known) return known;
  const notes = new Map<string, FootnoteState>();
  visit(out.root, (node) => {
    if (node.type !== 'footnoteReference' && node.type !== 'footnoteDefinition') return;
    const note = notes.get(node.identifier) ?? { citations: 0, isWritten: false };
    notes.set(node.identifier, note);
    if (node.type === 'footnoteDefinition') note.definition = node;
    else note.citations++;
  });
  footnotesByWriter.set(out, notes);
  return notes;
}

/** A footnote is written at its first citation, and is named only if it is cited again. Footnotes do not nest. */
function footnoteReference({ identifier }: FootnoteReference, out: WriterState): string | undefined {
  const note = footnotesOf(out).get(identifier);
  if (!note?.definition || out.ancestors.includes('footnoteDefinition')) return undefined;
  const name = note.citations > 1 ? ` name="note-${identifier}"` : '';
  if (note.isWritten) return `<ref${name} />`;
  note.isWritten = true;
  const [first] = asBlocks(note.definition.children);
  const content = out.renderBlocks(note.definition).join('\n\n');
  return `<ref${name}>${first && first.type !== 'paragraph' ? '\n' : ''}${content}</ref>`;
}

/** The reader leaves a redirect's link in the tree, and it must not be written twice. */
function isLinkTo(target: unknown, block: Node | undefined): boolean {
  const [only, second] = block?.type === 'paragraph' ? block.children : [];
  return only?.type === 'wikiLink' && only.target === target && !second;
}

function renderPage(root: Root, out: WriterState): string | undefined {
  if (root !== out.root) return undefined;
  const { redirect, tags } = root.meta ?? {};
  const blocks = out.renderBlocks({
    ...root,
    children: root.children.slice(isLinkTo(redirect, root.children[0]) ? 1 : 0),
  });
  const categories = (Array.isArray(tags) ? tags : []).map(String).map((tag) => {
    if (!ILLEGAL_IN_NAME.test(tag)) return `[[Category:${tag}]]`;
    out.reportLoss('a category of that name');
    return out.renderText(tag);
  });
  return [
    typeof redirect === 'string' && `#REDIRECT [[${formatMediaWikiName(redirect)}]]`,
    ...blocks,
    [...footnotesOf(out).values()].some(({ isWritten }) => isWritten) && '<references />',
    categories.join('\n'),
  ]
    .filter(Boolean)
    .join('\n\n');
}

/** The apostrophes of two adjacent runs of one style would merge into a different marker. */
const renderApostropheStyle = (node: Node, out: WriterState): string =>
  out.renderDefault(node) + (out.next?.type === node.type ? SEPARATOR : '');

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
  listMarker: markerPerLevel('*', '#'),
  inlineCode: (value) =>
    `<code>${/''|__|~~~|[[\]{}|:!]/.test(value) ? nowiki(escapeTagsAndEntities(value)) : escapeTagsAndEntities(value)}</code>`,
  code,
  supportsCodeLanguage: true,
  link(url, label) {
    const address = url.replace(/[\s[\]<>"|{}]/g, encodeURIComponent).replaceAll("''", '%27%27');
    return `[${address} ${label || nowiki(escapeTagsAndEntities(url))}]`;
  },
  wikiLink: (target, label) =>
    ILLEGAL_IN_NAME.test(target) ? undefined : `[[${formatMediaWikiName(target)}${label && `|${label}`}]]`,
  quote: (content) => `<blockquote>\n${content}\n</blockquote>`,
  html: (html) => html,
  supportedCalls: ['plugin', 'template'],
  handlers: {
    root: renderPage,
    emphasis: renderApostropheStyle,
    strong: renderApostropheStyle,
    image,
    list,
    definitionList: list,
    table: (node, out) => ['{| class="wikitable"', ...out.renderBlocks(node), '|}'].join('\n'),
    tableCaption: (node, out) => `|+ ${out.renderOneLine(node, 'a caption')}`,
    tableRow: (node, out) => ['|-', ...out.renderBlocks(node)].join('\n'),
    tableCell: tableCell,
    footnoteReference: footnoteReference,
    footnoteDefinition: ({ identifier }, out) => (footnotesOf(out).get(identifier)?.isWritten ? '' : undefined),
    inlineMath: ({ value }) => (/<\/math/i.test(value) ? undefined : `<math>${value}</math>`),
    math: ({ value }) => (/<\/math/i.test(value) ? undefined : `<math display="block">${value}</math>`),
    anchor: ({ id }) => `<span id="${escapeHtml(id)}"></span>`,
    plugin: ({ name, args }) => (name === 'CreateToc' && !args ? '__TOC__' : undefined),
    link: ({ url, title, children: [only, second] }, out) =>
      !title && !second && only?.type === 'text' && only.value === url && canBeBareUrl(url, out) ? url : undefined,
  },
};

/** Whether a URL is distinct from the text around it without brackets. */
function canBeBareUrl(url: string, { before, next, ancestors }: InlineContext): boolean {
  const endsThere = next
    ? next.type === 'text' && /^[.,;:!?]?\s|^\.$/.test(next.value)
    : ancestors.at(-1) === 'paragraph';
  return endsThere && /^https?:\/\/[\w./?=%#~+-]*[\w/]$/.test(url) && /(^|\s)$/.test(before);
}
