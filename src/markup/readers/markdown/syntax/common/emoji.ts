import { createRequire } from 'node:module';
import { matchAt } from '../../../calls.js';
import { patternRule, pushText } from '../../rules/inline-rule.js';
import type { SyntaxExtension } from '../extension.js';

const load = createRequire(import.meta.url);
/** No letter or digit may touch the colons, so that `10:100:5` and `a:b:c` stay text. */
const SHORTCODE = /(?<![\p{L}\p{N}]):([a-z\d_+-]{1,60}):(?![\p{L}\p{N}])/uy;

/** Returns the emoji that GitHub has under a name, or `undefined` if there is none. */
export function findEmoji(name: string): string | undefined {
  const { nameToEmoji } = load('gemoji') as typeof import('gemoji');
  return Object.hasOwn(nameToEmoji, name) ? nameToEmoji[name] : undefined;
}

/** Whether the shortcode of an emoji starts at `offset`. */
export function startsEmoji(source: string, offset: number): boolean {
  const name = matchAt(SHORTCODE, source, offset)?.[1];
  return name !== undefined && findEmoji(name) !== undefined;
}

/** `:tada:`, as on GitHub. */
export const emoji: SyntaxExtension = {
  addRules(parser) {
    const rule = patternRule(':', SHORTCODE, ([, name = ''], state) => {
      const found = findEmoji(name);
      return found !== undefined && pushText(state, found);
    });
    parser.inline.ruler.push('emoji', rule);
  },
};
