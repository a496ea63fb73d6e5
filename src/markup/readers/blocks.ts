/** The block parser of the line-based markups. A grammar is a list of rules, tried at the start of each block. */
import { MAX_NESTING, type Node, type Root } from '../tree.js';
import { LineCursor } from './line-cursor.js';
import { ParseState } from './parse-state.js';

export interface BlockRule {
  /** Tested on the line at which a block may start. */
  starts: RegExp;
  /** False for a block that cannot start in the middle of a paragraph. */
  interrupts?: boolean;
  /**
   * Consumes at least one line and returns its blocks, or consumes none and returns `undefined` to let the next rule
   * try.
   */
  read(lines: LineCursor, match: RegExpExecArray): Node | Node[] | undefined;
}

export interface BlockGrammar {
  rules: BlockRule[];
  /** Parses the text of a paragraph into inline nodes. */
  inline(source: string, line: number, state: ParseState): Node[];
}

export const isBlank = (line: string): boolean => line.trim() === '';

/** Whether a line continues the paragraph, item or cell before it. */
export const continuesParagraph = ({ rules }: BlockGrammar, line: string): boolean =>
  !isBlank(line) && !rules.some(({ starts, interrupts = true }) => interrupts && starts.test(line));

function readBlock(lines: LineCursor, grammar: BlockGrammar): Node[] {
  const line = lines.lineNumber;
  for (const rule of grammar.rules) {
    const match = rule.starts.exec(lines.peek() ?? '');
    const blocks = match && rule.read(lines, match);
    if (blocks) return [blocks].flat().map((block) => ({ line, ...block }));
  }
  const source = [lines.take(), ...lines.takeWhile((next) => continuesParagraph(grammar, next))]
    .map((part) => part.trim())
    .join('\n');
  const children = grammar.inline(source, line, lines.state);
  return children.length > 0 ? [{ type: 'paragraph', line, children }] : [];
}

/** Parses all the remaining lines into blocks. Past the nesting limit, returns them as one code block. */
export function readBlocks(lines: LineCursor, grammar: BlockGrammar): Node[] {
  // One block can add up to three levels to the tree.
  if (lines.depth > MAX_NESTING / 3)
    return [{ type: 'code', line: lines.lineNumber, value: lines.takeWhile(() => true).join('\n') }];
  const blocks: Node[] = [];
  for (lines.takeWhile(isBlank); lines.peek() !== undefined; lines.takeWhile(isBlank)) {
    for (const block of readBlock(lines, grammar)) blocks.push(block);
  }
  return blocks;
}

export function readPage(source: string, grammar: BlockGrammar, state = new ParseState()): Root {
  return state.toRoot(readBlocks(new LineCursor(source.replace(/\n$/, '').split('\n'), state), grammar));
}
