import { readMarkdown } from '../../readers/markdown/index.js';
import type { Heading, List, ListItem, Node, ParentNode } from '../../tree.js';
import { asBlocks, textOf } from '../../walk.js';
import type { Handlers } from '../dialect.js';
import { hanging, quoted } from '../layout.js';
import type { MarkupWriter } from '../markup-writer.js';
import { escapeLiteral } from './escape.js';
import { longestRun, SEPARATOR } from './inlines.js';

/** Blocks that end by themselves, so that any other may start on the next line. */
const CLOSED = new Set<Node['type']>(['code', 'math', 'heading', 'thematicBreak']);
/** Raw HTML that may interrupt a paragraph. */
const HTML_BLOCK_START = /^ *<(?:!--|\/?(?:div|table|dl|pre|p|details)\b)/i;
const LOOKS_LIKE_RULE = /^([-*])(?: \1){2,}(?:\n|$)/;

export function fenced(code: string, language = ''): string {
  const [sign, runs] = language.includes('`') ? ['~', /~+/g] : ['`', /`+/g];
  const fence = sign.repeat(Math.max(3, longestRun(code, runs) + 1));
  return `${fence}${escapeLiteral(language)}\n${code && `${code}\n`}${fence}`;
}

/** Whether a block needs no empty line before it, which would spread the list that it is in. */
function mayFollowClosely(previous: Node, block: Node, written: string): boolean {
  if (CLOSED.has(previous.type)) return true;
  if (written.startsWith('>')) return previous.type === 'paragraph' || previous.type === 'list';
  if (previous.type !== 'paragraph' && previous.type !== 'list' && previous.type !== 'blockquote') return false;
  if (block.type === 'list') return previous.type !== 'paragraph' || /^(?:[-*]|1[.)]) /.test(written);
  if (block.type === 'table' && previous.type === 'paragraph') return written.startsWith('|');
  return CLOSED.has(block.type) || HTML_BLOCK_START.test(written);
}

/** The blocks in a node. Two lists in a row stay two because their marks differ. */
export function flow(parent: ParentNode, out: MarkupWriter, isTight = false): string {
  let content = '';
  let previous: Node | undefined;
  let usesOtherMarks = false;
  out.within.push(parent.type);
  for (const block of asBlocks(parent.children)) {
    const repeatsList = block.type === 'list' && previous?.type === 'list' && previous.ordered === block.ordered;
    const takesOtherMarks: boolean = repeatsList && !usesOtherMarks;
    const written = block.type === 'list' && takesOtherMarks ? list(block, out, true) : out.node(block);
    if (written === '') continue;
    if (previous) content += isTight && mayFollowClosely(previous, block, written) ? '\n' : '\n\n';
    content += previous?.type === 'list' ? written.trimStart() : written;
    previous = block;
    usesOtherMarks = takesOtherMarks;
  }
  out.within.pop();
  return content;
}

function listItem(item: ListItem, mark: string, isTight: boolean, out: MarkupWriter): string {
  const content = flow(item, out, isTight).replace(/^ +/, '');
  if (item.checked === undefined)
    return LOOKS_LIKE_RULE.test(mark + content) ? hanging(mark.trim(), `\n${content}`, 2) : hanging(mark, content);
  // The box counts only with a blank after it, in a paragraph.
  const gap = content && asBlocks(item.children)[0]?.type === 'paragraph' ? ' ' : `&#32;${content && '\n\n'}`;
  return hanging(mark, `[${item.checked ? 'x' : ' '}]${gap}${content}`);
}

function list({ ordered, start = 1, spread, children }: List, out: MarkupWriter, usesOtherMarks = false): string {
  const markOf = (at: number): string => {
    const mark = out.dialect.item([ordered], start + at);
    return usesOtherMarks ? mark.replace('.', ')').replace('-', '*') : mark;
  };
  return children
    .filter((child) => child.type === 'listItem')
    .map((item, at) => listItem(item, markOf(at), !spread, out))
    .join(spread ? '\n\n' : '\n');
}

/** Some tags start a block of raw HTML when they start a line, which would switch off the markup after them. */
function keptInParagraph(line: string, at: number): string {
  if (!line.startsWith('<')) return line;
  if (readMarkdown(at === 0 ? line : `words\n${line}`).children.at(-1)?.type !== 'html') return line;
  return at === 0 ? SEPARATOR + line : `    ${line}`;
}

function paragraph(node: ParentNode, out: MarkupWriter): string {
  // A paragraph that starts with a plugin call ends with that line, so it is written as a cell's one line would be.
  const isOneLine = node.children[0]?.type === 'plugin';
  const content = out.inline(isOneLine ? { type: 'tableCell', children: node.children } : node).trim();
  return node.children.length > 1 ? content.split('\n').map(keptInParagraph).join('\n') : content;
}

/** Only an underlined heading can have several lines. */
function heading({ depth, children }: Heading, out: MarkupWriter): string | undefined {
  const hasLines = children.map(textOf).join('').trim().includes('\n');
  if (depth > 2 || !hasLines) return undefined;
  return `${paragraph({ type: 'paragraph', children }, out)}\n${depth === 1 ? '===' : '---'}`;
}

export const BLOCKS: Handlers = {
  root: (node, out) => flow(node, out),
  paragraph,
  heading,
  list,
  // Dashes would start front matter at the top, and in an item they would underline or join the bullet.
  thematicBreak: (node, out) => (out.within.includes('listItem') || out.root.children[0] === node ? '___' : '---'),
  blockquote: (node, out) => quoted(flow(node, out)),
  alert(node, out) {
    const gap = asBlocks(node.children)[0]?.type === 'paragraph' ? '\n' : '\n\n';
    return quoted(`[!${node.kind.toUpperCase()}]${gap}${flow(node, out)}`.trimEnd());
  },
  math: ({ value }) => (/\$\$|\n\s*\n/.test(value) || value.trim() === '' ? fenced(value, 'math') : `$$\n${value}\n$$`),
  footnoteDefinition: (node, out) => hanging(`[^${node.identifier}]: `, flow(node, out), 4),
};
