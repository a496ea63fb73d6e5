import { joinContent, link, styled } from '../nodes.js';
import { definePlugin } from '../plugin.js';

const SIZE_COUNT = 4;

export const TagCloud = definePlugin({
  name: 'TagCloud',
  description: 'Shows the tags, the much used ones larger.',
  args: { limit: { type: 'number', description: 'How many of the most used', default: 100 } },
  run({ limit }, wiki) {
    const all = wiki.tags();
    const shown = new Set(all.toSorted((a, b) => b.pages.length - a.pages.length).slice(0, limit));
    const maxCount = [...shown][0]?.pages.length ?? 1;
    const links = all
      .filter((entry) => shown.has(entry))
      .map(({ tag, pages }) => {
        const size = Math.round((SIZE_COUNT - 1) * (Math.log(pages.length) / Math.log(maxCount) || 0));
        return link(wiki.urls.tag(tag), tag, `size-${size}`);
      });
    return [
      links.length > 0
        ? styled('p', 'tag-cloud', ...joinContent(links, ' '))
        : styled('p', 'quiet', wiki.t('No page has a tag yet.')),
    ];
  },
});
