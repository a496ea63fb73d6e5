/** Finds the JSX, expressions and statements of a page, outside its code, formulas and HTML comments. */
import { HIDDEN, leafTag } from '../../components/definitions.js';
import type { Tag } from '../../components/types.js';
import { defineExpression, isExpression } from './expressions.js';
import { Lookahead } from './lookahead.js';
import { readStatement } from './statements.js';
import { completeTag, readTag } from './tags.js';
import type { Scope } from './values.js';

const MARGIN = String.raw`^(?:[ \t>]|[-*+] |\d{1,9}[.)] ){0,80}`;
const START = new RegExp(
  String.raw`${MARGIN}(?<fence>\`{3,}(?=[^\`\n]*$)|~{3,})(?<info>.*)|^ {0,3}(?=(?<statement>import|export)\b)|\\.|\`+|\$\$?|<!--|<|\{+`,
  'gm',
);
const FENCE_END = /^[ \t>]{0,80}(`{3,}|~{3,})[ \t]*$/gm;
/** A run of backticks, or a line that starts another block. */
const CODE_SPAN_END = /`+|\n(?=[ \t]*(?:\n|```|[-*+] |[|#]|<\/?[A-Z]))/g;
const INLINE_MATH = /(?<![\w$])\$(?![\s{(])[^$\n`<]{1,500}(?<!\s)\$(?![\w$])/y;
/** The attribute syntax reads this comment as the heading's id. */
const HEADING_WITH_ID = /(?:^|\n)[ \t>]*#{1,6} .*\{\s*\/\*\s*#[^\s*]+\s*\*\/\s*\}$/;
const ENDS = { comment: /-->/g, formula: /\$\$|\n[ \t]*\n/g, rawText: /<\/(?:style|script)>/g };

class Scanner {
  private readonly lookahead: Lookahead;
  private readonly scope: Scope = new Map();
  /** Completed at the end, when all imports are known. */
  private readonly found: (() => Tag)[] = [];
  /** The fence of the `mdx-code-block` that is open. */
  private wrapper: string | undefined;

  constructor(private readonly source: string) {
    this.lookahead = new Lookahead(source);
  }

  scan(): Tag[] {
    for (let match = this.lookahead.match(START, 0); match; ) {
      const end = match.index + match[0].length;
      match = this.lookahead.match(START, this.read(match, end) ?? Math.max(end, match.index + 1));
    }
    return this.found.map((complete) => complete());
  }

  /** Returns the offset after the construct that `match` starts, or `undefined` if it starts none. */
  private read({ 0: opener, index: start, groups }: RegExpExecArray, end: number): number | undefined {
    if (groups?.fence) return this.fence(groups.fence, groups.info ?? '', end);
    if (groups?.statement) return this.hide(end, readStatement(this.lookahead, end, this.scope));
    if (opener[0] === '`') return this.codeSpan(opener, end);
    if (opener === '$') return this.skip(INLINE_MATH, start);
    if (opener === '$$') return this.skip(ENDS.formula, end);
    if (opener === '<!--') return this.skip(ENDS.comment, end);
    if (opener === '<') return this.tag(start);
    return opener === '{' ? this.expression(start) : undefined;
  }

  private skip(pattern: RegExp, offset: number): number | undefined {
    return this.lookahead.match(pattern, offset) && pattern.lastIndex;
  }

  private hide(start: number, end: number | undefined): number | undefined {
    if (end) this.found.push(() => leafTag(start, end, HIDDEN));
    return end;
  }

  private fence(fence: string, info: string, end: number): number | undefined {
    const closesWrapper = this.wrapper !== undefined && fence.startsWith(this.wrapper) && info.trim() === '';
    if (closesWrapper || info.trim() === 'mdx-code-block') {
      this.wrapper = closesWrapper ? undefined : fence;
      return this.hide(end - info.length - fence.length, end);
    }
    let match = this.lookahead.match(FENCE_END, end);
    while (match && !match[1]?.startsWith(fence)) match = this.lookahead.match(FENCE_END, FENCE_END.lastIndex);
    return match ? FENCE_END.lastIndex : this.source.length;
  }

  private codeSpan(opener: string, offset: number): number | undefined {
    let match = this.lookahead.match(CODE_SPAN_END, offset);
    while (match && match[0] !== opener && match[0] !== '\n')
      match = this.lookahead.match(CODE_SPAN_END, CODE_SPAN_END.lastIndex);
    return match?.[0] === opener ? CODE_SPAN_END.lastIndex : undefined;
  }

  private tag(start: number): number | undefined {
    const tag = readTag(this.lookahead, start);
    if (!tag) return undefined;
    if (tag.kind === 'open' && /^(?:style|script)$/.test(tag.name)) return this.skip(ENDS.rawText, tag.end);
    this.found.push(() => completeTag(tag, this.scope));
    return tag.end;
  }

  private expression(start: number): number | undefined {
    // As in MDX, only an expression that starts a line or follows a tag can hold a blank line. So can a comment.
    const before = this.source.slice(Math.max(0, start - 80), start);
    const isFlow = /(?:^|[\n>])[ \t]*$/.test(before) || this.source.startsWith('/*', start + 1);
    const end = this.lookahead.skipBrackets(start, !isFlow);
    const inside = end && this.source[end - 1] === '}' ? this.source.slice(start + 1, end - 1).trim() : '';
    if (!end || !isExpression(inside)) return undefined;
    if (/^\/\*\s*#/.test(inside) && HEADING_WITH_ID.test(this.source.slice(Math.max(0, end - 500), end))) return end;
    this.found.push(() => leafTag(start, end, defineExpression(inside, this.scope)));
    return end;
  }
}

export const scan = (source: string): Tag[] => new Scanner(source).scan();
