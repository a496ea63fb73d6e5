import { definePlugin } from '../plugin.js';

export const AllPages = definePlugin({
  name: 'AllPages',
  description: 'Lists every page.',
  args: {},
  list: {},
  run: (_args, wiki) => ({ pages: wiki.pages(), ranked: true }),
});
