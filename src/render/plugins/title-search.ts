import { globMatcher } from '../../pages/names.js';
import { definePlugin } from '../plugin.js';

export const TitleSearch = definePlugin({
  name: 'TitleSearch',
  description: 'Lists the pages whose name, title or alias has some words, or whose name fits a pattern.',
  args: { s: { type: 'text', description: 'The words, or a pattern such as Help/*' } },
  list: {},
  run({ s }, wiki) {
    const matches = globMatcher(s);
    return {
      pages: s.includes('*') ? wiki.pages().filter((page) => matches(page.name)) : wiki.titlesMatching(s),
      ranked: true,
      caption: (count) => s && wiki.t('{count} titles match “{query}”.', { count, query: s }),
    };
  },
});
