/** Escaping as data: a dialect lists what would be read as markup, and says how to shield it. */
import type { Node } from '../../tree.js';
import type { Dialect, Place } from '../dialect.js';

/** The patterns are joined into one, which has the flag `u`. */
export interface Hazards {
  anywhere: RegExp[];
  /** What starts a block. It begins with `^`. */
  lineStart: RegExp;
  /** A class of the signs that could merge with a mark that the writer puts beside the text. */
  edges: RegExp;
  inside?: Partial<Record<Node['type'], RegExp>>;
}

export const URL_SCHEME = /\b(?:https?|ftp|mailto|news):(?=\S)/;
export const ENTITY_START = /&(?=#?\w+;)/;
export const WIKI_WORD = /(?<![\p{L}\p{N}])\p{Lu}+\p{Ll}[\p{Ll}\d]*\p{Lu}[\p{L}\d]*/u;

const AFTER_A_MARK: Node['type'][] = ['listItem', 'tableCell', 'definitionTerm', 'definitionDescription'];
const ENDED_BY_A_BLANK: Node['type'][] = ['paragraph', 'heading', 'listItem', 'tableCell', 'definitionDescription'];

/** Whether nothing follows on the line but blanks and the marks of the block. */
export const endsBlock = ({ next, within }: Place): boolean =>
  next === undefined && ENDED_BY_A_BLANK.includes(within.at(-1) ?? 'paragraph');

/** A sign with which a word starts, in markups whose styles hug words. `signs` is a class. */
export const opening = (signs: RegExp): RegExp => new RegExp(`(?<![\\p{L}\\p{N}])${signs.source}(?=\\S)`, 'u');

export const asEntities = (marks: string): string =>
  marks.replace(/[^\p{L}\p{N}\s]/gu, (sign) => `&#${sign.codePointAt(0)};`);

function patternFor(text: string, place: Place, { anywhere, lineStart, edges, inside = {} }: Hazards): RegExp {
  const { before, within } = place;
  const sources = [...anywhere, ...within.flatMap((type) => inside[type] ?? [])].map(({ source }) => source);
  if (before.trim() === '' && !within.some((type) => AFTER_A_MARK.includes(type))) sources.push(lineStart.source);
  if (before.at(-1) === text[0]) sources.push(`^${edges.source}`);
  if (!endsBlock(place)) sources.push(`${edges.source}$`);
  return new RegExp(`(?:${sources.join('|')})+`, 'gu');
}

/** Passes each run of hazards through `shield`. */
export const escaping =
  (hazards: Hazards, shield: (marks: string) => string): Dialect['escape'] =>
  (text, place) => {
    // Blanks at the start of a paragraph are trimmed later, so what follows them starts the line.
    const words = text.trimStart();
    return text.slice(0, text.length - words.length) + words.replace(patternFor(text, place, hazards), shield);
  };

/** For markups in which one sign before a CamelCase word keeps it from being a link. */
export const withWikiWordsAfter = (
  sign: string,
  escapeMarks: Dialect['escape'],
  word = WIKI_WORD,
): Dialect['escape'] => {
  const everyWord = new RegExp(word, 'gu');
  return (text, place, out) => escapeMarks(text, place, out).replace(everyWord, `${sign}$&`);
};
