/** Puts a call's arguments into a template's source. The reader evaluates the parser functions afterwards. */
import { type Braces, type Piece, piecesOf, sourceOf, type Tag } from './pieces.js';

const PAGE_NAME = /^\{\{\s*(FULL)?PAGENAME\s*\}\}$/;
const TAGS_WITH_MARKUP = new Set(['ref', 'references', 'gallery', 'poem']);
const LINK_OR_SEPARATOR = /\[\[[^[\]]*\]\]|[=|]/g;
const PROTECTED: Record<string, string> = { '=': '{{=}}', '|': '{{!}}' };

/** Keeps a value from splitting or naming the argument of another call that it comes to stand in. */
const asArgument = (value: string): string =>
  piecesOf(value)
    .map(({ kind, source }) =>
      kind === 'text' ? source.replace(LINK_OR_SEPARATOR, (found) => PROTECTED[found] ?? found) : source,
    )
    .join('');

function includedPart(source: string): string {
  const [, ...marked] = source.split('<onlyinclude>');
  const parts = marked.filter((part) => part.includes('</onlyinclude>'));
  return parts.length > 0 ? parts.map((part) => part.slice(0, part.indexOf('</onlyinclude>'))).join('') : source;
}

class Filler {
  constructor(
    private readonly valueFor: (name: string) => string | undefined,
    /** How much the values may still add. Past it they are left out, so that no huge text is ever built. */
    public room: number,
  ) {}

  fill(pieces: Piece[], inCall: boolean): string {
    return pieces.map((piece) => this.piece(piece, inCall)).join('');
  }

  private piece(piece: Piece, inCall: boolean): string {
    switch (piece.kind) {
      case 'parameter':
        return this.parameter(piece, inCall);
      case 'call':
        return (
          (PAGE_NAME.test(piece.source) ? this.value('pagename', inCall) : undefined) ??
          `{{${piece.parts.map((part) => this.fill(part, true)).join('|')}}}`
        );
      case 'tag':
        return this.tag(piece);
      default:
        return sourceOf([piece]);
    }
  }

  private parameter({ parts: [name = [], fallback], source }: Braces, inCall: boolean): string {
    const value = this.value(this.fill(name, false).trim(), inCall);
    if (value !== undefined || !fallback) return value ?? source;
    const spelt = (piece: Piece): string => (piece.kind === 'equals' && inCall ? '{{=}}' : this.piece(piece, inCall));
    return fallback.map(spelt).join('');
  }

  private tag({ name, attributes, content, source }: Tag): string {
    if (!TAGS_WITH_MARKUP.has(name) || !content) return source;
    return `<${name}${attributes}>${this.fill(piecesOf(content), false)}</${name}>`;
  }

  private value(name: string, inCall: boolean): string | undefined {
    const value = this.valueFor(name);
    if (value === undefined) return undefined;
    this.room -= value.length;
    if (this.room < 0) return '';
    return inCall ? asArgument(value) : value;
  }
}

/** Gives nothing if the result would be longer than `limit`. */
export function fillMediaWikiParameters(
  source: string,
  valueFor: (name: string) => string | undefined,
  limit: number,
): string | undefined {
  const filler = new Filler(valueFor, limit);
  const filled = filler.fill(piecesOf(includedPart(source)), false);
  return filler.room < 0 || filled.length > limit ? undefined : filled;
}
