/** The first pass over wikitext. Braces, comments and extension tags bind more tightly than any other markup. */

interface SourceText {
  source: string;
  line: number;
}

export interface Tag extends SourceText {
  kind: 'tag';
  name: string;
  attributes: string;
  content: string;
}

/** `{{call}}` or `{{{parameter}}}`, split at its pipes. */
export interface Braces extends SourceText {
  kind: 'call' | 'parameter';
  parts: Token[][];
}

/** An `equals` token is an `=` that may end the name of an argument. */
export type Token = Tag | Braces | (SourceText & { kind: 'text' | 'equals' | 'comment' });

interface Frame {
  start: number;
  line: number;
  /** How many of its opening braces are still to be matched. */
  braces: number;
  /** How many links are open. A pipe inside one does not end an argument. */
  links: number;
  parts: Token[][];
}

const MAX_OPEN_CALLS = 40;
const TAG_NAMES =
  'nowiki|pre|syntaxhighlight|source|math|chem|ref|references|gallery|poem|templatedata|timeline|score|includeonly';
const DELIMITER = new RegExp(
  String.raw`\{{2,12}(?!\{)|\}\}|\[\[|\]\]|[|=]|<!--|<(${TAG_NAMES})([\s/][^<>]{0,2000})?>`,
  'gi',
);
const REST_OF_LINE = /[ \t]*\n/y;

/** Returns the number of newlines in `text`. */
export const countLines = (text: string): number => text.split('\n').length - 1;

/** Concatenates the source of the tokens, omitting comments. */
export const sourceOf = (tokens: Token[]): string =>
  tokens.map(({ kind, source }) => (kind === 'comment' ? '' : source)).join('');

/** Splits an argument at its first `=`. The name is `undefined` for a positional argument. */
export function splitArgument(part: Token[]): [name: Token[] | undefined, value: Token[]] {
  const index = part.findIndex(({ kind }) => kind === 'equals');
  return [index < 0 ? undefined : part.slice(0, index), part.slice(index + 1)];
}

class Tokenizer {
  private offset = 0;
  private readonly tokens: Token[] = [];
  private readonly openFrames: Frame[] = [];
  private readonly missingClosers = new Set<string>();

  constructor(
    private readonly source: string,
    private line: number,
    private readonly onUnclosed: (line: number, what: string) => void,
  ) {}

  parse(): Token[] {
    while (this.offset < this.source.length) {
      DELIMITER.lastIndex = this.offset;
      const delimiter = DELIMITER.exec(this.source);
      this.addUpTo(delimiter?.index ?? this.source.length);
      if (delimiter && !this.readDelimiter(delimiter)) this.addUpTo(delimiter.index + delimiter[0].length);
    }
    return this.tokens.concat(this.openFrames.flatMap((frame) => this.asText(frame)));
  }

  private get current(): Token[] {
    return this.openFrames.at(-1)?.parts.at(-1) ?? this.tokens;
  }

  private takeUpTo(end: number): SourceText {
    const taken = { source: this.source.slice(this.offset, end), line: this.line };
    this.line += countLines(taken.source);
    this.offset = end;
    return taken;
  }

  private addUpTo(end: number, kind: 'text' | 'equals' | 'comment' = 'text'): void {
    if (end === this.offset) return;
    const taken = this.takeUpTo(end);
    const last = this.current.at(-1);
    if (kind === 'text' && last?.kind === 'text') last.source += taken.source;
    else this.current.push({ kind, ...taken });
  }

  /** Returns `false` if the delimiter is plain text in this context. */
  private readDelimiter([delimiter, name, attributes = '']: RegExpExecArray): boolean {
    if (name) return this.readTag(delimiter, name.toLowerCase(), attributes);
    if (delimiter === '<!--') return this.readComment();
    if (delimiter.startsWith('{')) return this.openBraces(delimiter.length);
    const frame = this.openFrames.at(-1);
    if (!frame) return false;
    if (delimiter === '}}') return this.closeBraces(frame);
    if (delimiter.length === 2) frame.links = Math.max(0, frame.links + (delimiter === '[[' ? 1 : -1));
    if (delimiter.length === 2 || frame.links > 0) return false;
    if (delimiter === '=') this.addUpTo(this.offset + 1, 'equals');
    else {
      frame.parts.push([]);
      this.offset++;
    }
    return true;
  }

  private findClosing(pattern: string, from: number, what: string): { start: number; end: number } | undefined {
    if (this.missingClosers.has(pattern)) return undefined;
    const closing = new RegExp(pattern, 'gi');
    closing.lastIndex = from;
    const found = closing.exec(this.source);
    if (found) return { start: found.index, end: closing.lastIndex };
    this.missingClosers.add(pattern);
    this.onUnclosed(this.line, what);
    return undefined;
  }

  /** A comment on a line of its own also consumes the newline, so that it does not split a list or paragraph. */
  private readComment(): boolean {
    const closing = this.findClosing('-->', this.offset + 4, 'A comment');
    if (!closing) return false;
    REST_OF_LINE.lastIndex = closing.end;
    const isAlone = (this.source[this.offset - 1] ?? '\n') === '\n' && REST_OF_LINE.test(this.source);
    this.addUpTo(isAlone ? REST_OF_LINE.lastIndex : closing.end, 'comment');
    return true;
  }

  private readTag(opening: string, name: string, attributes: string): boolean {
    const start = this.offset + opening.length;
    const isEmpty = attributes.endsWith('/');
    const closing = isEmpty ? { start, end: start } : this.findClosing(`</${name}\\s*>`, start, `A <${name}> tag`);
    if (!closing) return false;
    this.current.push({
      kind: 'tag',
      name,
      attributes: isEmpty ? attributes.slice(0, -1) : attributes,
      content: this.source.slice(start, closing.start),
      ...this.takeUpTo(closing.end),
    });
    return true;
  }

  private openBraces(braces: number): boolean {
    if (this.openFrames.length >= MAX_OPEN_CALLS) return false;
    this.openFrames.push({ start: this.offset, line: this.line, braces, links: 0, parts: [[]] });
    this.offset += braces;
    return true;
  }

  /** Matches the innermost braces of a run, three if both sides have them. */
  private closeBraces(frame: Frame): boolean {
    const { start, line, parts } = frame;
    const count = frame.braces > 2 && this.source.startsWith('}}}', this.offset) ? 3 : 2;
    const braces = frame.braces - count;
    this.offset += count;
    this.openFrames.pop();
    if (braces > 1) this.openFrames.push({ start, line, braces, links: 0, parts: [[]] });
    if (braces === 1) this.current.push({ kind: 'text', source: '{', line });
    const source = this.source.slice(start + braces, this.offset);
    this.current.push({ kind: count === 3 ? 'parameter' : 'call', source, line, parts });
    return true;
  }

  private asText({ braces, line, parts }: Frame): Token[] {
    return parts.flatMap((part, index): Token[] => [
      { kind: 'text', source: index === 0 ? '{'.repeat(braces) : '|', line: part[0]?.line ?? line },
      ...part,
    ]);
  }
}

/**
 * Splits wikitext into tokens, whose sources concatenate to `source`. Calls `onUnclosed` for an unclosed comment or
 * tag, which is kept as text.
 */
export const tokenize = (
  source: string,
  line = 1,
  onUnclosed: (line: number, what: string) => void = () => {},
): Token[] => new Tokenizer(source, line, onUnclosed).parse();
