import { foldName } from '../../pages/names.js';
import { forEachYielding } from '../../runtime/pacing.js';
import { joinContent, toNodes } from '../nodes.js';
import { type Column, definePlugin, type Page } from '../plugin.js';

const MAX_SOURCES_SHOWN = 5;

export const WantedPages = definePlugin({
  name: 'WantedPages',
  description: 'Lists the pages that are linked to and do not exist. Its own columns are “count” and “links”.',
  args: { page: { type: 'text', description: 'Only those that this page links to' } },
  list: { info: 'count,links', sortby: '-count' },
  async run({ page: name }, wiki) {
    const wanted = new Map<string, Page & { sources: Page[] }>();
    const only = name ? wiki.page(name) : undefined;
    await forEachYielding(name ? (only ? [only] : []) : wiki.pages(), (source) => {
      for (const missing of wiki.missingFrom(source)) {
        const page = wanted.get(foldName(missing)) ?? { name: missing, path: '', size: 0, meta: {}, sources: [] };
        page.sources.push(source);
        wanted.set(foldName(missing), page);
      }
    });
    const sourcesOf = (page: Page): Page[] => wanted.get(foldName(page.name))?.sources ?? [];
    const count: Column = { label: wiki.t('Links'), value: (page) => sourcesOf(page).length };
    const links: Column = {
      ...count,
      label: wiki.t('Linked from'),
      show(page) {
        const sources = sourcesOf(page);
        return toNodes(
          joinContent(
            [
              ...sources.slice(0, MAX_SOURCES_SHOWN).map((source) => wiki.link(source)),
              sources.length > MAX_SOURCES_SHOWN && '…',
            ],
            ', ',
          ),
        );
      },
    };
    return { pages: [...wanted.values()], columns: { count, links } };
  },
});
