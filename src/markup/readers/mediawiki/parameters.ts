/** Substitutes a call's arguments into a template's source. The reader evaluates the parser functions afterwards. */
import { type Braces, sourceOf, type Tag, type Token, tokenize } from './tokenizer.js';

const PAGE_NAME = /^\{\{\s*(FULL)?PAGENAME\s*\}\}$/;
const TAGS_WITH_MARKUP = new Set(['ref', 'references', 'gallery', 'poem']);
const LINK_OR_SEPARATOR = /\[\[[^[\]]*\]\]|[=|]/g;
const ESCAPES: Record<string, string> = { '=': '{{=}}', '|': '{{!}}' };

/** Escapes `|` and `=`, so that a value substituted into another call cannot split or name its argument. */
const escapeArgument = (value: string): string =>
  tokenize(value)
    .map(({ kind, source }) =>
      kind === 'text' ? source.replace(LINK_OR_SEPARATOR, (found) => ESCAPES[found] ?? found) : source,
    )
    .join('');

function includedPart(source: string): string {
  const [, ...marked] = source.split('<onlyinclude>');
  const parts = marked.filter((part) => part.includes('</onlyinclude>'));
  return parts.length > 0 ? parts.map((part) => part.slice(0, part.indexOf('</onlyinclude>'))).join('') : source;
}

class ParameterFiller {
  constructor(
    private readonly valueFor: (name: string) => string | undefined,
    /** How many characters the values may still add. Past that they are omitted, so that no huge string is built. */
    public remainingLength: number,
  ) {}

  fill(tokens: Token[], inCall: boolean): string {
    return tokens.map((token) => this.fillToken(token, inCall)).join('');
  }

  private fillToken(token: Token, inCall: boolean): string {
    switch (token.kind) {
      case 'parameter':
        return this.fillParameter(token, inCall);
      case 'call':
        return (
          (PAGE_NAME.test(token.source) ? this.takeValue('pagename', inCall) : undefined) ??
          `{{${token.parts.map((part) => this.fill(part, true)).join('|')}}}`
        );
      case 'tag':
        return this.fillTag(token);
      default:
        return sourceOf([token]);
    }
  }

  private fillParameter({ parts: [name = [], fallback], source }: Braces, inCall: boolean): string {
    const value = this.takeValue(this.fill(name, false).trim(), inCall);
    if (value !== undefined || !fallback) return value ?? source;
    const fillFallback = (token: Token): string =>
      token.kind === 'equals' && inCall ? '{{=}}' : this.fillToken(token, inCall);
    return fallback.map(fillFallback).join('');
  }

  private fillTag({ name, attributes, content, source }: Tag): string {
    if (!TAGS_WITH_MARKUP.has(name) || !content) return source;
    return `<${name}${attributes}>${this.fill(tokenize(content), false)}</${name}>`;
  }

  private takeValue(name: string, inCall: boolean): string | undefined {
    const value = this.valueFor(name);
    if (value === undefined) return undefined;
    this.remainingLength -= value.length;
    if (this.remainingLength < 0) return '';
    return inCall ? escapeArgument(value) : value;
  }
}

/** Returns a template's source with its parameters filled in, or `undefined` if that would be longer than `limit`. */
export function fillMediaWikiParameters(
  source: string,
  valueFor: (name: string) => string | undefined,
  limit: number,
): string | undefined {
  const filler = new ParameterFiller(valueFor, limit);
  const filled = filler.fill(tokenize(includedPart(source)), false);
  return filler.remainingLength < 0 || filled.length > limit ? undefined : filled;
}
