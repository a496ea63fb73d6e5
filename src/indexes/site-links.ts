/** Follows a page's links as the browser of someone on the published site would. */
import type { Site } from '../pages/flavours/flavour.js';
import { basePathOf } from '../pages/flavours/urls.js';
import { isUnder, joinPath, joinRelative, parentOf } from '../pages/names.js';
import type { CatalogQuery, PageFilter, SiteQuery, WikiFile } from './query.js';

/** Whether an address is one of the server's own routes, which an author may mean in any flavour. */
export const isServerRoute = (address: string): boolean =>
  /^\/(?:(?:wiki|files)\/|(?:pages|changes|new|tree)?$|[^#]*\?(?!anchor=)\w+=)/.test(address);

const PUBLIC_URL = /^https?:\/\/(?!localhost|127\.|0\.|(?:\w+\.)*example\.(?:com|org)\b)/;

export class SiteLinks {
  /** The path of the linking page's URL, or `undefined` if the site does not publish it. */
  private readonly ownUrl: string | undefined;

  constructor(
    private readonly catalog: CatalogQuery,
    private readonly sites: SiteQuery,
    private readonly site: Site,
    private readonly from: Pick<WikiFile, 'name' | 'path'>,
  ) {
    this.ownUrl = site.urlsOf?.({ ...from, meta: catalog.file(from.path)?.meta ?? {} })[0];
  }

  /** Returns the page or file that the site serves at a decoded address, or `undefined`. */
  findByUrl(address: string, isVisible: PageFilter): WikiFile | undefined {
    const { site, from } = this;
    // In a site with several versions or languages, the page's own comes first.
    const ownRoot = site.roots.find((root) => isUnder(from.path, root));
    const isNear = ({ path }: WikiFile): boolean => ownRoot !== undefined && isUnder(path, ownRoot);
    const folders = [ownRoot ?? [], site.staticFolders ?? [], site.roots].flat();
    for (const url of this.urlsFor(address)) {
      const pages = site.urlsOf ? this.sites.pagesAt(site, url) : [];
      const files = folders.flatMap((folder) =>
        ['', '.md'].flatMap((extension) => this.catalog.file(joinPath(folder, url) + extension) ?? []),
      );
      const found = [...pages, ...files].filter(isVisible);
      if (found.length > 0) return found.find(isNear) ?? found[0];
    }
    return undefined;
  }

  /**
   * For a link that leads to no file, returns its URL on the published site if that may have more than the wiki does,
   * such as generated reference pages. Otherwise returns `undefined`.
   */
  findPublished(written: string): { url?: string; isOutside: true } | undefined {
    const { ownUrl, site } = this;
    if (ownUrl === undefined || isServerRoute(written)) return undefined;
    const isAbsolute = written.startsWith('/');
    const leavesSite = !isAbsolute && joinRelative(parentOf(ownUrl.slice(1)), written) === undefined;
    // A missing source file or picture is a broken link on the site too.
    if (/\.(?!html?(?:#|$))\w{2,4}(?:#|$)/.test(written) || !(isAbsolute || leavesSite)) return undefined;
    const base = PUBLIC_URL.test(site.url ?? '') ? `${site.url?.replace(/\/$/, '')}${ownUrl}` : undefined;
    return { url: base && URL.canParse(written, base) ? new URL(written, base).href : undefined, isOutside: true };
  }

  /** Returns the paths within the site that an address may mean, without a leading slash. */
  private urlsFor(address: string): string[] {
    const base = basePathOf(this.site.url);
    const urls = address.startsWith('/')
      ? [
          `${address}/`.startsWith(`${base}/`) ? joinRelative('', address.slice(base.length)) : undefined,
          joinRelative('', address),
        ]
      : [this.ownUrl && joinRelative(parentOf(this.ownUrl.slice(1)), address)];
    return [...new Set(urls.filter((url) => url !== undefined))];
  }
}
