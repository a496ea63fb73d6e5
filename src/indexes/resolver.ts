/** Which page or file a name or link leads to. docs/storage-format.md gives the order of the steps. */

import { isExternal, percentDecode } from '../markup/urls.js';
import { INDEX_NAMES } from '../pages/flavours/urls.js';
import { foldCase, foldName, joinPath, joinRelative, lastSegment, normalizeName, parentOf } from '../pages/names.js';
import { extensionOf, formatOf, isPageOnly, locate, withoutExtension } from '../pages/paths.js';
import { LABEL_SCHEME, type Reference, splitAnchor } from '../pages/references.js';
import { byName } from './catalog.js';
import type { IndexQuery, WikiFile } from './query.js';
import { isServerRoute, SiteLinks } from './site-links.js';
import { latestOf } from './timeline.js';

/** The page that contains a link. It need not exist yet. */
export type Origin = Pick<WikiFile, 'name' | 'path'>;

export interface Target {
  /** The name of the file that was found, or the name that a page would need. */
  name: string;
  file?: WikiFile;
  /** The heading after `#`. */
  anchor?: string;
  /** Set when the target lies outside the wiki's pages and files. */
  url?: string;
  /** Whether the link is in Gollum's order, with the label first. */
  swapped?: boolean;
  /** Whether there is no such page but there are pages under the name. */
  folder?: boolean;
  /** Whether the link leads to a part of the published site that the wiki does not hold. `url` is set if it is known. */
  isOutside?: boolean;
  /** The title of the place that a label names. */
  title?: string;
}

export class Resolver {
  constructor(
    /** Without a timeline, former names are not resolved. */
    private readonly source: Pick<IndexQuery, 'catalog'> & Partial<Pick<IndexQuery, 'timeline' | 'sites'>>,
    /** A file that this rejects is treated as absent at every step. */
    private readonly isVisible: (file: WikiFile) => boolean = () => true,
  ) {}

  /**
   * Returns the page with this name, exactly or in folded form, or `undefined`. Aliases and former names do not count.
   */
  pageNamed(name: string): WikiFile | undefined {
    const exact = this.source.catalog.page(name);
    return exact && this.isVisible(exact) ? exact : this.pickBestMatch(this.source.catalog.named(name), 'page', name);
  }

  /**
   * Returns the page for a name, or `undefined`. Tries names, aliases, nearby pages (plain layout), former names and the
   * siblings of `from`.
   */
  page(name: string, from?: Origin): WikiFile | undefined {
    const { catalog } = this.source;
    return (
      this.pageNamed(name) ??
      this.pickBestMatch(catalog.aliased(name), 'page') ??
      (catalog.layout === 'plain' ? this.findNearby(name, 'page', from) : undefined) ??
      this.findRenamed(name, 'page') ??
      (from?.name.includes('/') ? this.pageNamed(`${parentOf(from.name)}/${name}`) : undefined)
    );
  }

  /** Returns the page that stands for a folder, such as its `index` or `README`, or `undefined`. */
  indexPageOf(folder: string): WikiFile | undefined {
    return INDEX_NAMES.map((name) => this.pageNamed(joinPath(folder, name))).find(Boolean);
  }

  /** Returns the target of a link, embed or template call. Its `file` is `undefined` if no visible file matches. */
  resolve({ kind, target, alternative, include }: Reference, from: Origin): Target {
    if (kind === 'url')
      return target.startsWith(LABEL_SCHEME)
        ? this.resolveLabel(target, from)
        : this.resolveUrl(target, from, include !== undefined);
    if (kind === 'template') {
      const file =
        this.pageNamed(`Template:${target}`) ?? this.pageNamed(`Template/${target}`) ?? this.page(target, from);
      return { name: file?.name ?? target, file };
    }
    const first = this.resolveName(target, from);
    if (first.file || first.folder || alternative === undefined) return first;
    if (isExternal(alternative)) return { name: alternative, url: alternative, swapped: true };
    const second = this.resolveName(alternative, from);
    return second.file ? { ...second, swapped: true } : first;
  }

  private resolveName(written: string, from: Origin): Target {
    const whole = this.findLinkedFile(written, from);
    if (whole) return { name: whole.name, file: whole };
    const [name, anchor] = splitAnchor(written);
    const file = anchor === undefined ? undefined : this.findLinkedFile(name, from);
    if (file) return { name: file.name, file, anchor };
    const isSubpage = name.startsWith('/') && this.source.catalog.layout === 'sharded';
    const relative = /^\.\.?\//.test(name) ? joinRelative(parentOf(from.name), name) : undefined;
    // A `#` with nothing after it is part of the name, as in `C#`.
    return this.missingTarget(relative ?? (isSubpage ? from.name + name : anchor === '' ? written : name), anchor);
  }

  private findLinkedFile(written: string, from: Origin): WikiFile | undefined {
    const exact = this.source.catalog.page(written);
    if (exact && this.isVisible(exact)) return exact;
    const name = normalizeName(written);
    if (/^\.\.?(\/|$)/.test(name)) return this.findByFullName(joinRelative(parentOf(from.name), name));
    // A leading slash means the root in Gollum and a subpage in PhpWiki.
    if (written.startsWith('/')) return this.findByFullName(name) ?? this.findByFullName(`${from.name}/${name}`);
    const page = this.page(name, from) ?? this.withSameExtension(name, (stem) => this.page(stem, from));
    return page ?? (extensionOf(name) ? this.findAttachment(name, from) : undefined);
  }

  private findAttachment(name: string, from: Origin): WikiFile | undefined {
    const own = `${from.name}/${name}`;
    return (
      this.findByFullName(own) ??
      this.findByFullName(name) ??
      this.findNearby(name, 'attachment', from) ??
      this.findRenamed(own, 'attachment') ??
      this.findRenamed(name, 'attachment')
    );
  }

  private resolveLabel(written: string, from: Origin): Target {
    const [id, heading] = splitAnchor(written.slice(LABEL_SCHEME.length));
    const { catalog, sites } = this.source;
    const pages = catalog.labelled(id);
    const nearby = pages.filter(({ path }) => sites?.siteOf(path) === sites?.siteOf(from.path));
    const file = this.pickBestMatch(nearby, 'page', from.name) ?? this.pickBestMatch(pages, 'page');
    const label = file?.declarations?.labels?.find((one) => foldCase(one.id) === foldCase(id));
    if (!file || !label)
      return this.findLinkedFile(written, from) ? this.resolveName(written, from) : { name: id, isOutside: true };
    return { name: file.name, file, anchor: heading ?? (label.isPage ? undefined : label.id), title: label.title };
  }

  private resolveUrl(written: string, from: Origin, isInclude: boolean): Target {
    const [address, fragment] = splitAnchor(written);
    // Azure DevOps writes the fragment as a parameter.
    const anchor = percentDecode(fragment ?? /\?anchor=([^&]*)/.exec(address)?.[1] ?? '') || fragment;
    const encoded = address.replace(/\?\w+=.*/s, '');
    const relative = percentDecode(encoded).normalize('NFC');
    const folder = relative.startsWith('/') ? '' : parentOf(from.path);
    const path = joinRelative(folder, relative);
    const { catalog, sites } = this.source;
    const site = sites?.siteOf(from.path);
    if (site?.isForeign?.(relative)) return { name: relative, isOutside: true };
    const paths = [...(site?.pathsFor?.(relative, from.path, isInclude) ?? []), path, joinRelative(folder, encoded)];
    const inSite = sites && site && new SiteLinks(catalog, sites, site, from);
    const byPath =
      paths.map((one) => catalog.file(one ?? '')).find((file) => file && this.isVisible(file)) ??
      (relative.startsWith('/wiki/') ? undefined : inSite?.findByUrl(relative, this.isVisible));
    if (byPath) return { name: byPath.name, file: byPath, anchor };

    const located = path ? locate(path, catalog.layout) : undefined;
    const beside = located && located.kind !== 'other' ? located.name : undefined;
    const bare = relative.replace(/^\/wiki\//, '/');
    const file =
      this.findByFullName(beside) ??
      this.findLinkedFile(bare, from) ??
      (beside || (site && path === '') ? this.indexPageOf(beside ?? '') : undefined) ??
      (beside ? (this.findRenamed(beside, 'page') ?? this.findRenamed(beside, 'attachment')) : undefined);
    if (file && encoded === address) return { name: file.name, file, anchor };
    const published =
      !file && !isInclude && !catalog.below(beside ?? '').some(this.isVisible) && inSite?.findPublished(written);
    if (published) return { name: relative, ...published };
    // An absolute path that names no page is one of the server's routes, such as `/search?q=x`.
    const mayBeRoute = !sites?.flavour?.linksFromTop || isServerRoute(written);
    const isRoute =
      mayBeRoute && (encoded !== address || (relative.startsWith('/') && bare === relative && !extensionOf(relative)));
    if (isRoute) return { name: file?.name ?? relative, url: written };
    const plainName = formatOf(bare) ? withoutExtension(bare) : bare;
    const isPath = catalog.layout === 'plain' ? bare === relative : relative.startsWith('.');
    return this.missingTarget((isPath && beside) || (joinRelative('', plainName) ?? lastSegment(plainName)), anchor);
  }

  private missingTarget(written: string, anchor: string | undefined): Target {
    const name = normalizeName(written);
    return { name, anchor, folder: this.source.catalog.below(name).some(this.isVisible) };
  }

  /** Finds the page or attachment with this full name, which may include a page's extension. */
  private findByFullName(name: string | undefined): WikiFile | undefined {
    if (!name) return undefined;
    const page = this.pageNamed(name) ?? this.withSameExtension(name, (stem) => this.pageNamed(stem));
    return page ?? this.pickBestMatch(this.source.catalog.named(name), 'attachment', name);
  }

  /** Finds a page by a name with an extension. `example.org` is not taken for the Markdown page `example`. */
  private withSameExtension(name: string, find: (stem: string) => WikiFile | undefined): WikiFile | undefined {
    const page = formatOf(name) ? find(withoutExtension(name)) : undefined;
    if (!page || isPageOnly(name)) return page;
    return this.source.catalog.named(page.name).find((file) => file.format === formatOf(name) && this.isVisible(file));
  }

  /** Finds a file in the linking page's folder, or else the nearest one whose name ends with `name`. */
  private findNearby(name: string, kind: WikiFile['kind'], from: Origin | undefined): WikiFile | undefined {
    const ending = `/${foldName(name)}`;
    const found = this.source.catalog
      .withLastSegment(lastSegment(name))
      .filter((file) => foldName(file.name).endsWith(ending));
    for (let folder = parentOf(from?.name ?? ''); folder && found.length > 1; folder = parentOf(folder)) {
      const beside = this.pickBestMatch(this.source.catalog.named(`${folder}/${name}`), kind);
      const under =
        beside ??
        this.pickBestMatch(
          found.filter((file) => file.name.startsWith(`${folder}/`)),
          kind,
        );
      if (under) return under;
    }
    return this.pickBestMatch(found, kind);
  }

  private findRenamed(name: string, kind: WikiFile['kind']): WikiFile | undefined {
    const { catalog, timeline } = this.source;
    return timeline
      ?.formerlyNamed({ kind, name })
      .map((history) => (latestOf(history).oid ? catalog.file(latestOf(history).path) : undefined))
      .find((file) => file?.kind === kind && this.isVisible(file));
  }

  /** Of the visible files of a kind, picks the one named `exact`, or else the shallowest, or else the first by name. */
  private pickBestMatch(files: WikiFile[], kind: WikiFile['kind'], exact?: string): WikiFile | undefined {
    const usable = files.filter(
      (file) => file.kind === kind && (kind !== 'page' || file.isPage) && this.isVisible(file),
    );
    if (usable.length < 2) return usable[0];
    const depth = (file: WikiFile): number => file.name.split('/').length;
    return usable.find((file) => file.name === exact) ?? usable.sort((a, b) => depth(a) - depth(b) || byName(a, b))[0];
  }
}
