import { forEachYielding } from '../../runtime/pacing.js';
import { definePlugin, type Page } from '../plugin.js';

export const OrphanedPages = definePlugin({
  name: 'OrphanedPages',
  description: 'Lists the pages that no other page links to.',
  args: {},
  list: {},
  async run(_args, wiki) {
    const linked = new Set<Page>();
    await forEachYielding(wiki.pages(), (page) => {
      for (const target of wiki.linksFrom(page)) linked.add(target);
    });
    return { pages: wiki.pages().filter((page) => !linked.has(page)), ranked: true };
  },
});
