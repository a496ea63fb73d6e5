import { nodesOf, styled } from '../nodes.js';
import { type Column, definePlugin } from '../plugin.js';

export const AllPages = definePlugin({
  name: 'AllPages',
  description: 'Lists every page.',
  args: {},
  list: {},
  run(_args, wiki) {
    // The list is in the order of names, which titles in their place would hide.
    const pagename: Column = {
      label: wiki.t('Page'),
      value: ({ name }) => name,
      show(page) {
        const { title = page.name } = page.meta;
        return nodesOf([wiki.link(page, page.name), title !== page.name && styled('span', 'quiet', ` ${title}`)]);
      },
    };
    return { pages: wiki.pages(), ranked: true, columns: { pagename } };
  },
});
