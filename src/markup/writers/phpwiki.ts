/** Current PhpWiki markup: Creole with more features, and more that must be escaped. */
import { isImagePath } from '../readers/inline-rules.js';
import { HTML_TAG } from '../readers/phpwiki/inline.js';
import { type Code, element, type Link, type Node, type NodeOf, type ParentNode, type TableCell } from '../tree.js';
import { isInline } from '../walk.js';
import { isWikiWord } from '../wiki-words.js';
import { CREOLE } from './creole.js';
import type { Dialect, InlineContext, WriterState } from './dialect.js';
import { renderLabel } from './inline-handlers.js';

const WORD_OR_SYMBOL = /[\p{L}\p{N}]+|\S/gu;
const WORD_CHARACTER = /[\p{L}\p{N}]/u;
/** Characters that are markers when doubled, and those that are markers on their own at the start of a word. */
const PAIRED_CHARACTER = /^[*/_#^,\\{}'%=<!]$/;
const WORD_START_MARKER = /^[*_=]$/;
const STARTS_BLOCK = /^(?:[*#=!>|{]|[-+o]\s|--)/;
const STARTS_INLINE = /^(?:[~[]|<[A-Za-z/?]|&(?:#|nbsp|copy)|%color=)/;
const SINGLE_TAG = new RegExp(`^${HTML_TAG.source}$|^</?(?:b|i|s|u|em|strong|del|ins|sup|sub|tt|code|br ?/?)>$`);
const ACTION_URL = /^(?:\/wiki\/([^?]+))?(\?\w+=.*)$/;

function escapeText(text: string, { before, ancestors, next }: InlineContext): string {
  const isLabel = ancestors.includes('link') || ancestors.includes('wikiLink');
  const isFollowed = next !== undefined || ancestors.at(-1) !== 'paragraph';
  const lineStartOffset = /^[\s*]*$/.test(before) ? text.search(/\S/) : -1;

  function isMarkup(piece: string, at: number): boolean {
    // The next node may start with a space.
    const lookahead = text.slice(at, at + 8) + (next ? ' ' : '');
    if (STARTS_INLINE.test(lookahead) || (at === lineStartOffset && STARTS_BLOCK.test(lookahead))) return true;
    if (WORD_CHARACTER.test(piece)) return !isLabel && isWikiWord(piece);
    const previous = at === 0 ? before.slice(-1) : text.charAt(at - 1);
    const following = text.charAt(at + 1);
    if (piece === ']') return isLabel;
    if (piece === '|') return ancestors.includes('tableCell') || ancestors.includes('tableCaption');
    if (piece === ':') return /[A-Za-z]/.test(previous) && (following ? /\S/.test(following) : next !== undefined);
    if (WORD_START_MARKER.test(piece) && !WORD_CHARACTER.test(previous) && /\S/.test(following)) return true;
    return PAIRED_CHARACTER.test(piece) && (piece === previous || (!following && isFollowed && piece !== '!'));
  }

  return text.replace(WORD_OR_SYMBOL, (piece, at: number) => (isMarkup(piece, at) ? `~${piece}` : piece));
}

const formatLink = (target: string, label: string): string => `[[${target}${label && `|${label}`}]]`;
const indent = (block: string): string => block.replace(/^(?=.)/gm, '  ');
const formatPluginWithBody = (head: string, body: string): string =>
  `<<${head}\n${body.replace(/>>[ \t]*$/gm, '~$&')}\n>>`;

function code(value: string, language: Code['lang']): string {
  if (language) return formatPluginWithBody(`SyntaxHighlighter syntax=${language}`, value);
  if (!value.includes('}}}')) return `{{{\n${value}\n}}}`;
  return value.includes('</verbatim>')
    ? formatPluginWithBody('SyntaxHighlighter', value)
    : `<verbatim>\n${value}\n</verbatim>`;
}

function html(value: string, block: boolean): string {
  if (block) return formatPluginWithBody('RawHtml', value.trim());
  return SINGLE_TAG.test(value) ? value : `<?plugin RawHtml ${value} ?>`;
}

/** An item that holds more than a paragraph and sublists has its blocks indented under it. */
function list(node: ParentNode, out: WriterState): string | undefined {
  const items = node.children.filter((child) => child.type === 'listItem');
  const hasExtraBlocks = (item: Node): boolean =>
    item.type === 'listItem' &&
    item.children.some((block, at) =>
      block.type === 'list' ? block.children.some(hasExtraBlocks) : at > 0 || block.type !== 'paragraph',
    );
  if (node.type !== 'list' || !items.some(hasExtraBlocks) || items.some(({ checked }) => checked !== undefined))
    return undefined;
  if ((node.start ?? 1) !== 1) out.reportLoss('the first number of a list');
  const markers = out.dialect.listMarker([...out.nesting, node.ordered], 1);
  const outer = out.nesting.splice(0);
  const written = items.map((item) => `${markers}${indent(out.renderBlocks(item).join('\n\n')).trimStart()}`.trimEnd());
  out.nesting.push(...outer);
  return written.join('\n');
}

function definitionList({ children }: ParentNode, out: WriterState): string {
  const entries = children.map((entry) =>
    entry.type === 'definitionTerm' ? `${out.renderInline(entry).trim()}:` : indent(out.render(entry)),
  );
  return entries
    .map((entry, at) => (entry.startsWith(' ') && entries[at - 1]?.startsWith(' ') ? `\n${entry}` : entry))
    .join('\n');
}

function formatCellAttributes({ align, colSpan, rowSpan }: TableCell): string {
  return Object.entries({ align, colspan: colSpan, rowspan: rowSpan })
    .flatMap(([name, value]) => (value ? ` ${name}="${value}"` : []))
    .join('');
}

function renderMediaWikiCell(cell: TableCell, out: WriterState): string {
  const attributes = formatCellAttributes(cell);
  const content = cell.children.every(isInline)
    ? ` ${out.renderInline(cell)}`
    : `\n${out.renderBlocks(cell).join('\n\n')}`;
  return `${cell.header ? '!' : '|'}${attributes && `${attributes} |`}${content}`.trimEnd();
}

const cellsOf = (row: Node): TableCell[] =>
  row.type === 'tableRow' ? row.children.filter((cell) => cell.type === 'tableCell') : [];

/** Falls back to Creole's table unless MediaWiki's is needed: for captions, spans, alignment or blocks in cells. */
function table({ children }: ParentNode, out: WriterState): string | undefined {
  const isPlain = (cell: TableCell): boolean => formatCellAttributes(cell) === '' && cell.children.every(isInline);
  const isNested = out.ancestors.includes('tableCell');
  if (!isNested && children.every((row) => row.type === 'tableRow' && cellsOf(row).every(isPlain))) return undefined;
  const rows = children.flatMap((row) =>
    row.type === 'tableCaption'
      ? `|+ ${out.renderOneLine(row, 'a caption')}`
      : ['|-', ...cellsOf(row).map((cell) => renderMediaWikiCell(cell, out))],
  );
  return ['{| class="bordered"', ...rows, '|}'].join('\n');
}

/** Without a label, an image's URL would be displayed as the image. */
function link(url: string, label: string): string {
  const address = url.replace(/[[\]|]/g, encodeURIComponent);
  return formatLink(address, label || (isImagePath(url) ? address.replace(/[~/_]/g, '~$&') : ''));
}

function renderActionLink(node: Link, out: WriterState): string | undefined {
  const [, page = '', query] = ACTION_URL.exec(node.url) ?? [];
  return query && formatLink(`phpwiki:${page}${query}`, renderLabel(node, node.url, out));
}

/** Groups the nodes between a bare `<pre>` and `</pre>`, which is how preformatted text with links is read. */
function groupPreformatted<Parent extends ParentNode>(parent: Parent): Parent {
  const children: Node[] = [];
  let opening = -1;
  for (const child of parent.children) {
    const tag = child.type === 'html' && child.block ? child.value : undefined;
    if (tag === '</pre>' && opening >= 0) children.push(element('pre', {}, children.splice(opening).slice(1)));
    else children.push('children' in child ? groupPreformatted(child) : child);
    if (!isInline(child)) opening = tag === '<pre>' ? children.length - 1 : -1;
  }
  return { ...parent, children };
}

/** Preformatted text keeps its spaces and newlines. */
const renderPreformattedText = ({ value }: NodeOf<'text'>, out: WriterState): string | undefined =>
  out.ancestors.includes('element') ? escapeText(value, out) : undefined;

export const PHPWIKI: Dialect = {
  ...CREOLE,
  title: 'PhpWiki',
  escape: escapeText,
  spans: { ...CREOLE.spans, delete: ['<s>', '</s>'] },
  inlineCode: (value, out) => (value.includes('}}}') ? `<tt>${out.renderText(value)}</tt>` : `{{{${value}}}}`),
  code,
  supportsCodeLanguage: true,
  link,
  wikiLink: (target, label) => formatLink(target.replace(/[[\]|~]/g, '~$&'), label),
  quote: (content) => content.replace(/^/gm, '> ').replace(/^> $/gm, '>'),
  html,
  handlers: {
    root: (node, out) => out.renderDefault(groupPreformatted(node)),
    element: (node, out) => (node.tag === 'pre' ? `<pre>\n${out.renderInline(node)}\n</pre>` : undefined),
    text: renderPreformattedText,
    // The short form takes only capitalised names.
    plugin: ({ name, args, form }) => (form || /^[A-Z]/.test(name) ? undefined : `<?plugin ${name} ${args} ?>`),
    list,
    table,
    definitionList,
    link: renderActionLink,
    anchor: ({ id }) => (/[[\]|]/.test(id) ? undefined : `#[[|${id}]]`),
    inlineMath: ({ value }) => (/"|<<|>>/.test(value) ? undefined : `<<TeX2png text="$${value}$">>`),
    // In the first column it would define the footnote.
    footnoteReference: ({ identifier }, out) => `${out.before ? '' : '<em></em>'}[${identifier}]`,
    footnoteDefinition: (node, out) => `[${node.identifier}] ${out.renderOneLine(node, 'a footnote')}`,
  },
};
