import { definePlugin } from '../plugin.js';

export const BackLinks = definePlugin({
  name: 'BackLinks',
  description: 'Lists the pages that link to a page, embed it or use it as a template.',
  args: { page: { type: 'page', description: 'The page that they link to' } },
  list: {},
  run: ({ page: name }, wiki) => ({
    pages: wiki.backlinks(name),
    caption: (count) => wiki.t('{count} pages link to “{name}”.', { count, name }),
  }),
});
