/** The block level of the line-based markups. A dialect is a table of rules that are tried at the start of each block. */
import { type Footnote, MAX_NESTING, type Node, type Remark, type Root } from '../tree.js';

/** What the parts of one reading share. */
export class Reading {
  readonly warnings: Remark[] = [];
  readonly footnotes: Footnote[] = [];
  readonly meta: Record<string, unknown> = {};

  warn(line: number, message: string): void {
    this.warnings.push({ line, message });
  }

  /** Keeps a footnote's blocks for the end of the page, and gives the reference to it. */
  footnote(children: Node[]): Node {
    const identifier = String(this.footnotes.length + 1);
    this.footnotes.push({ type: 'footnoteDefinition', identifier, children });
    return { type: 'footnoteReference', identifier };
  }

  root(blocks: Node[]): Root {
    const { warnings, meta } = this;
    const children = [...blocks, ...this.footnotes];
    return {
      type: 'root',
      children,
      ...(Object.keys(meta).length > 0 && { meta }),
      ...(warnings.length > 0 && { warnings }),
    };
  }
}

/** A place in a run of lines. */
export class Lines {
  at = 0;
  /** For each closing pattern, the next line that has it, so that unclosed blocks are not searched for again and again. */
  private readonly found = new Map<RegExp, number>();

  constructor(
    readonly lines: string[],
    readonly reading: Reading,
    /** The number of the first line in the page. */
    readonly first = 1,
    readonly depth = 0,
  ) {}

  /** The line here, or further on. Nothing past the end. */
  peek(ahead = 0): string | undefined {
    return this.lines[this.at + ahead];
  }

  get number(): number {
    return this.first + this.at;
  }

  take(): string {
    return this.lines[this.at++] ?? '';
  }

  takeWhile(test: (line: string) => boolean): string[] {
    const start = this.at;
    while (this.at < this.lines.length && test(this.lines[this.at] as string)) this.at++;
    return this.lines.slice(start, this.at);
  }

  /** How many lines ahead a pattern next matches, or -1. Pass the same `RegExp` object each time. */
  distanceTo(pattern: RegExp): number {
    let at = this.found.get(pattern) ?? -1;
    if (at < this.at) for (at = this.at; at < this.lines.length && !pattern.test(this.lines[at] as string); ) at++;
    this.found.set(pattern, at);
    return at < this.lines.length ? at - this.at : -1;
  }

  /** Takes the lines up to a closing one, and that too. A block that is never closed runs to the end, with a warning. */
  takeUntil(closing: RegExp, what: string): string[] {
    const distance = this.distanceTo(closing);
    if (distance < 0) this.reading.warn(this.number - 1, `${what} is never closed`);
    const inside = this.lines.slice(this.at, distance < 0 ? undefined : this.at + distance);
    this.at += inside.length + 1;
    return inside;
  }

  /** The lines inside a block, such as a quote without its marks, to be read as blocks in turn. */
  inner(lines: string[], first: number): Lines {
    return new Lines(lines, this.reading, first, this.depth + 1);
  }
}

export interface BlockRule {
  /** Tested on the line at which a block may start. */
  starts: RegExp;
  /** False for a block that cannot start in the middle of a paragraph. */
  interrupts?: boolean;
  /** Takes at least one line and gives its blocks, or takes none and gives nothing to let the next rule try. */
  read(lines: Lines, match: RegExpExecArray): Node | Node[] | undefined;
}

export interface BlockGrammar {
  rules: BlockRule[];
  /** Reads the text of a paragraph. */
  inline(source: string, line: number, reading: Reading): Node[];
}

export const isBlank = (line: string): boolean => line.trim() === '';

/** Whether a line goes on with the paragraph, item or cell before it. */
export const continues = ({ rules }: BlockGrammar, line: string): boolean =>
  !isBlank(line) && !rules.some(({ starts, interrupts = true }) => interrupts && starts.test(line));

function readBlock(lines: Lines, grammar: BlockGrammar): Node[] {
  const line = lines.number;
  for (const rule of grammar.rules) {
    const match = rule.starts.exec(lines.peek() ?? '');
    const blocks = match && rule.read(lines, match);
    if (blocks) return [blocks].flat().map((block) => ({ line, ...block }));
  }
  const source = [lines.take(), ...lines.takeWhile((next) => continues(grammar, next))]
    .map((one) => one.trim())
    .join('\n');
  const children = grammar.inline(source, line, lines.reading);
  return children.length > 0 ? [{ type: 'paragraph', line, children }] : [];
}

export function readBlocks(lines: Lines, grammar: BlockGrammar): Node[] {
  // A block is up to three levels of the tree.
  if (lines.depth > MAX_NESTING / 3)
    return [{ type: 'code', line: lines.number, value: lines.takeWhile(() => true).join('\n') }];
  const blocks: Node[] = [];
  for (lines.takeWhile(isBlank); lines.peek() !== undefined; lines.takeWhile(isBlank)) {
    for (const block of readBlock(lines, grammar)) blocks.push(block);
  }
  return blocks;
}

export function readPage(source: string, grammar: BlockGrammar, reading = new Reading()): Root {
  return reading.root(readBlocks(new Lines(source.replace(/\n$/, '').split('\n'), reading), grammar));
}
