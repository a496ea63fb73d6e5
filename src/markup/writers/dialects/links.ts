/** Links and pictures in markups that have little room for them. */
import { isPicture } from '../../readers/inline-rules.js';
import type { Image, Link, Node, WikiLink } from '../../tree.js';
import { isExternal } from '../../urls.js';
import { textOf } from '../../walk.js';
import type { Handlers } from '../dialect.js';
import type { MarkupWriter } from '../markup-writer.js';
import { endsBlock } from './escaping.js';

const ENDS_A_LABEL = /[[\]{}|]/;
const WHOLE_WHEN_BARE = /^https?:\/\/[\w./?=&%#:+~-]*[\w/]$/;
const STYLES: Node['type'][] = ['strong', 'emphasis', 'delete', 'underline', 'superscript', 'subscript'];

/** Encodes what would end an address early. */
export const address = (url: string): string => url.replace(/[\s"[\]{}|<>]/g, encodeURIComponent);

/** `target|label`, or the target alone. */
export const labelled = (target: string, separator: string, label: string): string =>
  label ? target + separator + label : target;

/** ` a="b"` for each attribute that has a value. Nothing if a value would end the tag. */
export function attributes(values: Record<string, string | undefined>): string | undefined {
  const given = Object.entries(values).filter(([, value]) => value);
  if (given.some(([, value = '']) => /["{}|\n]/.test(value))) return undefined;
  return given.map(([key, value]) => ` ${key}="${value}"`).join('');
}

/** For markups that show the address of a picture as the picture. */
export const bareImage = ({ url }: Image): string | undefined =>
  /^https?:/.test(url) && isPicture(url) ? address(url) : undefined;

/** "Nile river#Delta" as `NileRiver`, for wikis whose names are only letters and digits. */
export const joinedName = (target: string): string =>
  target.replace(/#.*/s, '').replace(/[^\p{L}\p{N}]+(\p{L}?)/gu, (_gap, letter: string) => letter.toUpperCase());

export const isJoinedName = (target: string): boolean => /^[\p{L}\p{N}]+$/u.test(target);

const isBlankBefore = (out: MarkupWriter): boolean => !/\S$/.test(out.before);
const isBlankAfter = (out: MarkupWriter): boolean =>
  endsBlock(out) || (out.next?.type === 'text' && /^\s/.test(out.next.value));

/** Sets a picture that is written as its address apart from its neighbours. */
export function spacedImage(image: Image, out: MarkupWriter): string {
  const [left, right] = [isBlankBefore(out) ? '' : ' ', isBlankAfter(out) ? '' : ' '];
  return left + out.usual(image) + right;
}

const isWords = (node: Node): boolean =>
  node.type === 'text' ||
  node.type === 'inlineCode' ||
  (STYLES.includes(node.type) && 'children' in node && node.children.every(isWords));

const wordsOf = ({ children }: Link | WikiLink): string => children.map(textOf).join('').replaceAll('\n', ' ').trim();

/** A label that cannot stand inside the link is written before it. */
function plainLink(node: Link | WikiLink, out: MarkupWriter, write: (label: string) => string): string {
  const label = wordsOf(node);
  if (node.children.every(isWords) && !ENDS_A_LABEL.test(label)) {
    if (node.children.some((child) => child.type !== 'text')) out.lose('styles in the label of a link');
    return write(label);
  }
  out.lose('that label of a link');
  return `${out.inline(node)} (${write('')})`;
}

/** For markups that show a label as it is typed, with no styles and no escapes. `spell` gives a page's name there. */
export const plainLabels = (spell = (target: string): string => target): Handlers => ({
  link(node, out) {
    const { url, title } = node;
    if (!isExternal(url) || out.dialect.link(url, '') === undefined) return undefined;
    if (title) out.lose('the title of a link');
    const canBeBare = WHOLE_WHEN_BARE.test(url) && !isPicture(url) && isBlankBefore(out) && isBlankAfter(out);
    if (canBeBare && wordsOf(node) === url) return url;
    return plainLink(node, out, (label) => out.dialect.link(url, label === url ? '' : label) ?? '');
  },
  wikiLink(node, out) {
    const { target, embed } = node;
    const name = spell(target);
    if (embed || out.dialect.wikiLink(name, '') === undefined) return undefined;
    if (name !== target) out.lose(`the page name “${target}”, which becomes “${name}”`);
    const shown = ENDS_A_LABEL.test(target) ? name : target;
    return plainLink(
      node,
      out,
      (label) => out.dialect.wikiLink(name, (label || shown) === name ? '' : label || shown) ?? '',
    );
  },
});
