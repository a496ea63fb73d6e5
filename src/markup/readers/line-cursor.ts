import type { ParseState } from './parse-state.js';

/** A cursor over the lines of a page, or over those inside one block. */
export class LineCursor {
  index = 0;
  /** The index of each pattern's next match, so that many unclosed blocks do not cause repeated searches. */
  private readonly nextMatchCache = new Map<RegExp, number>();

  constructor(
    readonly lines: string[],
    readonly state: ParseState,
    /** The line number of `lines[0]` in the page. */
    readonly firstLine = 1,
    readonly depth = 0,
  ) {}

  /** Returns the current line, or the one `ahead` lines after it, or `undefined` past the end. */
  peek(ahead = 0): string | undefined {
    return this.lines[this.index + ahead];
  }

  get lineNumber(): number {
    return this.firstLine + this.index;
  }

  /** Consumes the current line and returns it. Returns `''` past the end. */
  take(): string {
    return this.lines[this.index++] ?? '';
  }

  takeWhile(test: (line: string) => boolean): string[] {
    const start = this.index;
    while (this.index < this.lines.length && test(this.lines[this.index] as string)) this.index++;
    return this.lines.slice(start, this.index);
  }

  /** Returns the number of lines to the next match, or -1. Reuse the `RegExp` object: it is the cache key. */
  distanceTo(pattern: RegExp): number {
    let index = this.nextMatchCache.get(pattern) ?? -1;
    if (index < this.index)
      for (index = this.index; index < this.lines.length && !pattern.test(this.lines[index] as string); ) index++;
    this.nextMatchCache.set(pattern, index);
    return index < this.lines.length ? index - this.index : -1;
  }

  /**
   * Consumes lines up to and including the closing one, and returns those before it. An unclosed block runs to the end,
   * with a warning that calls it `what`.
   */
  takeUntil(closing: RegExp, what: string): string[] {
    const distance = this.distanceTo(closing);
    if (distance < 0) this.state.warn(this.lineNumber - 1, `${what} is never closed`);
    const inside = this.lines.slice(this.index, distance < 0 ? undefined : this.index + distance);
    this.index += inside.length + 1;
    return inside;
  }

  /** Returns a cursor, one level deeper, over a block's content, such as a quote without its markers. */
  nested(lines: string[], firstLine: number): LineCursor {
    return new LineCursor(lines, this.state, firstLine, this.depth + 1);
  }
}
