import { definePlugin } from '../plugin.js';

export const ListSubpages = definePlugin({
  name: 'ListSubpages',
  description: 'Lists the pages under a page.',
  args: {
    basepage: { type: 'page', description: 'The page' },
    depth: { type: 'number', description: 'How many levels down; 0 is all' },
  },
  list: { noheader: true },
  run({ basepage, depth }, wiki) {
    const deepest = basepage.split('/').length + (depth || Number.POSITIVE_INFINITY);
    return { pages: wiki.subpages(basepage).filter((page) => page.name.split('/').length <= deepest), ranked: true };
  },
});
