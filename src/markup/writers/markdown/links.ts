import { anchorFor } from '../../headings.js';
import { type Image, type Link, text, type WikiLink } from '../../tree.js';
import { isExternal, percentDecode } from '../../urls.js';
import { textOf } from '../../walk.js';
import type { Handlers } from '../dialect.js';
import type { MarkupWriter } from '../markup-writer.js';
import { escapeLiteral, escapeText } from './escape.js';

const AUTOLINK = /^[a-z][a-z\d+.-]{1,31}:[^\s<>\p{Cc}]*$/iu;
const MAIL_ADDRESS = /^[\w.+-]+@[a-z\d]+(?:[.-][a-z\d]+)*$/i;
const INNERMOST_BRACKETS = /\([^()]*\)/g;

export function destination(url: string, title?: string): string {
  const isBalanced = !/[()]/.test(url.replace(INNERMOST_BRACKETS, ''));
  const needsAngles = /[\s\p{Cc}]|^</u.test(url) || (url === '' && title);
  const address = needsAngles ? `<${escapeLiteral(url, '<>')}>` : escapeLiteral(url, isBalanced ? '' : '()');
  return title ? `${address} "${escapeLiteral(title, '"')}"` : address;
}

export const wikiBrackets = (target: string, label: string): string | undefined =>
  /[[\]|\n]/.test(target) || /[[\]]/.test(label) || target.length + label.length >= 1000
    ? undefined
    : `[[${target}${label && `|${label}`}]]`;

function link(node: Link, out: MarkupWriter): string {
  const { url, title, children } = node;
  const shown = !title && children.length === 1 && children[0]?.type === 'text' ? children[0].value : '';
  if ((shown === url && AUTOLINK.test(url)) || (url === `mailto:${shown}` && MAIL_ADDRESS.test(shown)))
    return `<${shown}>`;
  return `[${out.inline(node, '[')}](${destination(url, title)})`;
}

/** A page's name as the address of an ordinary link. */
function addressOf(target: string): string {
  if (isExternal(target)) return target;
  if (target.startsWith('#')) return `#${anchorFor(target.slice(1))}`;
  return target.replace(/[%:? ]/g, encodeURIComponent);
}

/** The label in double brackets is plain text, so a link with a richer one is written as an ordinary link. */
function wikiLink(node: WikiLink, out: MarkupWriter): string {
  const { target, embed, children } = node;
  const label = children.map(textOf).join('').replace(/\s+/g, ' ').trim();
  const written = wikiBrackets(target, label === target ? '' : label);
  if (written && embed) return `!${written}`;
  const isPlain = children.every((child) => child.type === 'text');
  // Only double brackets look a prefix up in the interwiki map.
  if (written && (isPlain || (target.includes(':') && !isExternal(target)))) {
    if (!isPlain) out.lose('styles in the label of that link');
    return written;
  }
  if (embed) out.lose('an embed of that name');
  return link({ type: 'link', url: addressOf(target), children: children.length > 0 ? children : [text(target)] }, out);
}

/** Only an embed can give a picture a size or a side, and only a picture of the wiki's own. */
function embedded({ url, alt, title, width, height, align }: Image): string | undefined {
  if (title || isExternal(url) || url.startsWith('data:') || alt.includes('|')) return undefined;
  const options = Object.entries({ alt, width, height, align }).filter(([, value]) => value);
  const written = wikiBrackets(percentDecode(url), options.map((option) => option.join('=')).join('|'));
  return written && `!${written}`;
}

function image(node: Image, out: MarkupWriter): string {
  const alt = escapeText(node.alt.replaceAll('\n', ' '), { within: ['image'], before: '[', next: undefined });
  const plain = `![${alt}](${destination(node.url, node.title)})`;
  if (!node.width && !node.height && !node.align) return plain;
  return embedded(node) ?? out.fallBack(node, 'the size or place of that picture', () => plain);
}

export const LINKS: Handlers = { link, wikiLink, image };
