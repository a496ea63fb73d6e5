/** Writing for Textile and the markups that, like it, put one sign on each side of a phrase. */
import { PHRASE_MARKS } from '../readers/textile/phrases.js';
import type { NodeOf, PluginCall, SpanType } from '../tree.js';
import type { Dialect, Handlers, Place } from './dialect.js';
import type { MarkupWriter } from './markup-writer.js';

const WORD_CHARACTER = /[\p{L}\p{N}]/u;
const SPAN_TYPES = Object.keys(PHRASE_MARKS) as SpanType[];

/** A sign in a text, with its neighbours. Past the text's end `next` is empty, since a mark may come there. */
export interface Sign {
  sign: string;
  previous: string;
  next: string;
  /** The end of the line before it, and the start of the text after it. */
  head: string;
  tail: string;
}

export const asEntity = (sign: string): string => `&#${sign.codePointAt(0)};`;

/** Replaces each ASCII sign by what `spell` gives for it. */
export const spellSigns = (text: string, { before }: Place, spell: (sign: Sign) => string): string =>
  text.replace(/[!-/:-@[-`{-~]/g, (sign, at: number) => {
    const head = (at < 40 ? before : '') + text.slice(Math.max(0, at - 40), at);
    const tail = text.slice(at + 1, at + 40);
    return spell({ sign, previous: head.slice(-1), next: tail.charAt(0), head, tail });
  });

/** A sign can neither open nor close a phrase inside a word or between blanks. */
export const mayMarkPhrase = ({ previous, next }: Sign): boolean =>
  !(WORD_CHARACTER.test(previous) && WORD_CHARACTER.test(next)) && !(previous === ' ' && next === ' ');

/** Whether a sign would start or be part of an entity, a tag, a call or an address, which all these markups read. */
export const startsCommonMarkup = ({ sign, previous, head, tail }: Sign): boolean =>
  (sign === '&' && /^#?\w+;/.test(tail)) ||
  (sign === '<' && !tail.startsWith(' ')) ||
  (sign === ':' && /(https?|ftps?|mailto)$/.test(head)) ||
  (sign === '?' && (previous === '?' || tail.startsWith('?')));

/** The marks of styles do not count, since with them a sign may look like the mark of a list item. */
export const startsLine = ({ head }: Sign): boolean => /^\s*[*-]*$/.test(head);

const followingText = ({ next }: Place): string => (next?.type === 'text' ? next.value : '');

/** Whether what is written here has a letter or a digit just before or after it. */
export const touchesWord = (place: Place): boolean =>
  WORD_CHARACTER.test(place.before.slice(-1) + followingText(place).charAt(0));

/** Whether a blank, the end of the block or the end of a clause comes next. */
export const endsWord = (place: Place): boolean =>
  place.next
    ? place.next.type === 'break' || /^(?:\s|[.,;](?:\s|$))/.test(followingText(place))
    : !SPAN_TYPES.some((type) => place.within.includes(type));

export const PHRASE_SPANS: Dialect['spans'] = Object.fromEntries(
  SPAN_TYPES.map((type) => [type, [PHRASE_MARKS[type], PHRASE_MARKS[type]]]),
);

/** Handlers that write a style inside a word with other marks than the usual. */
export function phrasesInWords(marks: (mark: string) => [open: string, close: string]): Handlers {
  const handler = (node: NodeOf<SpanType>, out: MarkupWriter): string => {
    const isInWord = touchesWord(out) && !out.within.includes(node.type);
    const written = out.usual(node);
    const core = written.trim();
    const [open, close] = marks(PHRASE_MARKS[node.type]);
    return isInWord && core ? written.replace(core, () => open + core.slice(1, -1) + close) : written;
  };
  return Object.fromEntries(SPAN_TYPES.map((type) => [type, handler]));
}

/** A line end is a break in a paragraph, as long as it leaves no line empty. */
export const breakAsLineEnd: Handlers['break'] = (_node, { within, before, next }) =>
  within.at(-1) === 'paragraph' && before.trim() !== '' && next && next.type !== 'break' ? '\n' : undefined;

/** Writes the plugin calls that a markup has macros for, where they have no arguments that would be lost. */
export const macroFor =
  (macros: { contents: string; subpages?: string; include(page: string): string }) =>
  ({ name, args }: PluginCall): string | undefined => {
    if (args === '')
      return name === 'CreateToc' ? macros.contents : name === 'ListSubpages' ? macros.subpages : undefined;
    const [, quoted, page = quoted] = /^page=(?:"([^"\\{}()|%]+)"|([\w/.-]+))(?: quiet=1)?$/.exec(args) ?? [];
    return name === 'IncludePage' && page ? macros.include(page) : undefined;
  };

/** Writes each term on one line with its description. A list in which they do not alternate is left to the usual way. */
export const pairedDefinitions =
  (line: (term: string, description: string) => string): Handlers['definitionList'] =>
  ({ children }, out) => {
    const entries = children.filter((entry) => 'children' in entry);
    const alternates = entries.every(({ type }, at) => (type === 'definitionTerm') === (at % 2 === 0));
    if (!alternates || entries.length % 2 > 0) return undefined;
    const written = entries.map((entry) => out.oneLine(entry, 'a definition'));
    return written.flatMap((term, at) => (at % 2 === 0 ? line(term, written[at + 1] ?? '') : [])).join('\n');
  };
