import xssModule from 'xss';
import type { Node, ParentNode } from './tree.js';
import { isSafeUrl } from './urls.js';
import { escapeHtml } from './writers/html.js';

// The package's typings describe its default export as the bare function, but it carries the helpers too.
const xss = xssModule as unknown as typeof import('xss');

const PLAIN_TAGS = `abbr b bdi bdo blockquote br caption center cite code dd del dfn div dl dt em figcaption figure
  h1 h2 h3 h4 h5 h6 hr i ins kbd li mark p pre q rp rt ruby s samp small span strike strong sub summary sup
  table tbody tfoot thead tr tt u ul var wbr`.split(/\s+/);
const GLOBAL_ATTRIBUTES = ['id', 'title', 'lang', 'dir', 'align'];
const CELL_ATTRIBUTES = ['colspan', 'rowspan', 'scope', 'valign', 'width'];
const TAG_ATTRIBUTES: Record<string, string[]> = {
  a: ['href', 'name'],
  img: ['src', 'alt', 'width', 'height'],
  details: ['open'],
  ol: ['start', 'reversed', 'type'],
  td: CELL_ATTRIBUTES,
  th: CELL_ATTRIBUTES,
  time: ['datetime'],
};
const ALLOW_LIST = Object.fromEntries(
  [...PLAIN_TAGS, ...Object.keys(TAG_ATTRIBUTES)].map((tag) => [
    tag,
    GLOBAL_ATTRIBUTES.concat(TAG_ATTRIBUTES[tag] ?? []),
  ]),
);
const VOID_TAGS = new Set(['br', 'hr', 'img', 'wbr']);
/** Excludes colons, so that an author's id cannot collide with the interface's ids, which all have one. */
const AUTHOR_ID = /^[\p{L}\p{N}_.-]+$/u;

/** Whether raw HTML may use a tag, given in lower case. */
export const isAllowedTag = (name: string): boolean => Object.hasOwn(ALLOW_LIST, name);

export type UrlMapper = (url: string, use: 'link' | 'image') => string;

/**
 * Makes a tree safe to write as HTML, in place. Raw HTML goes through an allow-list, where other tags become text,
 * and is balanced within its parent, so it cannot close the page around it. Unsafe links keep only their labels.
 */
export function sanitize(parent: ParentNode, mapUrl: UrlMapper = (url) => url): void {
  for (const node of parent.children) if ('children' in node) sanitize(node, mapUrl);
  sanitizeChildren(parent, mapUrl);
}

const needsSanitizing = (node: Node): boolean =>
  node.type === 'html' || ((node.type === 'link' || node.type === 'image') && !isSafeUrl(node.url, node.type));

/** The non-recursive step of `sanitize`, for a parent whose deeper descendants are already sanitised. */
export function sanitizeChildren(parent: ParentNode, mapUrl: UrlMapper): void {
  if (!parent.children.some(needsSanitizing)) return;
  const openTags: string[] = [];
  let block = false;
  parent.children = parent.children.flatMap((node): Node | Node[] => {
    if (node.type === 'link' && !isSafeUrl(node.url, 'link')) return node.children;
    if (node.type === 'image' && !isSafeUrl(node.url, 'image')) return { type: 'text', value: node.alt };
    if (node.type !== 'html') return node;
    block = node.block ?? false;
    return { ...node, value: filterHtml(node.value, openTags, mapUrl) };
  });
  if (openTags.length > 0) parent.children.push({ type: 'html', value: closingTags(openTags), block });
}

const closingTags = (tags: string[]): string => tags.reduceRight((html, tag) => `${html}</${tag}>`, '');

function filterHtml(html: string, openTags: string[], mapUrl: UrlMapper): string {
  return xss.filterXSS(html, {
    allowList: ALLOW_LIST,
    css: false,
    onTag(tag, _source, { isWhite, isClosing }) {
      if (!isWhite || VOID_TAGS.has(tag)) return undefined;
      if (!isClosing) return openTags.length < 100 ? void openTags.push(tag) : '';
      const index = openTags.lastIndexOf(tag);
      return index < 0 ? '' : closingTags(openTags.splice(index));
    },
    safeAttrValue(_tag, name, rawValue) {
      const value = xss.friendlyAttrValue(rawValue).replaceAll('&amp;', '&');
      if (name === 'id' || name === 'name') return AUTHOR_ID.test(value) ? value : '';
      if (name !== 'href' && name !== 'src') return escapeHtml(value);
      const use = name === 'src' ? 'image' : 'link';
      const url = mapUrl(value, use);
      return isSafeUrl(url, use) ? escapeHtml(url) : '';
    },
  });
}
