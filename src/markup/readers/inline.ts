/** The inline parser of the wiki markups: one pass over the text, with a stack of open spans. */
import { escapeRegExp } from '../escape-regexp.js';
import { type Node, type SpanType, text } from '../tree.js';
import { append } from './node-lists.js';
import { ParseState } from './parse-state.js';
import type { PatternSource } from './patterns.js';

const MAX_INLINE_DEPTH = 8;
const WORD_CHARACTER = /[\p{L}\p{N}]/u;

export interface InlineRule {
  /**
   * Where the rule may apply. To keep parsing linear, it must match or fail within a bounded length, or stop where its
   * next match could start.
   */
  starts: PatternSource;
  /**
   * Returns the nodes for the match, or `undefined` to let the next rule try. `scanner.offset` is just after the match;
   * a rule that consumes more advances it.
   */
  read(match: RegExpExecArray, scanner: Scanner): Node | Node[] | undefined;
}

/** A pair of delimiters around styled text. */
export interface SpanRule {
  open: string;
  /** The same as `open` by default. */
  close?: string;
  /** The type of node to create, or a function that builds nodes from the span's content. */
  type: SpanType | ((children: Node[]) => Node[]);
  /** Whether it opens only before a word and closes only after one, as `*bold*` does. */
  needsWordBoundary?: boolean;
  /** Whether an unclosed span runs to the end. Otherwise its opening delimiter is kept as text. */
  autoCloses?: boolean;
}

interface CompiledGrammar {
  rules: (InlineRule & { sticky: RegExp })[];
  /** The longest delimiter first. */
  spans: SpanRule[];
  /** Finds the next offset at which any rule or span may apply. */
  trigger: RegExp;
}

function compile(rules: InlineRule[], spans: SpanRule[]): CompiledGrammar {
  const delimiters = spans.flatMap(({ open, close = open }) => [open, close]).map(escapeRegExp);
  return {
    rules: rules.map((rule) => ({ ...rule, sticky: new RegExp(rule.starts.source, 'uy') })),
    spans: spans.toSorted((a, b) => b.open.length - a.open.length),
    trigger: new RegExp([...rules.map(({ starts }) => starts.source), ...delimiters].join('|'), 'gu'),
  };
}

export class InlineGrammar {
  private cached: CompiledGrammar | undefined;

  /** All patterns are joined into one with the `u` flag, so they can have no flags or back references of their own. */
  constructor(
    private readonly rules: InlineRule[],
    private readonly spans: SpanRule[],
  ) {}

  /** Built on first use: patterns with Unicode properties are slow to create, and a wiki uses few of the markups. */
  get compiled(): CompiledGrammar {
    this.cached ??= compile(this.rules, this.spans);
    return this.cached;
  }

  readonly read = (source: string, line = 1, state = new ParseState()): Node[] =>
    new Scanner(this, source, line, state, 0).scan();
}

export class Scanner {
  offset = 0;
  private readonly openSpans: { span?: SpanRule; nodes: Node[] }[] = [{ nodes: [] }];
  private readonly nextMatchCache = new Map<string, number>();
  private linesCountedTo = 0;

  constructor(
    private readonly grammar: InlineGrammar,
    readonly source: string,
    /** The line number of the current match. */
    public line: number,
    readonly state: ParseState,
    private readonly depth: number,
  ) {}

  /**
   * Consumes text up to and including `closing`, and returns the text before it. Returns `undefined` if `closing` does
   * not occur; that result is cached, so later calls take constant time.
   */
  takeUntil(closing: string): string | undefined {
    let end = this.nextMatchCache.get(closing);
    if (end === undefined || (end >= 0 && end < this.offset)) end = this.source.indexOf(closing, this.offset);
    this.nextMatchCache.set(closing, end);
    if (end < 0) return undefined;
    const inside = this.source.slice(this.offset, end);
    this.offset = end + closing.length;
    return inside;
  }

  /** Parses part of the match, such as a link's label. Past the depth limit, returns it as plain text. */
  readNested(source: string, grammar = this.grammar): Node[] {
    if (this.depth >= MAX_INLINE_DEPTH) return append([], [text(source)]);
    return new Scanner(grammar, source, this.line, this.state, this.depth + 1).scan();
  }

  scan(): Node[] {
    const { source } = this;
    const { trigger } = this.grammar.compiled;
    while (this.offset < source.length) {
      trigger.lastIndex = this.offset;
      const start = trigger.exec(source)?.index ?? source.length;
      this.add([text(source.slice(this.offset, start))]);
      for (; this.linesCountedTo < start; this.linesCountedTo++) if (source[this.linesCountedTo] === '\n') this.line++;
      this.offset = start;
      if (start < source.length && !this.applyRule(start) && !this.applySpan(start)) {
        const character = String.fromCodePoint(source.codePointAt(start) ?? 0);
        this.add([text(character)]);
        this.offset = start + character.length;
      }
    }
    while (this.openSpans.length > 1) this.closeInnermost(false);
    return this.openSpans[0]?.nodes ?? [];
  }

  private add(nodes: Node[]): void {
    append(this.openSpans.at(-1)?.nodes ?? [], nodes);
  }

  private applyRule(start: number): boolean {
    for (const { sticky, read } of this.grammar.compiled.rules) {
      sticky.lastIndex = start;
      const match = sticky.exec(this.source);
      if (!match?.[0]) continue;
      this.offset = start + match[0].length;
      const nodes = read(match, this);
      if (!nodes) continue;
      this.add([nodes].flat().map((node) => (node.type === 'text' ? node : { line: this.line, ...node })));
      return true;
    }
    return false;
  }

  private applySpan(start: number): boolean {
    const { source } = this;
    const before = source[start - 1] ?? ' ';
    for (const span of this.grammar.compiled.spans) {
      const level = this.openSpans.findIndex((frame) => frame.span === span);
      const delimiter = level < 0 ? span.open : (span.close ?? span.open);
      if (!source.startsWith(delimiter, start)) continue;
      const after = source[start + delimiter.length] ?? ' ';
      const [outside, inside] = level < 0 ? [before, after] : [after, before];
      const isEmpty = level === this.openSpans.length - 1 && this.openSpans[level]?.nodes.length === 0;
      if (span.needsWordBoundary && (WORD_CHARACTER.test(outside) || /\s/.test(inside) || isEmpty)) continue;
      this.offset = start + delimiter.length;
      if (level < 0) this.openSpans.push({ span, nodes: [] });
      else while (this.openSpans.length > level) this.closeInnermost(this.openSpans.length === level + 1);
      return true;
    }
    return false;
  }

  private closeInnermost(hasClosingDelimiter: boolean): void {
    const { span, nodes: children = [] } = this.openSpans.pop() ?? {};
    if (!span) return;
    if (!hasClosingDelimiter && !(span.autoCloses && children.length > 0)) this.add([text(span.open), ...children]);
    else if (children.length > 0)
      this.add(typeof span.type === 'string' ? [{ type: span.type, children }] : span.type(children));
  }
}
