import { anchorFor } from '../../headings.js';
import { readMarkdown } from '../../readers/markdown/index.js';
import { splitHeading } from '../../readers/markdown/syntax/common/heading-ids.js';
import type { Alert, Heading, List, ListItem, Node, ParentNode } from '../../tree.js';
import { asBlocks, textOf } from '../../walk.js';
import type { Handlers, WriterState } from '../dialect.js';
import { hangingIndent, quoteLines } from '../layout.js';
import { escapeLiteral } from './escape.js';
import { longestRun, SEPARATOR } from './inlines.js';

/** Blocks after which any other block may start on the next line. */
const SELF_TERMINATING = new Set<Node['type']>(['code', 'math', 'heading', 'thematicBreak']);
/** Raw HTML that may interrupt a paragraph. */
const HTML_BLOCK_START = /^ *<(?:!--|\/?(?:div|table|dl|pre|p|details)\b)/i;
const FOLD_SIGNS = { open: '+', closed: '-' };
const LOOKS_LIKE_RULE = /^([-*])(?: \1){2,}(?:\n|$)/;

export function formatFencedCode(code: string, language = ''): string {
  const [character, runs] = language.includes('`') ? ['~', /~+/g] : ['`', /`+/g];
  const fence = character.repeat(Math.max(3, longestRun(code, runs) + 1));
  return `${fence}${escapeLiteral(language)}\n${code && `${code}\n`}${fence}`;
}

/** Whether a block can follow without a blank line, which would make the enclosing list loose. */
function canOmitBlankLine(previous: Node, block: Node, written: string): boolean {
  if (SELF_TERMINATING.has(previous.type)) return true;
  if (previous.type === 'tabs' || (block.type === 'tabs' && previous.type === 'paragraph')) return true;
  if (written.startsWith('>')) return previous.type === 'paragraph' || previous.type === 'list';
  if (previous.type !== 'paragraph' && previous.type !== 'list' && previous.type !== 'blockquote') return false;
  if (block.type === 'list') return previous.type !== 'paragraph' || /^(?:[-*]|1[.)]) /.test(written);
  if (block.type === 'table' && previous.type === 'paragraph') return written.startsWith('|');
  return SELF_TERMINATING.has(block.type) || HTML_BLOCK_START.test(written);
}

/** Renders the blocks in a node. Adjacent lists get different markers, so that they do not merge. */
export function renderFlow(parent: ParentNode, out: WriterState, isTight = false): string {
  let content = '';
  let previous: Node | undefined;
  let previousUsedAlternate = false;
  out.ancestors.push(parent.type);
  for (const block of asBlocks(parent.children)) {
    const repeatsList = block.type === 'list' && previous?.type === 'list' && previous.ordered === block.ordered;
    const usesAlternateMarker: boolean = repeatsList && !previousUsedAlternate;
    const written = block.type === 'list' && usesAlternateMarker ? list(block, out, true) : out.render(block);
    if (written === '') continue;
    if (previous) content += isTight && canOmitBlankLine(previous, block, written) ? '\n' : '\n\n';
    // Indented HTML would join a list or a tab, and tabs would join the group before them.
    const unindented = previous?.type === 'list' || previous?.type === 'tabs' ? written.trimStart() : written;
    content += previous?.type === 'tabs' && block.type === 'tabs' ? unindented.replace(/^===/, '===!') : unindented;
    previous = block;
    previousUsedAlternate = usesAlternateMarker;
  }
  out.ancestors.pop();
  return content;
}

function listItem(item: ListItem, marker: string, isTight: boolean, out: WriterState): string {
  const content = renderFlow(item, out, isTight).replace(/^ +/, '');
  if (item.checked === undefined)
    return LOOKS_LIKE_RULE.test(marker + content)
      ? hangingIndent(marker.trim(), `\n${content}`, 2)
      : hangingIndent(marker, content);
  // A checkbox is recognised only in a paragraph, with a space after it.
  const gap = content && asBlocks(item.children)[0]?.type === 'paragraph' ? ' ' : `&#32;${content && '\n\n'}`;
  return hangingIndent(marker, `[${item.checked ? 'x' : ' '}]${gap}${content}`);
}

function list({ ordered, start = 1, spread, children }: List, out: WriterState, usesAlternateMarker = false): string {
  const markerAt = (at: number): string => {
    const marker = out.dialect.listMarker([ordered], start + at);
    return usesAlternateMarker ? marker.replace('.', ')').replace('-', '*') : marker;
  };
  return children
    .filter((child) => child.type === 'listItem')
    .map((item, at) => listItem(item, markerAt(at), !spread, out))
    .join(spread ? '\n\n' : '\n');
}

/** At the start of a line, some tags open a raw HTML block, in which the markup after them would not be parsed. */
function preventHtmlBlock(line: string, at: number): string {
  if (!line.startsWith('<')) return line;
  if (readMarkdown(at === 0 ? line : `words\n${line}`).children.at(-1)?.type !== 'html') return line;
  return at === 0 ? SEPARATOR + line : `    ${line}`;
}

function paragraph(node: ParentNode, out: WriterState): string {
  // A paragraph that starts with a plugin call ends with that line, so it is written on one line, like a cell.
  const isOneLine = node.children[0]?.type === 'plugin';
  const content = out.renderInline(isOneLine ? { type: 'tableCell', children: node.children } : node).trim();
  return node.children.length > 1 ? content.split('\n').map(preventHtmlBlock).join('\n') : content;
}

/** Adds a heading's id to its written title, or else escapes a title that ends like an id. */
function appendId(title: string, id: string | undefined, out: WriterState): string {
  if (id === undefined) return splitHeading(title) ? `${title.slice(0, -1)}\\}` : title;
  // An id reaches a page as its slug, so that is as good where braces cannot hold the id itself.
  const spelling = [id, anchorFor(id)].find((one) => splitHeading(`${title} {#${one}}`)?.id === one);
  if (spelling) return `${title} {#${spelling}}`;
  out.reportLoss('that id of a heading');
  return appendId(title, undefined, out);
}

/** Only a setext (underlined) heading can have several lines. */
function heading({ depth, children, explicitId }: Heading, out: WriterState): string {
  const hasLines = children.map(textOf).join('').trim().includes('\n');
  if (depth <= 2 && hasLines)
    return `${appendId(paragraph({ type: 'paragraph', children }, out), explicitId, out)}\n${depth === 1 ? '===' : '---'}`;
  const [, hashes = '', title = ''] =
    /^(#*) ?(.*)$/s.exec(out.renderDefault({ type: 'heading', depth, children })) ?? [];
  return `${hashes} ${appendId(title, explicitId, out)}`.trimEnd();
}

/** Renders the title of an alert or a tab, which is empty if it has none, and the blocks after it. */
function renderTitled(node: ParentNode, out: WriterState): { title: string; body: string; blocks: Node[] } {
  const [first, ...rest] = node.children;
  const title = first?.type === 'title' ? out.renderInline(first).trim() : '';
  const blocks = asBlocks(first?.type === 'title' ? rest : node.children);
  return { title, body: renderFlow({ ...node, children: blocks }, out), blocks };
}

function alert(node: Alert, out: WriterState): string {
  const { title, body, blocks } = renderTitled(node, out);
  const marker = `[!${node.kind.toUpperCase()}]${node.fold ? FOLD_SIGNS[node.fold] : ''}${title && ` ${title}`}`;
  return quoteLines(`${marker}${blocks[0]?.type === 'paragraph' ? '\n' : '\n\n'}${body}`.trimEnd());
}

function tab(node: ParentNode, out: WriterState): string {
  const { title, body } = renderTitled(node, out);
  return hangingIndent(`=== "${title}"`, body && `\n\n${body}`, 4);
}

export const MARKDOWN_BLOCK_HANDLERS: Handlers = {
  root: (node, out) => renderFlow(node, out),
  paragraph,
  heading,
  list,
  // Dashes would open front matter at the top of a page, and in an item they would underline or join the bullet.
  thematicBreak: (node, out) => (out.ancestors.includes('listItem') || out.root.children[0] === node ? '___' : '---'),
  blockquote: (node, out) => quoteLines(renderFlow(node, out)),
  alert,
  tabs: (node, out) => renderFlow(node, out),
  tab,
  math: ({ value }) =>
    /\$\$|\n\s*\n/.test(value) || value.trim() === '' ? formatFencedCode(value, 'math') : `$$\n${value}\n$$`,
  footnoteDefinition: (node, out) => hangingIndent(`[^${node.identifier}]: `, renderFlow(node, out), 4),
};
