import type { Node } from '../../tree.js';
import { type BlockGrammar, readBlocks } from '../blocks.js';
import type { LineCursor } from '../line-cursor.js';
import { ParseState } from '../parse-state.js';

/** `[1]` in the first column defines a footnote. Anywhere else it refers to one. */
export const FOOTNOTE_DEFINITION = /^\[(\d{1,4})\]/;

export class PhpWikiParseState extends ParseState {
  private readonly definedNumbers: Set<string | undefined>;
  private readonly footnotesByNumber = new Map<string, { reference: Node; blocks: Node[] }>();

  constructor(
    source: string,
    /** The grammar of the page's markup generation, which also applies inside its lists, tables and plugins. */
    readonly grammar: BlockGrammar,
    readonly interwiki: Record<string, string>,
  ) {
    super();
    this.definedNumbers = new Set(source.split('\n').map((line) => FOOTNOTE_DEFINITION.exec(line)?.[1]));
  }

  /**
   * Returns the footnote with this number, or `undefined` if the page does not define it. It is created on first use,
   * since it may be cited before its blocks are parsed.
   */
  findFootnote(number: string): { reference: Node; blocks: Node[] } | undefined {
    if (this.definedNumbers.has(number) && !this.footnotesByNumber.has(number)) {
      const blocks: Node[] = [];
      this.footnotesByNumber.set(number, { reference: this.addFootnote(blocks), blocks });
    }
    return this.footnotesByNumber.get(number);
  }
}

/** The cast is safe: this folder's rules run only under `readPhpWiki`, which creates the state. */
export const stateOf = ({ state }: { state: ParseState }): PhpWikiParseState => state as PhpWikiParseState;

export const readInline = (lines: LineCursor, source: string, line: number): Node[] =>
  stateOf(lines).grammar.inline(source.trim(), line, lines.state);

export const readNestedBlocks = (lines: LineCursor, inside: string[], first: number): Node[] =>
  readBlocks(lines.nested(inside, first), stateOf(lines).grammar);
