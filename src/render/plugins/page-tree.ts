import type { Node } from '../../markup/tree.js';
import { link, list } from '../nodes.js';
import { definePlugin } from '../plugin.js';

const MAX_ENTRIES = 1000;

export const PageTree = definePlugin({
  name: 'PageTree',
  description: 'Lists what is under a page in the page tree, in the tree’s order.',
  args: {
    page: { type: 'text', description: 'The page or folder; by default the page with the call' },
    depth: { type: 'number', description: 'How many levels down', default: 1 },
  },
  run({ page, depth }, wiki) {
    let remaining = MAX_ENTRIES;
    function listUnder(parent: string, levels: number): Node[] {
      const entries = levels > 0 ? wiki.childrenInTree(parent, remaining) : [];
      remaining -= entries.length;
      const items = entries.map(({ name, title }) => [
        link(wiki.urls.page(name), title),
        ...listUnder(name, levels - 1),
      ]);
      return items.length > 0 ? [list(items)] : [];
    }
    return listUnder(page || wiki.hostPage, depth);
  },
});
