/** Links and images in markups whose syntax for them is limited. */
import { isImagePath } from '../../readers/inline-rules.js';
import type { Image, Link, Node, WikiLink } from '../../tree.js';
import { isExternal } from '../../urls.js';
import { textOf } from '../../walk.js';
import type { Handlers, WriterState } from '../dialect.js';
import { endsBlock } from './escaping.js';

const LABEL_TERMINATOR = /[[\]{}|]/;
const SAFE_BARE_URL = /^https?:\/\/[\w./?=&%#:+~-]*[\w/]$/;
const STYLES: Node['type'][] = ['strong', 'emphasis', 'delete', 'underline', 'superscript', 'subscript'];

/** Percent-encodes the characters that would end a URL early. */
export const encodeUrl = (url: string): string => url.replace(/[\s"[\]{}|<>]/g, encodeURIComponent);

/** Returns `target|label` with the given separator, or the target alone if the label is empty. */
export const joinLabel = (target: string, separator: string, label: string): string =>
  label ? target + separator + label : target;

/** Returns ` a="b"` for each attribute that has a value, or `undefined` if a value would end the tag. */
export function formatAttributes(values: Record<string, string | undefined>): string | undefined {
  const given = Object.entries(values).filter(([, value]) => value);
  if (given.some(([, value = '']) => /["{}|\n]/.test(value))) return undefined;
  return given.map(([key, value]) => ` ${key}="${value}"`).join('');
}

/** For markups that display an image's URL as the image. Returns `undefined` if the URL would not be recognised. */
export const imageAsBareUrl = ({ url }: Image): string | undefined =>
  /^https?:/.test(url) && isImagePath(url) ? encodeUrl(url) : undefined;

/** Turns "Nile river#Delta" into `NileRiver`, for wikis whose page names are only letters and digits. */
export const toCamelCaseName = (target: string): string =>
  target.replace(/#.*/s, '').replace(/[^\p{L}\p{N}]+(\p{L}?)/gu, (_gap, letter: string) => letter.toUpperCase());

export const isAlphanumericName = (target: string): boolean => /^[\p{L}\p{N}]+$/u.test(target);

const hasSpaceBefore = (out: WriterState): boolean => !/\S$/.test(out.before);
const hasSpaceAfter = (out: WriterState): boolean =>
  endsBlock(out) || (out.next?.type === 'text' && /^\s/.test(out.next.value));

/** Writes an image as a bare URL, with spaces added to separate it from its neighbours. */
export function renderSpacedImage(image: Image, out: WriterState): string {
  const [left, right] = [hasSpaceBefore(out) ? '' : ' ', hasSpaceAfter(out) ? '' : ' '];
  return left + out.renderDefault(image) + right;
}

const isStyledText = (node: Node): boolean =>
  node.type === 'text' ||
  node.type === 'inlineCode' ||
  (STYLES.includes(node.type) && 'children' in node && node.children.every(isStyledText));

const labelTextOf = ({ children }: Link | WikiLink): string =>
  children.map(textOf).join('').replaceAll('\n', ' ').trim();

/** A label that cannot go inside the link is written before it. */
function renderPlainLink(node: Link | WikiLink, out: WriterState, write: (label: string) => string): string {
  const label = labelTextOf(node);
  if (node.children.every(isStyledText) && !LABEL_TERMINATOR.test(label)) {
    if (node.children.some((child) => child.type !== 'text')) out.reportLoss('styles in the label of a link');
    return write(label);
  }
  out.reportLoss('that label of a link');
  return `${out.renderInline(node)} (${write('')})`;
}

/** For markups whose link labels are literal, without styles or escapes. `toPageName` converts the target. */
export const plainLabelHandlers = (toPageName = (target: string): string => target): Handlers => ({
  link(node, out) {
    const { url, title } = node;
    if (!isExternal(url) || out.dialect.link(url, '') === undefined) return undefined;
    if (title) out.reportLoss('the title of a link');
    const canBeBare = SAFE_BARE_URL.test(url) && !isImagePath(url) && hasSpaceBefore(out) && hasSpaceAfter(out);
    if (canBeBare && labelTextOf(node) === url) return url;
    return renderPlainLink(node, out, (label) => out.dialect.link(url, label === url ? '' : label) ?? '');
  },
  wikiLink(node, out) {
    const { target, embed } = node;
    const name = toPageName(target);
    if (embed || out.dialect.wikiLink(name, '') === undefined) return undefined;
    if (name !== target) out.reportLoss(`the page name “${target}”, which becomes “${name}”`);
    const defaultLabel = LABEL_TERMINATOR.test(target) ? name : target;
    return renderPlainLink(
      node,
      out,
      (label) => out.dialect.wikiLink(name, (label || defaultLabel) === name ? '' : label || defaultLabel) ?? '',
    );
  },
});
