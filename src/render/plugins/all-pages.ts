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
      show({ name, meta: { title = name } }) {
        const children = nodesOf([name, title !== name && styled('span', 'quiet', ` ${title}`)]);
        return [{ type: 'link', url: wiki.urls.page(name), children }];
      },
    };
    return { pages: wiki.pages(), ranked: true, columns: { pagename } };
  },
});
