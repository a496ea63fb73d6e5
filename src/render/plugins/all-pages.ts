import { styled, toNodes } from '../nodes.js';
import { type Column, definePlugin } from '../plugin.js';

export const AllPages = definePlugin({
  name: 'AllPages',
  description: 'Lists every page.',
  args: {},
  list: {},
  run(_args, wiki) {
    // The list is sorted by name, so showing only titles would make it look unsorted.
    const pagename: Column = {
      label: wiki.t('Page'),
      value: ({ name }) => name,
      show({ name, meta: { title = name } }) {
        const children = toNodes([name, title !== name && styled('span', 'quiet', ` ${title}`)]);
        return [{ type: 'link', url: wiki.urls.page(name), children }];
      },
    };
    return { pages: wiki.pages(), ranked: true, columns: { pagename } };
  },
});
