import { anchorFor } from '../../headings.js';
import { type Image, type Link, text, type WikiLink } from '../../tree.js';
import { isExternal, percentDecode } from '../../urls.js';
import { textOf } from '../../walk.js';
import type { Handlers, WriterState } from '../dialect.js';
import { escapeLiteral, escapeText } from './escape.js';

const AUTOLINK = /^[a-z][a-z\d+.-]{1,31}:[^\s<>\p{Cc}]*$/iu;
const MAIL_ADDRESS = /^[\w.+-]+@[a-z\d]+(?:[.-][a-z\d]+)*$/i;
const INNERMOST_PARENTHESES = /\([^()]*\)/g;

/** Returns what goes between a link's parentheses. */
export function formatDestination(url: string, title?: string): string {
  const isBalanced = !/[()]/.test(url.replace(INNERMOST_PARENTHESES, ''));
  const needsAngles = /[\s\p{Cc}]|^</u.test(url) || (url === '' && title);
  const address = needsAngles ? `<${escapeLiteral(url, '<>')}>` : escapeLiteral(url, isBalanced ? '' : '()');
  return title ? `${address} "${escapeLiteral(title, '"')}"` : address;
}

/** Returns `[[target|label]]`, or `undefined` if double brackets cannot hold them. */
export const formatWikiLink = (target: string, label: string): string | undefined =>
  /[[\]|\n]/.test(target) || /[[\]]/.test(label) || target.length + label.length >= 1000
    ? undefined
    : `[[${target}${label && `|${label}`}]]`;

function link(node: Link, out: WriterState): string {
  const { url, title, children } = node;
  const label = !title && children.length === 1 && children[0]?.type === 'text' ? children[0].value : '';
  if ((label === url && AUTOLINK.test(url)) || (url === `mailto:${label}` && MAIL_ADDRESS.test(label)))
    return `<${label}>`;
  return `[${out.renderInline(node, '[')}](${formatDestination(url, title)})`;
}

/** Converts a page name to the URL of an ordinary link. */
function toLinkUrl(target: string): string {
  if (isExternal(target)) return target;
  if (target.startsWith('#')) return `#${anchorFor(target.slice(1))}`;
  return target.replace(/[%:? ]/g, encodeURIComponent);
}

/** The label in double brackets is plain text, so a link with a richer one is written as an ordinary link. */
function wikiLink(node: WikiLink, out: WriterState): string {
  const { target, embed, children } = node;
  const label = children.map(textOf).join('').replace(/\s+/g, ' ').trim();
  const written = formatWikiLink(target, label === target ? '' : label);
  if (written && embed) return `!${written}`;
  const isPlain = children.every((child) => child.type === 'text');
  // Only double brackets resolve a prefix through the interwiki map.
  if (written && (isPlain || (target.includes(':') && !isExternal(target)))) {
    if (!isPlain) out.reportLoss('styles in the label of that link');
    return written;
  }
  if (embed) out.reportLoss('an embed of that name');
  return link({ type: 'link', url: toLinkUrl(target), children: children.length > 0 ? children : [text(target)] }, out);
}

/** Only an embed can set a size or alignment, and only for the wiki's own images. Otherwise returns `undefined`. */
function formatImageEmbed({ url, alt, title, width, height, align }: Image): string | undefined {
  if (title || isExternal(url) || url.startsWith('data:') || alt.includes('|')) return undefined;
  const options = Object.entries({ alt, width, height, align }).filter(([, value]) => value);
  const written = formatWikiLink(percentDecode(url), options.map((option) => option.join('=')).join('|'));
  return written && `!${written}`;
}

function image(node: Image, out: WriterState): string {
  const alt = escapeText(node.alt.replaceAll('\n', ' '), { ancestors: ['image'], before: '[', next: undefined });
  const plain = `![${alt}](${formatDestination(node.url, node.title)})`;
  if (!node.width && !node.height && !node.align) return plain;
  return formatImageEmbed(node) ?? out.renderFallback(node, 'the size or place of that picture', () => plain);
}

export const MARKDOWN_LINK_HANDLERS: Handlers = { link, wikiLink, image };
