import type { ParseState } from './parse-state.js';

/** A place in a run of lines. */
export class LineCursor {
  index = 0;
  /** For each closing pattern, the next line that has it, so that unclosed blocks are not searched for again and again. */
  private readonly nextMatchCache = new Map<RegExp, number>();

  constructor(
    readonly lines: string[],
    readonly state: ParseState,
    /** The number of the first line in the page. */
    readonly firstLine = 1,
    readonly depth = 0,
  ) {}

  /** The line here, or further on. Nothing past the end. */
  peek(ahead = 0): string | undefined {
    return this.lines[this.index + ahead];
  }

  get lineNumber(): number {
    return this.firstLine + this.index;
  }

  take(): string {
    return this.lines[this.index++] ?? '';
  }

  takeWhile(test: (line: string) => boolean): string[] {
    const start = this.index;
    while (this.index < this.lines.length && test(this.lines[this.index] as string)) this.index++;
    return this.lines.slice(start, this.index);
  }

  /** How many lines ahead a pattern next matches, or -1. Pass the same `RegExp` object each time. */
  distanceTo(pattern: RegExp): number {
    let index = this.nextMatchCache.get(pattern) ?? -1;
    if (index < this.index)
      for (index = this.index; index < this.lines.length && !pattern.test(this.lines[index] as string); ) index++;
    this.nextMatchCache.set(pattern, index);
    return index < this.lines.length ? index - this.index : -1;
  }

  /** Takes the lines up to a closing one, and that too. A block that is never closed runs to the end, with a warning. */
  takeUntil(closing: RegExp, what: string): string[] {
    const distance = this.distanceTo(closing);
    if (distance < 0) this.state.warn(this.lineNumber - 1, `${what} is never closed`);
    const inside = this.lines.slice(this.index, distance < 0 ? undefined : this.index + distance);
    this.index += inside.length + 1;
    return inside;
  }

  /** The lines inside a block, such as a quote without its marks, to be read as blocks in turn. */
  nested(lines: string[], firstLine: number): LineCursor {
    return new LineCursor(lines, this.state, firstLine, this.depth + 1);
  }
}
