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
const OWN_ATTRIBUTES: Record<string, string[]> = {
  a: ['href', 'name'],
  img: ['src', 'alt', 'width', 'height'],
  details: ['open'],
  ol: ['start', 'reversed', 'type'],
  td: CELL_ATTRIBUTES,
  th: CELL_ATTRIBUTES,
  time: ['datetime'],
};
const ALLOWED = Object.fromEntries(
  [...PLAIN_TAGS, ...Object.keys(OWN_ATTRIBUTES)].map((tag) => [
    tag,
    GLOBAL_ATTRIBUTES.concat(OWN_ATTRIBUTES[tag] ?? []),
  ]),
);
const VOID_TAGS = new Set(['br', 'hr', 'img', 'wbr']);
/** Without a colon, an author's id cannot take the place of one of the interface's, which all have one. */
const AUTHOR_ID = /^[\p{L}\p{N}_.-]+$/u;

export type UrlMapper = (url: string, use: 'link' | 'image') => string;

/**
 * Makes a tree safe to write as HTML, in place. Raw HTML goes through an allow-list, where other tags become text,
 * and is balanced within its parent, so it cannot close the page around it. Unsafe links keep only their labels.
 */
export function sanitize(parent: ParentNode, mapUrl: UrlMapper = (url) => url): void {
  for (const node of parent.children) if ('children' in node) sanitize(node, mapUrl);
  sanitizeChildren(parent, mapUrl);
}

const needsLook = (node: Node): boolean =>
  node.type === 'html' || ((node.type === 'link' || node.type === 'image') && !isSafeUrl(node.url, node.type));

/** One level of `sanitize`, for a parent whose children have each been through that. */
export function sanitizeChildren(parent: ParentNode, mapUrl: UrlMapper): void {
  if (!parent.children.some(needsLook)) return;
  const open: string[] = [];
  let block = false;
  parent.children = parent.children.flatMap((node): Node | Node[] => {
    if (node.type === 'link' && !isSafeUrl(node.url, 'link')) return node.children;
    if (node.type === 'image' && !isSafeUrl(node.url, 'image')) return { type: 'text', value: node.alt };
    if (node.type !== 'html') return node;
    block = node.block ?? false;
    return { ...node, value: filter(node.value, open, mapUrl) };
  });
  if (open.length > 0) parent.children.push({ type: 'html', value: closing(open), block });
}

const closing = (tags: string[]): string => tags.reduceRight((html, tag) => `${html}</${tag}>`, '');

function filter(html: string, open: string[], mapUrl: UrlMapper): string {
  return xss.filterXSS(html, {
    allowList: ALLOWED,
    css: false,
    onTag(tag, _source, { isWhite, isClosing }) {
      if (!isWhite || VOID_TAGS.has(tag)) return undefined;
      if (!isClosing) return open.length < 100 ? void open.push(tag) : '';
      const at = open.lastIndexOf(tag);
      return at < 0 ? '' : closing(open.splice(at));
    },
    safeAttrValue(_tag, name, written) {
      const value = xss.friendlyAttrValue(written).replaceAll('&amp;', '&');
      if (name === 'id' || name === 'name') return AUTHOR_ID.test(value) ? value : '';
      if (name !== 'href' && name !== 'src') return escapeHtml(value);
      const use = name === 'src' ? 'image' : 'link';
      const url = mapUrl(value, use);
      return isSafeUrl(url, use) ? escapeHtml(url) : '';
    },
  });
}
