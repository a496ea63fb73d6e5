import type { Node } from '../../markup/tree.js';
import { compareText } from '../../pages/names.js';
import { joinContent, paragraph, styled } from '../nodes.js';
import { definePlugin, type Page } from '../plugin.js';

/** Scoring a page means finding its backlinks, so only this many neighbours are scored. */
const MAX_NEIGHBOURS = 300;

export const RelatedPages = definePlugin({
  name: 'RelatedPages',
  description:
    'Shows a page’s best incoming and outgoing links, scored by their own backlinks, and its most viewed neighbours.',
  args: {
    page: { type: 'page', description: 'The page' },
    limit: { type: 'number', description: 'How many of each kind', default: 5 },
  },
  run({ page: name, limit }, wiki) {
    const { t } = wiki;
    const page = wiki.page(name);
    const [incoming, outgoing] = [wiki.backlinks(name), page ? wiki.linksFrom(page) : []];
    const popularity = (neighbour: Page): number => wiki.backlinks(neighbour.name).length;
    const renderBest = (title: string, pages: Page[], score: (page: Page) => number): Node => {
      const best = pages
        .map((neighbour) => ({ neighbour, points: score(neighbour) }))
        .sort((a, b) => b.points - a.points || compareText(a.neighbour.name, b.neighbour.name))
        .slice(0, limit);
      const links = best.map(({ neighbour, points }) => styled('span', 'scored', wiki.link(neighbour), ` (${points})`));
      return paragraph(
        { type: 'strong', children: [{ type: 'text', value: title }] },
        ' ',
        ...(links.length > 0 ? joinContent(links, ', ') : ['–']),
      );
    };
    return [
      renderBest(t('Best incoming links:'), incoming.slice(0, MAX_NEIGHBOURS), popularity),
      renderBest(t('Best outgoing links:'), outgoing.slice(0, MAX_NEIGHBOURS), popularity),
      renderBest(t('Most viewed neighbours:'), [...new Set([...incoming, ...outgoing])], wiki.hits()),
    ];
  },
});
