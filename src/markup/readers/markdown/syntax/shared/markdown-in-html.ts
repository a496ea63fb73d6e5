import type { StateBlock } from 'markdown-it';
import { findAttribute } from '../../../raw-html/elements.js';
import { findCloser, readBlocks, readDedented, readUnwrapped, withLineStart } from '../../rules/block-body.js';
import { addBlockRule, type BlockRule, type BlockStart, indentOf, lineText, startOf } from '../../rules/block-rule.js';
import { pushAlert, pushHeading, pushHtml, pushParagraph } from '../../rules/block-tokens.js';
import { BLOCK_TAGS, countDepth } from '../../rules/html-tags.js';
import { addSourceEdits, type CodeLookup, type Edit } from '../../rules/source-edits.js';
import type { SyntaxExtension } from '../extension.js';

const OPENING_TAG = /^<([a-z][a-z\d]*)(\s(?:[^<>"']|"[^"]*"|'[^']*'){1,1000})>/i;
const MARKDOWN_ATTRIBUTE = /\smarkdown(?:=(["']?)(?:1|block|span|true|markdown)\1)?(?=\s|$)/i;
/** An opening tag at the start of a line, which may go on over several. */
const WRAPPED_TAG = /^([ \t]*)(<[a-z][a-z\d]*\s[^<>]{1,1000}>)/gim;
const SUMMARY = /^<summary\b[^<>]*>(.*)<\/summary>$/i;
/** A paragraph cannot hold blocks, and the others would not survive sanitising. */
const WRITTEN_AS_DIV = /^(?:p|article|aside|footer|header|main|nav|section)$/;

interface Element {
  tag: string;
  attributes: string;
  /** The offsets in the source at which its content starts and ends. */
  contentStart: number;
  contentEnd: number;
  /** The line on which its content ends, and what follows the closing tag there. */
  last: number;
  rest: string;
}

/** Returns the opening tag that starts a line, if it asks for its content to be read as Markdown. */
export function matchMarkdownTag(text: string): RegExpExecArray | undefined {
  const match = text.includes('markdown') ? OPENING_TAG.exec(text) : null;
  return match && BLOCK_TAGS.has(match[1]?.toLowerCase() ?? '') && MARKDOWN_ATTRIBUTE.test(match[2] ?? '')
    ? match
    : undefined;
}

function findElement(start: BlockStart, [opener, name = '', attributes = '']: RegExpExecArray): Element {
  const { state, first, text } = start;
  const tag = name.toLowerCase();
  const findClosingTag = countDepth(tag);
  let after = findClosingTag(text);
  const closes = (line: string): boolean => {
    after = findClosingTag(line);
    return after !== undefined;
  };
  const last = after ? first : findCloser(start, closes).next - 1;
  const lineEnd = startOf(state, last) + lineText(state, last).length;
  const contentStart = state.skipSpaces(startOf(state, first) + opener.length);
  const contentEnd = lineEnd - (after?.length ?? 0);
  const rest = after?.slice(after.indexOf('>') + 1).trim() ?? '';
  return { tag, attributes: attributes.replace(MARKDOWN_ATTRIBUTE, ''), contentStart, contentEnd, last, rest };
}

/** Reads the lines from `from` to the closing tag. Text may share a line with either tag. */
function readContent(
  state: StateBlock,
  first: number,
  { contentStart, contentEnd, last }: Element,
  from = first,
): void {
  const lineEnd = state.eMarks[last] ?? 0;
  state.eMarks[last] = contentEnd;
  if (from > first || contentStart >= (state.eMarks[first] ?? 0))
    readDedented(state, Math.max(from, first + 1), last + 1);
  else withLineStart(state, first, contentStart, state.blkIndent, () => readBlocks(state, first, last + 1));
  state.eMarks[last] = lineEnd;
}

/** Reads `<details>` as a folding alert, if its summary has a line to itself. Returns whether it did. */
function readDetails(start: BlockStart, element: Element): boolean {
  const { state, first } = start;
  const afterTag = state.src.slice(element.contentStart, state.eMarks[first]).trim();
  const line = afterTag ? first : state.skipEmptyLines(first + 1);
  const title = line < element.last ? SUMMARY.exec(afterTag || lineText(state, line))?.[1]?.trim() : undefined;
  if (!title) return false;
  const fold = findAttribute(element.attributes, 'open') === undefined ? 'closed' : 'open';
  pushAlert({ ...start, first: line }, { name: 'details', title, fold }, () => {
    readContent(state, first, element, line + 1);
    return element.last + 1;
  });
  return true;
}

function readElement(start: BlockStart, element: Element): void {
  const { state, first } = start;
  const { tag, attributes, contentStart, contentEnd, last } = element;
  if (/^h\d$/.test(tag) && last === first) {
    pushHeading(state, first, Number(tag[1]), state.src.slice(contentStart, contentEnd).trim());
    const id = findAttribute(attributes, 'id');
    if (id) state.tokens.at(-3)?.attrSet('id', id);
  } else if (tag !== 'details' || !readDetails(start, element)) {
    const name = tag.replace(WRITTEN_AS_DIV, 'div');
    pushHtml(state, first, `<${name}${attributes}>`);
    readUnwrapped(state, () => readContent(state, first, element));
    pushHtml(state, last, `</${name}>`);
  }
}

const ELEMENT: BlockRule = {
  name: 'markdown_in_html',
  markers: '<',
  allowsIndent: true,
  match(start) {
    const { state, first, text } = start;
    const isCode = indentOf(state, first) - state.blkIndent >= 4 && state.tokens.at(-1)?.type !== 'html_block';
    const match = isCode ? undefined : matchMarkdownTag(text);
    if (!match) return undefined;
    return () => {
      const element = findElement(start, match);
      readElement(start, element);
      if (element.rest)
        (/^(?:<\/\w+>\s*)+$/.test(element.rest) ? pushHtml : pushParagraph)(state, element.last, element.rest);
      return element.last + 1;
    };
  },
};

/** Puts each opening tag that asks for Markdown on one line, where the block rule looks for it. */
function joinWrappedTags(source: string, codeAt: CodeLookup): Edit[] {
  if (!source.includes('markdown')) return [];
  return [...source.matchAll(WRAPPED_TAG)].flatMap(({ index, 1: indent = '', 2: tag = '' }) => {
    const [start, text] = [index + indent.length, tag.replace(/\s+/g, ' ')];
    const isWrapped = tag.includes('\n') && matchMarkdownTag(text) !== undefined && !codeAt(start);
    return isWrapped ? [{ start, end: start + tag.length, text }] : [];
  });
}

/** `<div markdown>`: an HTML element whose content is Markdown, with or without blank lines around it. */
export const markdownInHtml: SyntaxExtension = {
  addRules(parser) {
    addSourceEdits(parser, 'wrapped_tags', joinWrappedTags);
    addBlockRule(parser, ELEMENT);
  },
};
