/** The first pass over wikitext. Braces, comments and extension tags bind more tightly than any other markup. */

interface Written {
  source: string;
  line: number;
}

export interface Tag extends Written {
  kind: 'tag';
  name: string;
  attributes: string;
  content: string;
}

/** `{{call}}` or `{{{parameter}}}`, split at its bars. */
export interface Braces extends Written {
  kind: 'call' | 'parameter';
  parts: Piece[][];
}

/** An `equals` is a sign that may end the name of an argument. */
export type Piece = Tag | Braces | (Written & { kind: 'text' | 'equals' | 'comment' });

interface Frame {
  start: number;
  line: number;
  /** How many of its opening braces are still to be matched. */
  braces: number;
  /** How many links are open. A bar inside one does not end an argument. */
  links: number;
  parts: Piece[][];
}

const MAX_OPEN_CALLS = 40;
const TAG_NAMES =
  'nowiki|pre|syntaxhighlight|source|math|chem|ref|references|gallery|poem|templatedata|timeline|score|includeonly';
const TOKEN = new RegExp(
  String.raw`\{{2,12}(?!\{)|\}\}|\[\[|\]\]|[|=]|<!--|<(${TAG_NAMES})([\s/][^<>]{0,2000})?>`,
  'gi',
);
const REST_OF_LINE = /[ \t]*\n/y;

export const countLines = (text: string): number => text.split('\n').length - 1;

export const sourceOf = (pieces: Piece[]): string =>
  pieces.map(({ kind, source }) => (kind === 'comment' ? '' : source)).join('');

/** An argument's name, if it has one, and its value. */
export function splitArgument(part: Piece[]): [name: Piece[] | undefined, value: Piece[]] {
  const at = part.findIndex(({ kind }) => kind === 'equals');
  return [at < 0 ? undefined : part.slice(0, at), part.slice(at + 1)];
}

class PieceParser {
  private at = 0;
  private readonly pieces: Piece[] = [];
  private readonly open: Frame[] = [];
  private readonly missing = new Set<string>();

  constructor(
    private readonly source: string,
    private line: number,
    private readonly unclosed: (line: number, what: string) => void,
  ) {}

  parse(): Piece[] {
    while (this.at < this.source.length) {
      TOKEN.lastIndex = this.at;
      const token = TOKEN.exec(this.source);
      this.addUpTo(token?.index ?? this.source.length);
      if (token && !this.readToken(token)) this.addUpTo(token.index + token[0].length);
    }
    return this.pieces.concat(this.open.flatMap((frame) => this.asText(frame)));
  }

  private get current(): Piece[] {
    return this.open.at(-1)?.parts.at(-1) ?? this.pieces;
  }

  private takeUpTo(end: number): Written {
    const written = { source: this.source.slice(this.at, end), line: this.line };
    this.line += countLines(written.source);
    this.at = end;
    return written;
  }

  private addUpTo(end: number, kind: 'text' | 'equals' | 'comment' = 'text'): void {
    if (end === this.at) return;
    const written = this.takeUpTo(end);
    const last = this.current.at(-1);
    if (kind === 'text' && last?.kind === 'text') last.source += written.source;
    else this.current.push({ kind, ...written });
  }

  /** Gives false for a token that is only text where it stands. */
  private readToken([token, name, attributes = '']: RegExpExecArray): boolean {
    if (name) return this.readTag(token, name.toLowerCase(), attributes);
    if (token === '<!--') return this.readComment();
    if (token.startsWith('{')) return this.openBraces(token.length);
    const frame = this.open.at(-1);
    if (!frame) return false;
    if (token === '}}') return this.closeBraces(frame);
    if (token.length === 2) frame.links = Math.max(0, frame.links + (token === '[[' ? 1 : -1));
    if (token.length === 2 || frame.links > 0) return false;
    if (token === '=') this.addUpTo(this.at + 1, 'equals');
    else {
      frame.parts.push([]);
      this.at++;
    }
    return true;
  }

  private findClosing(pattern: string, from: number, what: string): { start: number; end: number } | undefined {
    if (this.missing.has(pattern)) return undefined;
    const closing = new RegExp(pattern, 'gi');
    closing.lastIndex = from;
    const found = closing.exec(this.source);
    if (found) return { start: found.index, end: closing.lastIndex };
    this.missing.add(pattern);
    this.unclosed(this.line, what);
    return undefined;
  }

  /** A comment that has a line to itself takes the line with it, so that it parts no list or paragraph. */
  private readComment(): boolean {
    const closing = this.findClosing('-->', this.at + 4, 'A comment');
    if (!closing) return false;
    REST_OF_LINE.lastIndex = closing.end;
    const isAlone = (this.source[this.at - 1] ?? '\n') === '\n' && REST_OF_LINE.test(this.source);
    this.addUpTo(isAlone ? REST_OF_LINE.lastIndex : closing.end, 'comment');
    return true;
  }

  private readTag(opening: string, name: string, attributes: string): boolean {
    const start = this.at + opening.length;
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
    if (this.open.length >= MAX_OPEN_CALLS) return false;
    this.open.push({ start: this.at, line: this.line, braces, links: 0, parts: [[]] });
    this.at += braces;
    return true;
  }

  /** Matches the innermost braces of a run, three if both sides have them. */
  private closeBraces(frame: Frame): boolean {
    const { start, line, parts } = frame;
    const count = frame.braces > 2 && this.source.startsWith('}}}', this.at) ? 3 : 2;
    const braces = frame.braces - count;
    this.at += count;
    this.open.pop();
    if (braces > 1) this.open.push({ start, line, braces, links: 0, parts: [[]] });
    if (braces === 1) this.current.push({ kind: 'text', source: '{', line });
    const source = this.source.slice(start + braces, this.at);
    this.current.push({ kind: count === 3 ? 'parameter' : 'call', source, line, parts });
    return true;
  }

  private asText({ braces, line, parts }: Frame): Piece[] {
    return parts.flatMap((part, at): Piece[] => [
      { kind: 'text', source: at === 0 ? '{'.repeat(braces) : '|', line: part[0]?.line ?? line },
      ...part,
    ]);
  }
}

/** The sources of the pieces add up to the whole source. */
export const piecesOf = (
  source: string,
  line = 1,
  unclosed: (line: number, what: string) => void = () => {},
): Piece[] => new PieceParser(source, line, unclosed).parse();
