import type { Snippet } from '../../indexes/search/snippet.js';
import { element, type Node, text } from '../../markup/tree.js';
import { pager, pagingFor } from '../lists/pager.js';
import { link, list, nodesOf, paragraph, styled } from '../nodes.js';
import { definePlugin } from '../plugin.js';

function highlighted({ text: whole, highlights }: Snippet): Node[] {
  let done = 0;
  const nodes = highlights.flatMap(([start, end]) => {
    const before = whole.slice(done, start);
    done = end;
    return [text(before), element('mark', {}, [text(whole.slice(start, end))])];
  });
  return [...nodes, text(whole.slice(done))];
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
    const paging = pagingFor(args.limit, wiki);
    const { total, hits, suggestion } = await wiki.search(s, paging);
    const items = hits.map(({ page, snippet }) => [wiki.link(page), styled('p', 'snippet', ...highlighted(snippet))]);
    const retry =
      suggestion &&
      link(wiki.addressWith({ s: suggestion, q: suggestion }), t('Did you mean “{query}”?', { query: suggestion }));
    return nodesOf([
      wiki.incomplete && styled('p', 'notice', t('The index is still being built, so this may be incomplete.')),
      !args.noheader && styled('p', 'quiet', t('{count} pages match “{query}”.', { count: total, query: s })),
      retry && paragraph(retry),
      total > 0 && styled('div', 'results', list(items)),
      ...pager(paging, { total }, wiki),
    ]);
  },
});
