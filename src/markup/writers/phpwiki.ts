/** Today's PhpWiki markup: Creole, with more that it can express and more that must be escaped. */
import { isPicture } from '../readers/inline-rules.js';
import { HTML_TAG } from '../readers/phpwiki/inline.js';
import { type Code, element, type Link, type Node, type NodeOf, type ParentNode, type TableCell } from '../tree.js';
import { isInline } from '../walk.js';
import { isWikiWord } from '../wiki-words.js';
import { CREOLE } from './creole.js';
import type { Dialect, Place } from './dialect.js';
import { labelOf } from './inline-handlers.js';
import type { MarkupWriter } from './markup-writer.js';

const WORD_OR_SIGN = /[\p{L}\p{N}]+|\S/gu;
const WORD_CHARACTER = /[\p{L}\p{N}]/u;
/** Signs that are marks in pairs, and those that are marks alone at the start of a word. */
const PAIRED = /^[*/_#^,\\{}'%=<!]$/;
const NESTLED = /^[*_=]$/;
const STARTS_BLOCK = /^(?:[*#=!>|{]|[-+o]\s|--)/;
const STARTS_INLINE = /^(?:[~[]|<[A-Za-z/?]|&(?:#|nbsp|copy)|%color=)/;
const ONLY_TAG = new RegExp(`^${HTML_TAG.source}$|^</?(?:b|i|s|u|em|strong|del|ins|sup|sub|tt|code|br ?/?)>$`);
const ACTION_URL = /^(?:\/wiki\/([^?]+))?(\?\w+=.*)$/;

function escapeText(text: string, { before, within, next }: Place): string {
  const isLabel = within.includes('link') || within.includes('wikiLink');
  const isFollowed = next !== undefined || within.at(-1) !== 'paragraph';
  const firstAt = /^[\s*]*$/.test(before) ? text.search(/\S/) : -1;

  function isMark(piece: string, at: number): boolean {
    // The node that follows may start with a blank.
    const ahead = text.slice(at, at + 8) + (next ? ' ' : '');
    if (STARTS_INLINE.test(ahead) || (at === firstAt && STARTS_BLOCK.test(ahead))) return true;
    if (WORD_CHARACTER.test(piece)) return !isLabel && isWikiWord(piece);
    const previous = at === 0 ? before.slice(-1) : text.charAt(at - 1);
    const following = text.charAt(at + 1);
    if (piece === ']') return isLabel;
    if (piece === '|') return within.includes('tableCell') || within.includes('tableCaption');
    if (piece === ':') return /[A-Za-z]/.test(previous) && (following ? /\S/.test(following) : next !== undefined);
    if (NESTLED.test(piece) && !WORD_CHARACTER.test(previous) && /\S/.test(following)) return true;
    return PAIRED.test(piece) && (piece === previous || (!following && isFollowed && piece !== '!'));
  }

  return text.replace(WORD_OR_SIGN, (piece, at: number) => (isMark(piece, at) ? `~${piece}` : piece));
}

const bracketed = (target: string, label: string): string => `[[${target}${label && `|${label}`}]]`;
const indented = (block: string): string => block.replace(/^(?=.)/gm, '  ');
const pluginWithBody = (head: string, body: string): string => `<<${head}\n${body.replace(/>>[ \t]*$/gm, '~$&')}\n>>`;

function code(value: string, language: Code['lang']): string {
  if (language) return pluginWithBody(`SyntaxHighlighter syntax=${language}`, value);
  if (!value.includes('}}}')) return `{{{\n${value}\n}}}`;
  return value.includes('</verbatim>')
    ? pluginWithBody('SyntaxHighlighter', value)
    : `<verbatim>\n${value}\n</verbatim>`;
}

function html(value: string, block: boolean): string {
  if (block) return pluginWithBody('RawHtml', value.trim());
  return ONLY_TAG.test(value) ? value : `<?plugin RawHtml ${value} ?>`;
}

/** An item that holds more than a paragraph and sublists has its blocks indented under it. */
function list(node: ParentNode, out: MarkupWriter): string | undefined {
  const items = node.children.filter((child) => child.type === 'listItem');
  const isRich = (item: Node): boolean =>
    item.type === 'listItem' &&
    item.children.some((block, at) =>
      block.type === 'list' ? block.children.some(isRich) : at > 0 || block.type !== 'paragraph',
    );
  if (node.type !== 'list' || !items.some(isRich) || items.some(({ checked }) => checked !== undefined))
    return undefined;
  if ((node.start ?? 1) !== 1) out.lose('the first number of a list');
  const marks = out.dialect.item([...out.nesting, node.ordered], 1);
  const outer = out.nesting.splice(0);
  const written = items.map((item) => `${marks}${indented(out.blocks(item).join('\n\n')).trimStart()}`.trimEnd());
  out.nesting.push(...outer);
  return written.join('\n');
}

function definitionList({ children }: ParentNode, out: MarkupWriter): string {
  const entries = children.map((entry) =>
    entry.type === 'definitionTerm' ? `${out.inline(entry).trim()}:` : indented(out.node(entry)),
  );
  return entries
    .map((entry, at) => (entry.startsWith(' ') && entries[at - 1]?.startsWith(' ') ? `\n${entry}` : entry))
    .join('\n');
}

function cellAttributes({ align, colSpan, rowSpan }: TableCell): string {
  return Object.entries({ align, colspan: colSpan, rowspan: rowSpan })
    .flatMap(([name, value]) => (value ? ` ${name}="${value}"` : []))
    .join('');
}

function mediawikiCell(cell: TableCell, out: MarkupWriter): string {
  const attributes = cellAttributes(cell);
  const content = cell.children.every(isInline) ? ` ${out.inline(cell)}` : `\n${out.blocks(cell).join('\n\n')}`;
  return `${cell.header ? '!' : '|'}${attributes && `${attributes} |`}${content}`.trimEnd();
}

const cellsOf = (row: Node): TableCell[] =>
  row.type === 'tableRow' ? row.children.filter((cell) => cell.type === 'tableCell') : [];

/** Creole's table serves where it can. MediaWiki's has captions, spans, alignment and blocks in cells. */
function table({ children }: ParentNode, out: MarkupWriter): string | undefined {
  const isPlain = (cell: TableCell): boolean => cellAttributes(cell) === '' && cell.children.every(isInline);
  const isInner = out.within.includes('tableCell');
  if (!isInner && children.every((row) => row.type === 'tableRow' && cellsOf(row).every(isPlain))) return undefined;
  const rows = children.flatMap((row) =>
    row.type === 'tableCaption'
      ? `|+ ${out.oneLine(row, 'a caption')}`
      : ['|-', ...cellsOf(row).map((cell) => mediawikiCell(cell, out))],
  );
  return ['{| class="bordered"', ...rows, '|}'].join('\n');
}

/** Without a label, the address of a picture would show the picture. */
function link(url: string, label: string): string {
  const address = url.replace(/[[\]|]/g, encodeURIComponent);
  return bracketed(address, label || (isPicture(url) ? address.replace(/[~/_]/g, '~$&') : ''));
}

function actionLink(node: Link, out: MarkupWriter): string | undefined {
  const [, page = '', query] = ACTION_URL.exec(node.url) ?? [];
  return query && bracketed(`phpwiki:${page}${query}`, labelOf(node, node.url, out));
}

/** Gathers what stands between a bare `<pre>` and `</pre>`, which is how preformatted text with links is read. */
function withPreformatted<Parent extends ParentNode>(parent: Parent): Parent {
  const children: Node[] = [];
  let opening = -1;
  for (const child of parent.children) {
    const tag = child.type === 'html' && child.block ? child.value : undefined;
    if (tag === '</pre>' && opening >= 0) children.push(element('pre', {}, children.splice(opening).slice(1)));
    else children.push('children' in child ? withPreformatted(child) : child);
    if (!isInline(child)) opening = tag === '<pre>' ? children.length - 1 : -1;
  }
  return { ...parent, children };
}

/** Preformatted text keeps its blanks and line ends. */
const preformattedText = ({ value }: NodeOf<'text'>, out: MarkupWriter): string | undefined =>
  out.within.includes('element') ? escapeText(value, out) : undefined;

export const PHPWIKI: Dialect = {
  ...CREOLE,
  title: 'PhpWiki',
  escape: escapeText,
  spans: { ...CREOLE.spans, delete: ['<s>', '</s>'] },
  inlineCode: (value, out) => (value.includes('}}}') ? `<tt>${out.text(value)}</tt>` : `{{{${value}}}}`),
  code,
  namesLanguages: true,
  link,
  wikiLink: (target, label) => bracketed(target.replace(/[[\]|~]/g, '~$&'), label),
  quote: (content) => content.replace(/^/gm, '> ').replace(/^> $/gm, '>'),
  html,
  nodes: {
    root: (node, out) => out.usual(withPreformatted(node)),
    element: (node, out) => (node.tag === 'pre' ? `<pre>\n${out.inline(node)}\n</pre>` : undefined),
    text: preformattedText,
    // The short form takes only capitalised names.
    plugin: ({ name, args, form }) => (form || /^[A-Z]/.test(name) ? undefined : `<?plugin ${name} ${args} ?>`),
    list,
    table,
    definitionList,
    link: actionLink,
    anchor: ({ id }) => (/[[\]|]/.test(id) ? undefined : `#[[|${id}]]`),
    inlineMath: ({ value }) => (/"|<<|>>/.test(value) ? undefined : `<<TeX2png text="$${value}$">>`),
    // In the first column it would define the footnote.
    footnoteReference: ({ identifier }, out) => `${out.before ? '' : '<em></em>'}[${identifier}]`,
    footnoteDefinition: (node, out) => `[${node.identifier}] ${out.oneLine(node, 'a footnote')}`,
  },
};
