import type { HtmlReadOptions } from '../../format.js';
import type { Link, WikiLink } from '../../tree.js';
import { percentDecode } from '../../urls.js';

export type LinkOptions = Omit<HtmlReadOptions, 'stripTags'>;

const HAS_ORIGIN = /^(?:[a-z][a-z\d+.-]*:|\/\/)/i;
const HTML_EXTENSION = /\.x?html?$/i;
/** A folder, a root-relative path, or a file with an extension. */
const NOT_A_PAGE_NAME = /^\/|(?:^|\/)\.*$|\.[a-z\d]{1,8}$/i;
/** Google Docs wraps every link in this redirect. */
const GOOGLE_REDIRECT = /^https:\/\/www\.google\.com\/url\?(?:[^&]*&)*?q=([^&]+)/;

/** Resolves a relative URL against `base`. Returns it unchanged if it is absolute or invalid, or there is no base. */
export const resolveUrl = (url: string, base: string | undefined): string =>
  base && !HAS_ORIGIN.test(url.replace(/^\/\//, '')) && URL.canParse(url, base) ? new URL(url, base).href : url;

function splitAnchor(url: string): [path: string, anchor: string] {
  const index = url.indexOf('#');
  return index < 0 ? [url, ''] : [url.slice(0, index), percentDecode(url.slice(index))];
}

/** Returns the wiki page that a URL points to, with any fragment, or `undefined` if it is not one. */
function toPageName(url: string, { baseUri, wikiUris = [] }: LinkOptions): string | undefined {
  const [path, anchor] = splitAnchor(url);
  const prefix = wikiUris.map((uri) => resolveUrl(uri, baseUri)).find((uri) => path.startsWith(uri));
  const name = prefix === undefined ? path : path.slice(prefix.length);
  if (name === '' || name.includes('?')) return undefined;
  const page = percentDecode(name.replace(HTML_EXTENSION, ''));
  if (prefix !== undefined) return page.replaceAll('_', ' ') + anchor;
  if (baseUri || HAS_ORIGIN.test(path)) return undefined;
  return HTML_EXTENSION.test(name) || !NOT_A_PAGE_NAME.test(name) ? page + anchor : undefined;
}

/** Returns a link or wiki link, without children, for an `href` that points outside the document. */
export function linkTo(href: string, title: string | undefined, options: LinkOptions): Link | WikiLink {
  const redirected = GOOGLE_REDIRECT.exec(href)?.[1];
  const url = resolveUrl(redirected ? percentDecode(redirected) : href, options.baseUri);
  const target = options.keepsAddresses ? undefined : toPageName(url, options);
  return target ? { type: 'wikiLink', target, children: [] } : { type: 'link', url, title, children: [] };
}
