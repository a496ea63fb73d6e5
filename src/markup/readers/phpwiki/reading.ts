import type { Node } from '../../tree.js';
import { type BlockGrammar, type Lines, Reading, readBlocks } from '../blocks.js';

/** `[1]` in the first column defines a footnote. Anywhere else it refers to one. */
export const NOTE_DEFINITION = /^\[(\d{1,4})\]/;

export class PhpWikiReading extends Reading {
  private readonly defined: Set<string | undefined>;
  private readonly notes = new Map<string, { reference: Node; blocks: Node[] }>();

  constructor(
    source: string,
    /** The page's generation, which also holds inside its lists, tables and plugins. */
    readonly grammar: BlockGrammar,
    readonly interwiki: Record<string, string>,
  ) {
    super();
    this.defined = new Set(source.split('\n').map((line) => NOTE_DEFINITION.exec(line)?.[1]));
  }

  /** The footnote with this number, if the page defines it. It may be cited before its blocks are known. */
  note(number: string): { reference: Node; blocks: Node[] } | undefined {
    if (this.defined.has(number) && !this.notes.has(number)) {
      const blocks: Node[] = [];
      this.notes.set(number, { reference: this.footnote(blocks), blocks });
    }
    return this.notes.get(number);
  }
}

/** The rules of this folder run only under `readPhpWiki`, which makes the reading. */
export const pageOf = ({ reading }: { reading: Reading }): PhpWikiReading => reading as PhpWikiReading;

export const inlineIn = (lines: Lines, source: string, line: number): Node[] =>
  pageOf(lines).grammar.inline(source.trim(), line, lines.reading);

export const blocksIn = (lines: Lines, inside: string[], first: number): Node[] =>
  readBlocks(lines.inner(inside, first), pageOf(lines).grammar);
