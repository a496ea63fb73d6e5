/** Writes new links as the wiki's tool expects them. */
import type { WikiFile } from '../../indexes/index.js';
import type { SitePage } from '../../pages/flavours/flavour.js';
import { editingFormatOf, formatLink, linksByPath } from '../../pages/link-markup.js';
import { lastSegment, parentOf, relativePath } from '../../pages/names.js';
import { formatOf } from '../../pages/paths.js';
import type { View } from '../read/view.js';
import { encodeSiteAddress } from './link-changes.js';

/** Returns the page of a name, or what it would be if it were created. Throws a `Refusal` if the name is invalid. */
export const pageOrNewPage = (view: View, name: string): SitePage =>
  view.resolver.pageNamed(name) ?? { name, path: view.pathForNewPage(name), meta: {} };

/** Returns the address that leads from a page to a file, not yet percent-encoded. */
export const addressFrom = ({ wiki }: View, from: SitePage, target: { path: string; isPage: boolean }): string =>
  wiki.fullIndex.sites.siteOf(from.path)?.addressOf?.(target, from) ?? relativePath(parentOf(from.path), target.path);

/** Returns the markup for a link from one page to another, or `undefined` if that is `[[Name]]`. */
export function linkMarkup(view: View, from: SitePage, page: WikiFile): string | undefined {
  const { flavour } = view.wiki.fullIndex.sites;
  const format = editingFormatOf(formatOf(from.path) ?? '');
  if (!linksByPath(format) || (format === 'markdown' && (!flavour || flavour.usesWikiLinks))) return undefined;
  const address = addressFrom(view, from, { path: page.path, isPage: true });
  const label = page.meta.title || lastSegment(page.name);
  if (format !== 'markdown') return formatLink(format, address, label);
  // A shortcode stands as it is.
  const destination = address.startsWith('{{<') ? address : encodeSiteAddress(view, address);
  return `[${label.replace(/[[\]\\<*_`]/g, '\\$&')}](${destination})`;
}
