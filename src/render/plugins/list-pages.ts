import { Refusal } from '../../pages/refusal.js';
import { foldWord } from '../../pages/words.js';
import { metaValue } from '../lists/columns.js';
import { definePlugin, type Page } from '../plugin.js';

export const ListPages = definePlugin({
  name: 'ListPages',
  description: 'Lists pages by their tags or by a value in their front matter.',
  args: {
    tag: { type: 'text', description: 'Tags that they all have, separated by commas' },
    key: { type: 'text', description: 'A key that their front matter has' },
    value: { type: 'text', description: 'The value of that key, or one of its values' },
  },
  list: {},
  run({ tag, key, value }, wiki) {
    if (value && !key) throw new Refusal('invalid', 'It needs the argument “{name}”.', { name: 'key' });
    const [first, ...others] = tag
      .split(',')
      .map((one) => foldWord(one.trim()))
      .filter(Boolean);
    const hasValue = (page: Page): boolean => {
      const actual = metaValue(page, key);
      return (
        actual !== undefined &&
        (!value || [String(actual), ...String(actual).split(', ')].map(foldWord).includes(foldWord(value)))
      );
    };
    const matches = (page: Page): boolean =>
      others.every((other) => page.meta.tags?.map(foldWord).includes(other)) && (!key || hasValue(page));
    return { pages: (first ? wiki.tagged(first) : wiki.pages()).filter(matches) };
  },
});
