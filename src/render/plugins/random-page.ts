import { definePlugin, type Page } from '../plugin.js';

export const RandomPage = definePlugin({
  name: 'RandomPage',
  description: 'Lists pages picked at random, or goes to one.',
  args: {
    numpages: { type: 'number', description: 'How many', default: 1 },
    redirect: { type: 'boolean', description: 'Go straight to the page' },
  },
  list: { noheader: true },
  run({ numpages, redirect, pages: only, exclude }, wiki) {
    const pool = wiki
      .pages()
      .filter(({ name }) => name !== wiki.hostPage && (only?.(name) ?? true) && !exclude?.(name));
    const pages: Page[] = [];
    while (pool.length > 0 && pages.length < Math.min(numpages, 1000)) {
      pages.push(...pool.splice(Math.floor(wiki.random() * pool.length), 1));
    }
    if (redirect && pages[0]) wiki.redirect(pages[0].name);
    return { pages, ranked: true };
  },
});
