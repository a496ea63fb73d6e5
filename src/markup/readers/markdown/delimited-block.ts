/** Block rules for Markdown that lies between an opening and a closing line. */
import type { MarkdownIt, StateBlock } from 'markdown-it';
import type { ParentNode } from '../../tree.js';
import { pushContainer, pushInlineContainer } from './rules/node-rule.js';

export interface DelimitedBlock {
  node: ParentNode;
  /** Inline Markdown for the node's `title` child. */
  title?: string;
  /** How many lines after the opening one are options, and not content. */
  optionLines?: number;
  closes(line: string): boolean;
  /** Whether a line opens an inner block that has the same closing line. */
  nests?(line: string): boolean;
}

/** Returns a line's text without the markers of its containers and without surrounding whitespace. */
export const lineAt = (state: StateBlock, line: number): string =>
  state.src.slice((state.bMarks[line] ?? 0) + (state.tShift[line] ?? 0), state.eMarks[line] ?? 0).trimEnd();

function findEnd(state: StateBlock, block: DelimitedBlock, start: number, end: number): [last: number, next: number] {
  let depth = 0;
  for (let line = start; line < end; line++) {
    if (state.isEmpty(line)) continue;
    if ((state.sCount[line] ?? 0) < state.blkIndent) return [line, line];
    const text = lineAt(state, line);
    if (block.nests?.(text)) depth++;
    else if (block.closes(text) && depth-- === 0) return [line, line + 1];
  }
  return [end, end];
}

/**
 * Adds a rule for the blocks that `open` recognises by their first line. `peek(1)` returns the line after it. A block
 * that is never closed ends with its parent.
 */
export function addDelimitedBlock(
  parser: MarkdownIt,
  name: string,
  open: (line: string, peek: (ahead: number) => string) => DelimitedBlock | undefined,
): void {
  const rule = (state: StateBlock, first: number, end: number, silent: boolean): boolean => {
    if ((state.sCount[first] ?? 0) - state.blkIndent >= 4) return false;
    const block = open(lineAt(state, first), (ahead) => (first + ahead < end ? lineAt(state, first + ahead) : ''));
    if (!block || silent) return block !== undefined;
    const start = first + 1 + (block.optionLines ?? 0);
    const [last, next] = findEnd(state, block, start, end);
    const { lineMax } = state;
    state.lineMax = last;
    pushContainer(state, block.node, first, () => {
      if (block.title) pushInlineContainer(state, { type: 'title', children: [] }, first, block.title);
      state.md.block.tokenize(state, start, last);
    });
    state.lineMax = lineMax;
    state.line = next;
    return true;
  };
  parser.block.ruler.after('nesting_limit', name, rule, { alt: ['paragraph', 'reference', 'blockquote', 'list'] });
}
