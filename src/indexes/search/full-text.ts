/** Answers queries from the postings, ranked by BM25 with a bonus for words in the title. */
import { distance } from 'fastest-levenshtein';
import { foldWord, isUnspaced } from '../../pages/words.js';
import { sortedWindow, type Window } from '../../runtime/collections.js';
import { byName } from '../catalog.js';
import type { PageFilter, WikiFile } from '../query.js';
import { numbersIn } from './packed-lists.js';
import { DOCUMENT_SHIFT, IN_TITLE, type IndexedText, MAX_COUNT, type Postings, type Term } from './postings.js';
import type { Clause, Filter, Query } from './query.js';

const BM25_K1 = 1.2;
const BM25_B = 0.75;
const TITLE_BONUS = 6;

/** Returns the terms that can match at each position of a clause. */
function candidateTermsOf(index: Postings, { terms, prefix }: Clause): Term[][] {
  return terms.map((text, at) => {
    if (prefix && at === terms.length - 1) return index.termsWhere((other) => other.startsWith(text));
    const term = index.term(text);
    return term ? [term] : [];
  });
}

function hasPhrase(
  { sequence, titleTerms }: IndexedText,
  positions: Set<number>[],
  first: number,
  inTitle: boolean,
): boolean {
  const last = (inTitle ? titleTerms : sequence.length) - positions.length;
  for (let at = sequence.indexOf(first); at >= 0 && at <= last; at = sequence.indexOf(first, at + 1)) {
    let matched = 1;
    while (matched < positions.length && positions[matched]?.has(sequence[at + matched] as number)) matched++;
    if (matched === positions.length) return true;
  }
  return false;
}

/** Returns each document's score for one clause, by document number. Zero means no match. */
function scoreClause(index: Postings, clause: Clause): Float32Array {
  const documents = index.documents.items;
  const { lengths } = index;
  const averageLength = index.totalLength / index.documentCount;
  const positions = candidateTermsOf(index, clause);
  let scores: Float32Array | undefined;
  for (const terms of positions) {
    const next = new Float32Array(documents.length);
    const documentFrequency = Math.min(
      index.documentCount,
      terms.reduce((sum, term) => sum + term.size, 0),
    );
    const idf = Math.log(1 + (index.documentCount - documentFrequency + 0.5) / (documentFrequency + 0.5));
    for (const { block, start, size } of terms) {
      for (let at = start; at < start + size; at++) {
        const posting = block[at] as number;
        const id = posting >>> DOCUMENT_SHIFT;
        if (scores?.[id] === 0 || (clause.inTitle && !(posting & IN_TITLE))) continue;
        const count = posting & MAX_COUNT;
        const lengthNorm = BM25_K1 * (1 - BM25_B + (BM25_B * (lengths[id] as number)) / averageLength);
        const bonus = posting & IN_TITLE ? 1 + TITLE_BONUS / (documents[id] as IndexedText).titleTerms : 0;
        const score = (scores?.[id] ?? 0) + idf * ((count * (BM25_K1 + 1)) / (count + lengthNorm) + bonus);
        if (score > (next[id] as number)) next[id] = score;
      }
    }
    scores = next;
  }
  const result = scores ?? new Float32Array(documents.length);
  if (positions.length === 1) return result;
  const ids = positions.map((terms) => new Set(terms.map((term) => term.id)));
  const first = positions[0]?.[0]?.id ?? -1;
  return result.map((score, id) =>
    score > 0 && hasPhrase(documents[id] as IndexedText, ids, first, clause.inTitle) ? score : 0,
  );
}

function matchesFilter(page: WikiFile, { field, value, excluded }: Filter, defaultLanguage: string): boolean {
  const wanted = foldWord(value);
  const language = (page.meta.lang ?? defaultLanguage).toLowerCase();
  const has =
    field === 'tag'
      ? (page.meta.tags?.some((tag) => foldWord(tag) === wanted) ?? false)
      : language === wanted || language.startsWith(`${wanted}-`);
  return has !== excluded;
}

/** Returns the number of visible pages that match, and a window of them, the best first. */
export function searchText(
  index: Postings,
  { clauses, filters }: Query,
  { isVisible, language, ...window }: Window & { isVisible: PageFilter; language: string },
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
    if (totals[id] === 0 || !documents[id] || !isVisible(pageAt(id))) continue;
    if (filters.length === 0 || filters.every((filter) => matchesFilter(pageAt(id), filter, language))) hits.push(id);
  }
  const order = (a: number, b: number): number =>
    (totals[b] as number) - (totals[a] as number) || byName(pageAt(a), pageAt(b));
  return { total: hits.length, pages: sortedWindow(hits, order, window).map(pageAt) };
}

/** Returns the most similar word on a visible page, or `undefined` if a visible page has `typed` or no similar word. */
export function findNearestWord(index: Postings, typed: string, isVisible: PageFilter): string | undefined {
  const isOnVisiblePage = (term: Term | undefined): boolean =>
    term !== undefined &&
    numbersIn(term).some((posting) =>
      isVisible((index.documents.items[posting >>> DOCUMENT_SHIFT] as IndexedText).page),
    );
  if (typed.length < 3 || isUnspaced(typed) || isOnVisiblePage(index.term(typed))) return undefined;
  const maxEdits = typed.length > 3 ? 2 : 1;
  // Skip the edit distance for words whose first and last characters both differ.
  const isNear = (text: string): boolean =>
    Math.abs(text.length - typed.length) <= maxEdits &&
    (text[0] === typed[0] || text.at(-1) === typed.at(-1)) &&
    distance(typed, text) <= maxEdits;
  return index
    .termsWhere(isNear)
    .map((term) => [term, distance(typed, term.text)] as const)
    .sort(([a, aDistance], [b, bDistance]) => aDistance - bDistance || b.size - a.size || (a.text < b.text ? -1 : 1))
    .find(([term]) => isOnVisiblePage(term))?.[0].text;
}
