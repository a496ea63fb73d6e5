import { parseQuery, type Snippet, snippetOf, type WikiFile } from '../../indexes/index.js';
import { syntaxOf } from '../../pages/document.js';
import { splitFrontMatter } from '../../pages/front-matter.js';
import { tokenize } from '../../pages/words.js';
import type { Window } from '../../runtime/collections.js';
import type { View } from './view.js';

export interface SearchResults {
  total: number;
  hits: { page: WikiFile; snippet: Snippet }[];
  /** The query with its spelling corrected. Set only when the query has no results and the correction has some. */
  suggestion?: string;
}

export function matchingPages(view: View, typed: string, window: Window): { total: number; pages: WikiFile[] } {
  return view.wiki.fullIndex.search(typed, view.seesPage, window);
}

function suggestQuery(view: View, typed: string): string | undefined {
  const query = typed.normalize('NFC').slice(0, 200);
  let corrected = query;
  for (const { term, start, end } of tokenize(query).slice(0, 6).reverse()) {
    const isSyntax = /^[:*]/.test(query.slice(end)) || /(tag|lang):$/.test(query.slice(0, start));
    const word = isSyntax ? undefined : view.wiki.fullIndex.correctSpelling(term, view.seesPage);
    if (word) corrected = corrected.slice(0, start) + word + corrected.slice(end);
  }
  return corrected !== query && matchingPages(view, corrected, { offset: 0, limit: 1 }).total > 0
    ? corrected
    : undefined;
}

export async function search(view: View, typed: string, window: Window): Promise<SearchResults> {
  const { total, pages } = matchingPages(view, typed, window);
  const query = parseQuery(typed);
  const hits = await Promise.all(
    pages.map(async (page) => {
      const text = await view.text(page).catch(() => '');
      return {
        page,
        snippet: snippetOf(splitFrontMatter(text).body, page.format, query, syntaxOf(view.wiki.settings)),
      };
    }),
  );
  return { total, hits, suggestion: total === 0 ? suggestQuery(view, typed) : undefined };
}

export const matchingTitles = (view: View, typed: string, limit: number): WikiFile[] =>
  view.wiki.fullIndex.titlesMatching(typed, view.seesPage, limit);

export const similarPages = (view: View, name: string, limit: number): WikiFile[] =>
  view.wiki.fullIndex.titlesSimilarTo(name, view.seesPage, limit);
