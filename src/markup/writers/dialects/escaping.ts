/** Table-driven escaping: a dialect lists the patterns that would be parsed as markup, and how to escape a match. */
import type { Node } from '../../tree.js';
import type { Dialect, InlineContext } from '../dialect.js';

/** What must be escaped. The patterns are joined into one regular expression with the `u` flag. */
export interface EscapeRules {
  anywhere: RegExp[];
  /** Matches the start of a block. It must begin with `^`. */
  lineStart: RegExp;
  /** A class of the characters that could merge with a marker written next to the text. */
  edges: RegExp;
  /** Extra patterns that apply inside nodes of a type. */
  inside?: Partial<Record<Node['type'], RegExp>>;
}

export const URL_SCHEME = /\b(?:https?|ftp|mailto|news):(?=\S)/;
export const ENTITY_START = /&(?=#?\w+;)/;
export const WIKI_WORD = /(?<![\p{L}\p{N}])\p{Lu}+\p{Ll}[\p{Ll}\d]*\p{Lu}[\p{L}\d]*/u;

const STARTS_AFTER_MARKER: Node['type'][] = ['listItem', 'tableCell', 'definitionTerm', 'definitionDescription'];
const ENDS_WITH_WHITESPACE: Node['type'][] = ['paragraph', 'heading', 'listItem', 'tableCell', 'definitionDescription'];

/** Whether only whitespace and the block's own markers follow on this line. */
export const endsBlock = ({ next, ancestors }: InlineContext): boolean =>
  next === undefined && ENDS_WITH_WHITESPACE.includes(ancestors.at(-1) ?? 'paragraph');

/** Returns a pattern for one of `characterClass` at the start of a word, where it could open a style. */
export const atWordStart = (characterClass: RegExp): RegExp =>
  new RegExp(`(?<![\\p{L}\\p{N}])${characterClass.source}(?=\\S)`, 'u');

export const toEntities = (markup: string): string =>
  markup.replace(/[^\p{L}\p{N}\s]/gu, (character) => `&#${character.codePointAt(0)};`);

function buildPattern(
  text: string,
  context: InlineContext,
  { anywhere, lineStart, edges, inside = {} }: EscapeRules,
): RegExp {
  const { before, ancestors } = context;
  const sources = [...anywhere, ...ancestors.flatMap((type) => inside[type] ?? [])].map(({ source }) => source);
  if (before.trim() === '' && !ancestors.some((type) => STARTS_AFTER_MARKER.includes(type)))
    sources.push(lineStart.source);
  if (before.at(-1) === text[0]) sources.push(`^${edges.source}`);
  if (!endsBlock(context)) sources.push(`${edges.source}$`);
  return new RegExp(`(?:${sources.join('|')})+`, 'gu');
}

/** Creates an `escape` function that passes each run of matches through `escapeMatch`. */
export const createEscaper =
  (rules: EscapeRules, escapeMatch: (markup: string) => string): Dialect['escape'] =>
  (text, context) => {
    // Leading whitespace in a paragraph is trimmed later, so the text after it starts the line.
    const trimmed = text.trimStart();
    return (
      text.slice(0, text.length - trimmed.length) + trimmed.replace(buildPattern(text, context, rules), escapeMatch)
    );
  };

/** Extends `escapeMarkup` to put `prefix` before each CamelCase word, which stops it from becoming a link. */
export const withWikiWordEscape = (
  prefix: string,
  escapeMarkup: Dialect['escape'],
  word = WIKI_WORD,
): Dialect['escape'] => {
  const everyWord = new RegExp(word, 'gu');
  return (text, context, out) => escapeMarkup(text, context, out).replace(everyWord, `${prefix}$&`);
};
