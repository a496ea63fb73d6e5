import { definePlugin } from '../plugin.js';

export const MostPopular = definePlugin({
  name: 'MostPopular',
  description: 'Lists pages by how often they have been viewed.',
  args: {},
  list: { info: 'hits', sortby: '-hits', limit: 20, noheader: true },
  run: (_args, wiki) => ({ pages: wiki.pages() }),
});
