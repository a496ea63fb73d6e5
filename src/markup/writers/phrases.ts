/** Helpers for Textile and similar markups, which put one marker character on each side of a phrase. */
import { PHRASE_MARKS } from '../readers/textile/phrases.js';
import type { NodeOf, PluginCall, SpanType } from '../tree.js';
import type { Dialect, Handlers, InlineContext, WriterState } from './dialect.js';

const WORD_CHARACTER = /[\p{L}\p{N}]/u;
const SPAN_TYPES = Object.keys(PHRASE_MARKS) as SpanType[];

/** A punctuation character with its context. At the end of the text `next` is empty, since a marker may follow. */
export interface Punctuation {
  character: string;
  previous: string;
  next: string;
  /** The last part of the line before the character, and the first part of the text after it. */
  head: string;
  tail: string;
}

export const toEntity = (character: string): string => `&#${character.codePointAt(0)};`;

/** Replaces each ASCII punctuation character with what `replacer` returns for it. */
export const replacePunctuation = (
  text: string,
  { before }: InlineContext,
  replacer: (character: Punctuation) => string,
): string =>
  text.replace(/[!-/:-@[-`{-~]/g, (character, at: number) => {
    const head = (at < 40 ? before : '') + text.slice(Math.max(0, at - 40), at);
    const tail = text.slice(at + 1, at + 40);
    return replacer({ character, previous: head.slice(-1), next: tail.charAt(0), head, tail });
  });

/** A character can neither open nor close a phrase inside a word or between spaces. */
export const mayDelimitPhrase = ({ previous, next }: Punctuation): boolean =>
  !(WORD_CHARACTER.test(previous) && WORD_CHARACTER.test(next)) && !(previous === ' ' && next === ' ');

/** Whether a character would start or be part of an entity, tag, call or URL, which all these markups parse. */
export const startsCommonMarkup = ({ character, previous, head, tail }: Punctuation): boolean =>
  (character === '&' && /^#?\w+;/.test(tail)) ||
  (character === '<' && !tail.startsWith(' ')) ||
  (character === ':' && /(https?|ftps?|mailto)$/.test(head)) ||
  (character === '?' && (previous === '?' || tail.startsWith('?')));

/** Preceding style markers are ignored, since together with them the character may look like a list marker. */
export const isAtLineStart = ({ head }: Punctuation): boolean => /^\s*[*-]*$/.test(head);

const followingText = ({ next }: InlineContext): string => (next?.type === 'text' ? next.value : '');

/** Whether a letter or a digit comes directly before or after the current node. */
export const touchesWord = (context: InlineContext): boolean =>
  WORD_CHARACTER.test(context.before.slice(-1) + followingText(context).charAt(0));

/** Whether whitespace, the end of the block or the end of a clause comes next. */
export const isAtWordEnd = (context: InlineContext): boolean =>
  context.next
    ? context.next.type === 'break' || /^(?:\s|[.,;](?:\s|$))/.test(followingText(context))
    : !SPAN_TYPES.some((type) => context.ancestors.includes(type));

export const PHRASE_SPANS: Dialect['spans'] = Object.fromEntries(
  SPAN_TYPES.map((type) => [type, [PHRASE_MARKS[type], PHRASE_MARKS[type]]]),
);

/** Creates handlers that write a style inside a word with the alternative `markers`. */
export function intrawordPhraseHandlers(markers: (marker: string) => [open: string, close: string]): Handlers {
  const handler = (node: NodeOf<SpanType>, out: WriterState): string => {
    const isInWord = touchesWord(out) && !out.ancestors.includes(node.type);
    const written = out.renderDefault(node);
    const trimmed = written.trim();
    const [open, close] = markers(PHRASE_MARKS[node.type]);
    return isInWord && trimmed ? written.replace(trimmed, () => open + trimmed.slice(1, -1) + close) : written;
  };
  return Object.fromEntries(SPAN_TYPES.map((type) => [type, handler]));
}

/** Writes a break in a paragraph as a newline, unless that would leave an empty line. */
export const breakAsLineEnd: Handlers['break'] = (_node, { ancestors, before, next }) =>
  ancestors.at(-1) === 'paragraph' && before.trim() !== '' && next && next.type !== 'break' ? '\n' : undefined;

/** Creates a handler that writes a plugin call as the markup's own macro, unless an argument would be lost. */
export const macroHandler =
  (macros: { contents: string; subpages?: string; include(page: string): string }) =>
  ({ name, args }: PluginCall): string | undefined => {
    if (args === '')
      return name === 'CreateToc' ? macros.contents : name === 'ListSubpages' ? macros.subpages : undefined;
    const [, quoted, page = quoted] = /^page=(?:"([^"\\{}()|%]+)"|([\w/.-]+))(?: quiet=1)?$/.exec(args) ?? [];
    return name === 'IncludePage' && page ? macros.include(page) : undefined;
  };

/** Writes each term on one line with its description. If they do not alternate, the default handler is used. */
export const pairedDefinitionHandler =
  (formatLine: (term: string, description: string) => string): Handlers['definitionList'] =>
  ({ children }, out) => {
    const entries = children.filter((entry) => 'children' in entry);
    const alternates = entries.every(({ type }, at) => (type === 'definitionTerm') === (at % 2 === 0));
    if (!alternates || entries.length % 2 > 0) return undefined;
    const written = entries.map((entry) => out.renderOneLine(entry, 'a definition'));
    return written.flatMap((term, at) => (at % 2 === 0 ? formatLine(term, written[at + 1] ?? '') : [])).join('\n');
  };
