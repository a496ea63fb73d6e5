import type { Node } from '../../markup/tree.js';
import { compareText } from '../../pages/names.js';
import { noSuchPage } from '../../wiki/read/view.js';
import { list, styled, toNodes } from '../nodes.js';
import { definePlugin, type Page } from '../plugin.js';

const MAX_PAGES = 1000;

export const SiteMap = definePlugin({
  name: 'SiteMap',
  description: 'Shows the pages that can be reached from a page by following links, as a tree.',
  args: {
    page: { type: 'page', description: 'Where to start' },
    reclimit: { type: 'number', description: 'How many links deep', default: 4 },
    direction: {
      type: 'text',
      description: 'Follow links or backlinks',
      default: 'forward',
      choices: ['forward', 'back'],
    },
    exclude: { type: 'pages', description: 'Not these pages' },
  },
  run({ page: name, reclimit, direction, exclude }, wiki) {
    const start = wiki.page(name);
    if (!start) throw noSuchPage(name);
    // Breadth first, so that each page appears once, at the least depth.
    const branches = new Map<Page, { depth: number; children: Page[] }>([[start, { depth: 0, children: [] }]]);
    for (const [page, { depth, children }] of branches) {
      if (depth >= Math.min(reclimit, 20) || branches.size >= MAX_PAGES) break;
      const neighbours = direction === 'back' ? wiki.backlinks(page.name) : wiki.linksFrom(page);
      for (const next of neighbours.sort((a, b) => compareText(a.name, b.name))) {
        if (branches.has(next) || exclude?.(next.name) || branches.size >= MAX_PAGES) continue;
        children.push(next);
        branches.set(next, { depth: depth + 1, children: [] });
      }
    }
    const renderTree = (pages: Page[] = []): Node | undefined =>
      pages.length > 0
        ? list(pages.map((page) => [wiki.link(page), renderTree(branches.get(page)?.children)]))
        : undefined;
    return toNodes([
      renderTree([start]),
      branches.size >= MAX_PAGES &&
        styled('p', 'quiet', wiki.t('Only the first {count} are shown.', { count: MAX_PAGES })),
    ]);
  },
});
