import { noSuchPage } from '../../wiki/read/view.js';
import { styled } from '../nodes.js';
import { type Arguments, definePlugin } from '../plugin.js';

/** The arguments that choose a part of a page. */
export const PART_ARGUMENTS = {
  rev: { type: 'text', description: 'The revision, by its number' },
  section: { type: 'text', description: 'Only the section under this heading' },
  sectionhead: { type: 'boolean', description: 'Show that heading too' },
} as const satisfies Arguments;

export const IncludePage = definePlugin({
  name: 'IncludePage',
  description: 'Shows another page, or one of its sections, in place.',
  args: {
    page: { type: 'text', description: 'The page', required: true },
    ...PART_ARGUMENTS,
    quiet: { type: 'boolean', description: 'Leave out the frame and the link to the page' },
  },
  async run({ page: name, rev, section, sectionhead, quiet }, wiki) {
    const page = wiki.page(name);
    if (!page) throw noSuchPage(name);
    const nodes = await wiki.include(page, { version: rev, section, sectionHead: sectionhead });
    return quiet ? nodes : [styled('div', 'included', styled('p', 'included-from', wiki.link(page)), ...nodes)];
  },
});
