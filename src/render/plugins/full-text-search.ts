import { element, type Node, text } from '../../markup/tree.js';
import { renderPager, resolvePaging } from '../lists/pager.js';
import { link, list, paragraph, styled, toNodes } from '../nodes.js';
import { definePlugin } from '../plugin.js';
import type { Snippet } from '../plugin-data.js';

function renderSnippet({ text: whole, highlights }: Snippet): Node[] {
  let offset = 0;
  const nodes = highlights.flatMap(([start, end]) => {
    const before = whole.slice(offset, start);
    offset = end;
    return [text(before), element('mark', {}, [text(whole.slice(start, end))])];
  });
  return [...nodes, text(whole.slice(offset))];
}

export const FullTextSearch = definePlugin({
  name: 'FullTextSearch',
  description: 'Searches the text of all pages and shows the best matches first, each with an excerpt.',
  args: {
    s: { type: 'text', description: 'What to search for' },
    quiet: {
      type: 'boolean',
      description: 'Give a page list, without excerpts. The arguments of page lists then apply',
    },
  },
  list: { limit: 20 },
  async run(args, wiki) {
    const { s, quiet } = args;
    const { t } = wiki;
    if (quiet || wiki.wantsPages) return { pages: wiki.pagesMatching(s), ranked: true };
    if (s.trim() === '') return [];
    const paging = resolvePaging(args.limit, wiki);
    const { total, hits, suggestion } = await wiki.search(s, paging);
    const items = hits.map(({ page, snippet }) => [wiki.link(page), styled('p', 'snippet', ...renderSnippet(snippet))]);
    const suggestionLink =
      suggestion &&
      link(wiki.addressWith({ s: suggestion, q: suggestion }), t('Did you mean “{query}”?', { query: suggestion }));
    return toNodes([
      wiki.incomplete && styled('p', 'notice', t('The index is still being built, so this may be incomplete.')),
      !args.noheader && styled('p', 'quiet', t('{count} pages match “{query}”.', { count: total, query: s })),
      suggestionLink && paragraph(suggestionLink),
      total > 0 && styled('div', 'results', list(items)),
      ...renderPager(paging, { total }, wiki),
    ]);
  },
});
