import { Refusal } from '../../pages/refusal.js';
import { link, paragraph } from '../nodes.js';
import { definePlugin } from '../plugin.js';

export const RedirectTo = definePlugin({
  name: 'RedirectTo',
  description: 'Sends the reader on to another page. An outside address is only linked.',
  args: {
    page: { type: 'text', description: 'The page' },
    href: { type: 'text', description: 'An outside address' },
  },
  run({ page, href }, wiki) {
    if (page) wiki.redirect(page);
    if (!page && !href) throw new Refusal('invalid', 'It needs the argument “{name}”.', { name: 'page' });
    return [paragraph('→ ', page ? { type: 'wikiLink', target: page, children: [] } : link(href, href))];
  },
});
