import type { ReadOptions } from '../../markup/format.js';
import { findFormat, read } from '../../markup/formats.js';
import { textOf } from '../../markup/walk.js';
import { foldWord, isUnspacedRunEnd, type Token, tokenize } from '../../pages/words.js';
import type { Clause, Query } from './query.js';

/** Start and end offsets. */
type Span = [number, number];

export interface Snippet {
  text: string;
  /** The spans of `text` that match. */
  highlights: Span[];
}

const SNIPPET_LENGTH = 220;
const LEADING_CONTEXT = 60;
const PASSAGE_LENGTH = 1000;
const MAX_TRIES = 8;
/** The usual marks of AsciiDoc and Org, whose parsers are too slow for excerpts: lines of settings, links' targets and signs. */
const LIGHT_MARKUP =
  /^\s*(?:#\+\w+:?|:[\w-]+:.*|\[.*\]$|[-=*.+]+)|\[\[[^\]\s]*\](?=\[)|\b(?:xref|link|image|include):[^\s[]*|[[\]`*~]/gm;

function findMatches(text: string, { clauses }: Query): Span[] {
  const words = tokenize(text);
  const found: Span[] = [];
  const matchesAt = (first: number, { terms, prefix }: Clause): boolean => {
    for (let at = 0; at < terms.length; at++) {
      const [word, term] = [words[first + at]?.term, terms[at] as string];
      if (prefix && at === terms.length - 1 ? !word?.startsWith(term) : word !== term) return false;
    }
    return true;
  };
  for (let first = 0; first < words.length; first++) {
    for (const clause of clauses) {
      if (clause.excluded || !matchesAt(first, clause)) continue;
      const [{ start }, last] = [words[first], words[first + clause.terms.length - 1]] as [Token, Token];
      const lastTerm = clause.terms.at(-1) ?? '';
      const end = isUnspacedRunEnd(lastTerm) ? last.start + lastTerm.length : last.end;
      const previous = found.at(-1);
      if (previous && start <= previous[1]) previous[1] = Math.max(previous[1], end);
      else found.push([start, end]);
    }
  }
  return found;
}

/** Returns the plain text of an excerpt of source. Only the excerpt is parsed, which keeps a page of results fast. */
function toPlainText(source: string, format: string, syntax: ReadOptions['syntax']): string {
  const words = findFormat(format)?.isSlow
    ? source.replace(LIGHT_MARKUP, '')
    : textOf(read(source.replace(/^[ \t]+/gm, ''), format, { syntax }));
  return words
    .replace(/\|(?:[-: ]*\|)*/g, ' ')
    .replace(/\s+/g, ' ')
    .trim()
    .normalize('NFC');
}

function toSnippet(text: string, matches: Span[]): Snippet {
  const nextSpace = (at: number, fallback: number): number => {
    const space = text.indexOf(' ', at);
    return space >= 0 && space < at + 20 ? space : fallback;
  };
  const around = matches[0]?.[0] ?? 0;
  const start = around > LEADING_CONTEXT ? nextSpace(around - LEADING_CONTEXT, around - LEADING_CONTEXT - 1) + 1 : 0;
  const end = Math.min(text.length, nextSpace(start + SNIPPET_LENGTH, start + SNIPPET_LENGTH));
  const lead = start > 0 ? '… ' : '';
  const shift = lead.length - start;
  return {
    text: `${lead}${text.slice(start, end).toWellFormed()}${end < text.length ? ' …' : ''}`,
    highlights: matches.filter(([from]) => from < end).map(([from, to]) => [from + shift, Math.min(to, end) + shift]),
  };
}

/** Returns the first offset of a term that is not in the middle of a Latin word, or -1. */
function indexOfWord(folded: string, term: string): number {
  let at = folded.indexOf(term);
  while (at > 0 && /^[a-z\d]{2}/.test(folded.slice(at - 1, at + 1))) at = folded.indexOf(term, at + 1);
  return at;
}

const lineEnd = (body: string, from: number): number => body.indexOf('\n', from) + 1 || body.length;

/** Yields the offset of each line that contains one of the terms, and the term's approximate offset within it. */
function* linesWith(body: string, terms: string[]): Generator<{ start: number; at: number }> {
  const findTerm = (folded: string): number | undefined =>
    terms.map((term) => indexOfWord(folded, term)).find((at) => at >= 0);
  // Most of a page has no match, and is skipped many lines at a time.
  for (let start = 0, end = 0; start < body.length; start = end) {
    end = lineEnd(body, start + PASSAGE_LENGTH);
    const passage = body.slice(start, end);
    const folded = foldWord(passage);
    if (findTerm(folded) === undefined) continue;
    const lines = passage.split('\n');
    for (const [number, line] of folded.split('\n').entries()) {
      const at = findTerm(line);
      if (at !== undefined) yield { start, at };
      start += (lines[number] as string).length + 1;
    }
  }
}

/** Returns a few lines of a page's body around the first match, or its opening if only the title matched. */
export function snippetOf(body: string, format: string, query: Query, syntax?: ReadOptions['syntax']): Snippet {
  const wanted = query.clauses.flatMap(({ terms, excluded }) => (excluded ? [] : terms.slice(0, 1)));
  let tries = 0;
  for (const { start, at } of wanted.length > 0 ? linesWith(body, wanted) : []) {
    const from = start + Math.max(0, at - 1000);
    const to = Math.min(from + 2000, lineEnd(body, start + at + SNIPPET_LENGTH / 2));
    const text = toPlainText(body.slice(from, to), format, syntax);
    const matches = findMatches(text, query);
    if (matches.length > 0) return toSnippet(text, matches);
    if (++tries === MAX_TRIES) break;
  }
  const opening = toPlainText(body.slice(0, 1000), format, syntax);
  return toSnippet(opening, findMatches(opening, query));
}
