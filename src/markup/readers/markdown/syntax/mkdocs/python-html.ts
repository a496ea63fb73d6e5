/** Raw HTML in Python-Markdown, which ends with its element and not at a blank line. */
import type { StateBlock } from 'markdown-it';
import { type BlockRule, type BlockStart, indentOf, lineText, startOf } from '../../rules/block-rule.js';
import { pushHtml } from '../../rules/block-tokens.js';
import { BLOCK_TAGS, countDepth } from '../../rules/html-tags.js';
import { matchMarkdownTag } from '../shared/markdown-in-html.js';

const FIRST_TAG = /^<\/?([a-z][a-z\d]*)(?=[\s/>]|$)/i;
const LONE_TAG = /^<(?:br|hr|img|a|span|\/\w+)(?:\s[^<>]*)?\/?>$/i;

/** Returns the first line that is Markdown again, or is blank. */
function findEnd({ state, first, end, text }: BlockStart, tag: string): number {
  const findClosingTag = countDepth(tag);
  let isClosed = !BLOCK_TAGS.has(tag) || findClosingTag(text) !== undefined;
  let line = first + 1;
  for (let previous = text; line < end && !state.isEmpty(line) && indentOf(state, line) >= state.blkIndent; line++) {
    const current = lineText(state, line);
    const followsTag = previous.endsWith('>') && indentOf(state, line) - state.blkIndent < 4;
    if (matchMarkdownTag(current) || (isClosed && followsTag && (!current.startsWith('<') || opensBlock(current))))
      break;
    isClosed ||= findClosingTag(current) !== undefined;
    previous = current;
  }
  return line;
}

const tagOf = (text: string): string => FIRST_TAG.exec(text)?.[1]?.toLowerCase() ?? '';
const opensBlock = (text: string): boolean => BLOCK_TAGS.has(tagOf(text)) || /^<(?:pre|script|style|!--)/i.test(text);

export const RAW_HTML: BlockRule = {
  name: 'python_html',
  markers: '<',
  interrupts: false,
  allowsIndent: true,
  match(start) {
    const { state, first, text } = start;
    const tag = tagOf(text);
    // After a blank line in an element, indented tags are still HTML and not code.
    const isIndented = indentOf(state, first) - state.blkIndent >= 4;
    const isHtml = isIndented
      ? tag !== '' && state.tokens.at(-1)?.type === 'html_block'
      : BLOCK_TAGS.has(tag) || LONE_TAG.test(text);
    if (!isHtml || matchMarkdownTag(text)) return undefined;
    return () => {
      const end = findEnd(start, tag);
      pushHtml(state, first, state.getLines(first, end, state.blkIndent, true));
      return end;
    };
  },
};

/** Drops a comment that starts a line of text, so that the text is not read as raw HTML. It never matches. */
export function skipLeadingComment(state: StateBlock, line: number): boolean {
  if (!state.src.startsWith('<!--', startOf(state, line))) return false;
  const comment = /^<!--(?:(?!-->).){0,1000}--> *(?=[^\s<])/.exec(lineText(state, line))?.[0];
  if (comment) [state.bMarks[line], state.tShift[line]] = [startOf(state, line) + comment.length, 0];
  return false;
}
