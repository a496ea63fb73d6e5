/** How an extension adds a kind of block. Lines count from 0, and a range of lines excludes its end. */
import type { MarkdownIt, StateBlock } from 'markdown-it';

/** The line on which a block may start. */
export interface BlockStart {
  state: StateBlock;
  first: number;
  /** The end of the enclosing block. */
  end: number;
  /** The line without the whitespace around it. */
  text: string;
}

export interface BlockRule {
  name: string;
  /** The characters with which the block can start. Other lines cost one comparison. */
  markers: string;
  /** Whether the block can directly follow a line of a paragraph. It can by default. */
  interrupts?: boolean;
  /** Set to be tried also on a line that is indented like code. */
  allowsIndent?: boolean;
  /**
   * Returns `undefined` if the block does not start here. Otherwise returns a function that pushes its tokens and
   * returns the line after it. Only that function may scan ahead, because a match is often just a test.
   */
  match(start: BlockStart): (() => number) | undefined;
}

const INTERRUPTED = ['paragraph', 'reference', 'blockquote', 'list'];
/** A block scans its body once for each level of nesting. Deeper than any real page goes, openers are text. */
const MAX_LEVEL = 30;

export const indentOf = (state: StateBlock, line: number): number => state.sCount[line] ?? 0;

/** Returns the offset of a line's first character after its indentation. */
export const startOf = (state: StateBlock, line: number): number =>
  (state.bMarks[line] ?? 0) + (state.tShift[line] ?? 0);

export const lineText = (state: StateBlock, line: number): string =>
  state.src.slice(startOf(state, line), state.eMarks[line]).trimEnd();

export function addBlockRule(parser: MarkdownIt, rule: BlockRule): void {
  const { name, markers, interrupts = true, allowsIndent = false, match } = rule;
  const isMarker = new Uint8Array(128);
  for (const marker of markers) isMarker[marker.charCodeAt(0)] = 1;
  const run = (state: StateBlock, first: number, end: number, silent: boolean): boolean => {
    const code = state.src.charCodeAt(startOf(state, first));
    if (code > 127 || !isMarker[code] || state.level > MAX_LEVEL) return false;
    if (!allowsIndent && indentOf(state, first) - state.blkIndent >= 4) return false;
    const push = match({ state, first, end, text: lineText(state, first) });
    if (push && !silent) state.line = push();
    return push !== undefined;
  };
  parser.block.ruler.before('code', name, run, { alt: interrupts ? INTERRUPTED : [] });
}
