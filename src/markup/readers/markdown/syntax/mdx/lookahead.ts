import { matchAt } from '../../../calls.js';

/** What matters in JavaScript when looking for a closing bracket. A quote after a letter is in the text of JSX. */
const TOKEN = /[{}()[\]`]|(?<![\p{L}\p{N}])["']|\/\*|(?<![:\w\\])\/\/|\n[ \t]*(?=\n)/gu;
const REST_OF: Record<string, RegExp> = {
  '"': /[^"\\\n]*(?:\\.[^"\\\n]*)*("?)/y,
  "'": /[^'\\\n]*(?:\\.[^'\\\n]*)*('?)/y,
  '`': /[^`\\]*(?:\\[\s\S][^`\\]*)*(`?)/y,
  '//': /.*($)/my,
  '/*': /[\s\S]*?(\*\/|$)/y,
};

/**
 * Searches ahead in a page for the end of a construct. A search that fails is repeated from the next opener, which
 * could take quadratic time, so all of them share a budget that is proportional to the page's length.
 */
export class Lookahead {
  private budget: number;

  constructor(readonly source: string) {
    this.budget = 10 * source.length + 1_000_000;
  }

  get isExhausted(): boolean {
    return this.budget < 0;
  }

  /** Runs a global or sticky pattern from `offset`. A sticky one must not scan far unless it matches. */
  match(pattern: RegExp, offset: number): RegExpExecArray | undefined {
    const match = this.isExhausted ? null : matchAt(pattern, this.source, offset);
    this.budget -= 1 + (match ? pattern.lastIndex - offset : pattern.sticky ? 0 : this.source.length - offset);
    return match ?? undefined;
  }

  /** Returns the offset after the bracket that closes the one at `start`, or `undefined` if there is none. */
  skipBrackets(start: number, stopsAtBlankLine = false): number | undefined {
    let depth = 0;
    let offset = start;
    for (let match = this.match(TOKEN, offset); match; match = this.match(TOKEN, offset)) {
      const [token] = match;
      const rest = REST_OF[token];
      offset = match.index + token.length;
      if (rest) {
        const skipped = this.match(rest, offset);
        if (skipped?.[1] || token === '//') offset += skipped?.[0].length ?? 0;
      } else if (token[0] === '\n') {
        if (stopsAtBlankLine) return undefined;
      } else depth += '{(['.includes(token) ? 1 : -1;
      if (depth === 0) return offset;
    }
    return undefined;
  }
}
