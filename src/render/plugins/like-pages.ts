import { foldName } from '../../pages/names.js';
import { definePlugin } from '../plugin.js';

export const LikePages = definePlugin({
  name: 'LikePages',
  description: 'Lists the pages whose names are like a name, or start or end in some way.',
  args: {
    page: { type: 'page', description: 'The name that they are like' },
    prefix: { type: 'text', description: 'How their names start' },
    suffix: { type: 'text', description: 'How their names end' },
  },
  list: {},
  run({ page: name, prefix, suffix }, wiki) {
    if (prefix || suffix) {
      const matches = (folded: string): boolean =>
        folded.startsWith(foldName(prefix)) && folded.endsWith(foldName(suffix));
      return { pages: wiki.pages().filter((page) => matches(foldName(page.name))), ranked: true };
    }
    return {
      pages: wiki.similarTo(name, 200).filter((page) => foldName(page.name) !== foldName(name)),
      ranked: true,
      caption: (count) => wiki.t('{count} pages have a name like “{name}”.', { count, name }),
    };
  },
});
