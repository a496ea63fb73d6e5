/** Keeps links pointing at the same targets as in the source, although names, folders and lookup rules differ. */

import { Catalog, type CatalogQuery, type Origin, Resolver, type WikiFile } from '../../indexes/index.js';
import { foldCase, parentOf, relativePath } from '../../pages/names.js';
import { canonicalStem, extensionOf, type Layout, withoutExtension } from '../../pages/paths.js';
import type { Reference } from '../../pages/references.js';
import { splitAnchor } from '../../pages/references.js';
import type { LinkChange } from '../../pages/relink.js';
import { encodeLinkAddress } from '../../wiki/edit/link-changes.js';
import { dokuWikiNamesFor } from './dokuwiki/ids.js';
import { pathOf } from './plan.js';
import type { SourceItem } from './stage.js';

/** An imported page, with its name and path in the wiki. */
export interface ImportedPage extends Origin {
  item: SourceItem;
  format: string;
  /** Whether it will be converted to another markup, whose links may not be paths. */
  isConverted: boolean;
}

export const createResolver = (catalog: CatalogQuery): Resolver => new Resolver({ catalog });

/** Returns other names to try for a link that does not resolve as written. */
function fallbackNames(name: string, format: string): string[] {
  if (/\.x?html?$/i.test(name)) return [withoutExtension(name)];
  return format === 'dokuwiki' ? dokuWikiNamesFor(name) : [];
}

/** Returns the part of a link's target to replace, and the replacement that makes it point at `file`. */
function findReplacement(kind: Reference['kind'], from: string, file: WikiFile, page: ImportedPage): [string, string] {
  if (kind === 'template') return [from, file.name.replace(/^Template[:/]/, '')];
  if (kind === 'name') return [from, file.name];
  if (page.format === 'markdown')
    return [from, encodeLinkAddress(page.isConverted ? file.name : relativePath(parentOf(page.path), file.path))];
  // Other markups recognise an image by its extension, so that must stay intact while the link is located in the text.
  const spelled = page.format === 'dokuwiki' ? from.replaceAll('/', ':') : from;
  return extensionOf(from) && extensionOf(from) === extensionOf(file.name)
    ? [withoutExtension(spelled), withoutExtension(file.name)]
    : [spelled, file.name];
}

export class LinkRetargeter {
  private readonly sourceResolver: Resolver;
  private readonly wikiResolver: Resolver;
  private readonly origins = new Map<SourceItem, Origin>();
  /** Maps each file of the source to its counterpart in the wiki. */
  private readonly wikiFiles = new Map<WikiFile, WikiFile>();

  constructor(names: Map<SourceItem, string>, sourceLayout: Layout, catalog: CatalogQuery) {
    const source = new Catalog(sourceLayout);
    for (const [item, name] of names) {
      const last = item.revisions.at(-1);
      const wikiFile = catalog
        .named(name)
        .find((file) => file.kind === item.kind && foldCase(file.name) === foldCase(name));
      if (!last?.oid || !wikiFile) continue;
      const sourceFile = source.put(
        pathOf(canonicalStem(item.sourceName, sourceLayout), last.format),
        last.oid,
        last.size,
      );
      this.origins.set(item, sourceFile);
      this.wikiFiles.set(sourceFile, wikiFile);
    }
    this.sourceResolver = createResolver(source);
    this.wikiResolver = createResolver(catalog);
  }

  /** Returns the change that keeps a link's target, or `undefined` if none is needed or the target was not imported. */
  retarget(reference: Reference, page: ImportedPage): LinkChange | undefined {
    const origin = this.origins.get(page.item) ?? page;
    const { name, file, anchor, swapped, url } = this.sourceResolver.resolve(reference, origin);
    if (url) return undefined;
    const found =
      file ??
      fallbackNames(name, page.format)
        .map((other) => this.sourceResolver.resolve({ kind: 'name', target: other }, origin).file)
        .find(Boolean);
    const intended = found && this.wikiFiles.get(found);
    if (!intended || intended === this.wikiResolver.resolve(reference, page).file) return undefined;
    const side = swapped ? 'alternative' : 'target';
    const written = reference[side] ?? '';
    const [from, to] = findReplacement(
      reference.kind,
      anchor === undefined ? written : splitAnchor(written)[0],
      intended,
      page,
    );
    return { side, from, to };
  }
}
