/** Answers queries from the postings, ranked by BM25 with a bonus for words in the title. */
import { distance } from 'fastest-levenshtein';
import { foldWord, isUnspaced } from '../../pages/words.js';
import { sortedWindow, type Window } from '../../runtime/collections.js';
import { byName } from '../catalog.js';
import type { WikiFile } from '../query.js';
import { numbersIn } from './packed-lists.js';
import { DOCUMENT_SHIFT, IN_TITLE, type IndexedText, MAX_COUNT, type Postings, type Term } from './postings.js';
import type { Clause, Filter, Query } from './query.js';

const SATURATION = 1.2;
const LENGTH_WEIGHT = 0.75;
const TITLE_BONUS = 6;

type Sees = (page: WikiFile) => boolean;

/** For each place in a clause, the terms that may stand there. */
function termsOf(index: Postings, { terms, prefix }: Clause): Term[][] {
  return terms.map((text, at) => {
    if (prefix && at === terms.length - 1) return index.termsWhere((other) => other.startsWith(text));
    const term = index.term(text);
    return term ? [term] : [];
  });
}

function hasPhrase(
  { sequence, titleTerms }: IndexedText,
  places: Set<number>[],
  first: number,
  inTitle: boolean,
): boolean {
  const last = (inTitle ? titleTerms : sequence.length) - places.length;
  for (let at = sequence.indexOf(first); at >= 0 && at <= last; at = sequence.indexOf(first, at + 1)) {
    let matched = 1;
    while (matched < places.length && places[matched]?.has(sequence[at + matched] as number)) matched++;
    if (matched === places.length) return true;
  }
  return false;
}

/** The score of each document for one clause, by document number. Zero means no match. */
function scoreClause(index: Postings, clause: Clause): Float32Array {
  const documents = index.documents.items;
  const { lengths } = index;
  const averageLength = index.totalLength / index.documentCount;
  const places = termsOf(index, clause);
  let scores: Float32Array | undefined;
  for (const terms of places) {
    const next = new Float32Array(documents.length);
    const holders = Math.min(
      index.documentCount,
      terms.reduce((sum, term) => sum + term.size, 0),
    );
    const rarity = Math.log(1 + (index.documentCount - holders + 0.5) / (holders + 0.5));
    for (const { block, start, size } of terms) {
      for (let at = start; at < start + size; at++) {
        const posting = block[at] as number;
        const id = posting >>> DOCUMENT_SHIFT;
        if (scores?.[id] === 0 || (clause.inTitle && !(posting & IN_TITLE))) continue;
        const count = posting & MAX_COUNT;
        const damping = SATURATION * (1 - LENGTH_WEIGHT + (LENGTH_WEIGHT * (lengths[id] as number)) / averageLength);
        const bonus = posting & IN_TITLE ? 1 + TITLE_BONUS / (documents[id] as IndexedText).titleTerms : 0;
        const score = (scores?.[id] ?? 0) + rarity * ((count * (SATURATION + 1)) / (count + damping) + bonus);
        if (score > (next[id] as number)) next[id] = score;
      }
    }
    scores = next;
  }
  const result = scores ?? new Float32Array(documents.length);
  if (places.length === 1) return result;
  const ids = places.map((terms) => new Set(terms.map((term) => term.id)));
  const first = places[0]?.[0]?.id ?? -1;
  return result.map((score, id) =>
    score > 0 && hasPhrase(documents[id] as IndexedText, ids, first, clause.inTitle) ? score : 0,
  );
}

function passes(page: WikiFile, { field, value, excluded }: Filter, defaultLanguage: string): boolean {
  const wanted = foldWord(value);
  const language = (page.meta.lang ?? defaultLanguage).toLowerCase();
  const has =
    field === 'tag'
      ? (page.meta.tags?.some((tag) => foldWord(tag) === wanted) ?? false)
      : language === wanted || language.startsWith(`${wanted}-`);
  return has !== excluded;
}

export function searchText(
  index: Postings,
  { clauses, filters }: Query,
  { sees, language, ...window }: Window & { sees: Sees; language: string },
): { total: number; pages: WikiFile[] } {
  if ([...clauses, ...filters].every((part) => part.excluded)) return { total: 0, pages: [] };
  const documents = index.documents.items;
  const totals = new Float32Array(documents.length).fill(1);
  for (const clause of clauses) {
    const scores = scoreClause(index, clause);
    for (let id = 0; id < totals.length; id++) {
      const total = totals[id] as number;
      const score = scores[id] as number;
      totals[id] = total === 0 || score > 0 === clause.excluded ? 0 : total + score;
    }
  }
  const pageAt = (id: number): WikiFile => (documents[id] as IndexedText).page;
  const hits: number[] = [];
  for (let id = 0; id < totals.length; id++) {
    if (totals[id] === 0 || !documents[id] || !sees(pageAt(id))) continue;
    if (filters.length === 0 || filters.every((filter) => passes(pageAt(id), filter, language))) hits.push(id);
  }
  const order = (a: number, b: number): number =>
    (totals[b] as number) - (totals[a] as number) || byName(pageAt(a), pageAt(b));
  return { total: hits.length, pages: sortedWindow(hits, order, window).map(pageAt) };
}

/** The word nearest to one that no visible page has. Only words of visible pages are offered. */
export function nearestWord(index: Postings, typed: string, sees: Sees): string | undefined {
  const isVisible = (term: Term | undefined): boolean =>
    term !== undefined &&
    numbersIn(term).some((posting) => sees((index.documents.items[posting >>> DOCUMENT_SHIFT] as IndexedText).page));
  if (typed.length < 3 || isUnspaced(typed) || isVisible(index.term(typed))) return undefined;
  const slips = typed.length > 3 ? 2 : 1;
  // A word that agrees at neither end is not worth measuring.
  const isNear = (text: string): boolean =>
    Math.abs(text.length - typed.length) <= slips &&
    (text[0] === typed[0] || text.at(-1) === typed.at(-1)) &&
    distance(typed, text) <= slips;
  return index
    .termsWhere(isNear)
    .map((term) => [term, distance(typed, term.text)] as const)
    .sort(([a, aDistance], [b, bDistance]) => aDistance - bDistance || b.size - a.size || (a.text < b.text ? -1 : 1))
    .find(([term]) => isVisible(term))?.[0].text;
}
