import { createRequire } from 'node:module';
import { visit } from '../../../walk.js';
import type { SyntaxExtension } from './extension.js';

const load = createRequire(import.meta.url);
/** No letter or digit may touch the colons, so that `10:100:5` and `a:b:c` stay text. */
const SHORTCODE = /(?<![\p{L}\p{N}]):([a-z\d_+-]{1,60}):(?![\p{L}\p{N}])/gu;

/** Returns the emoji that GitHub has under a name, or `undefined` if there is none. */
export function findEmoji(name: string): string | undefined {
  const { nameToEmoji } = load('gemoji') as typeof import('gemoji');
  return Object.hasOwn(nameToEmoji, name) ? nameToEmoji[name] : undefined;
}

/** `:tada:`, as on GitHub. */
export const emoji: SyntaxExtension = {
  transform(root, source) {
    if (source.search(SHORTCODE) < 0) return;
    visit(root, (node) => {
      if (node.type === 'text')
        node.value = node.value.replace(SHORTCODE, (written, name) => findEmoji(name) ?? written);
    });
  },
};
