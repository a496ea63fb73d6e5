import { noSuchPage } from '../../wiki/read/view.js';
import { styled } from '../nodes.js';
import { outlinePlaceholder, renderOutline } from '../outline.js';
import { definePlugin } from '../plugin.js';

export const CreateToc = definePlugin({
  name: 'CreateToc',
  description: 'Shows a table of contents.',
  args: {
    pagename: { type: 'page', description: 'The page whose headings to show' },
    headers: { type: 'text', description: 'The levels to show, such as 1,2', default: '1,2,3,4,5' },
    with_counter: { type: 'boolean', description: 'Number the entries' },
  },
  async run({ pagename, headers, with_counter: numbered }, wiki) {
    const levels = Math.max(1, ...(headers.match(/\d/g) ?? []).map(Number));
    if (pagename === wiki.hostPage) return [outlinePlaceholder(levels, numbered)];
    const page = wiki.page(pagename);
    if (!page && pagename !== wiki.viewedPage) throw noSuchPage(pagename);
    const entries = (page ? await wiki.outline(page) : []).filter(({ depth }) => depth < 2 + levels);
    return entries.length > 0 ? [styled('div', 'toc', renderOutline(entries, wiki.urls.page(pagename), numbered))] : [];
  },
});
