/** Reads a site's own navigation, from its files or its `toctree` directives, and finds the page of each entry. */

import type { SiteQuery, WikiFile } from '../../../indexes/index.js';
import type { NavigationFile, Site } from '../../../pages/flavours/flavour.js';
import { isIndexName } from '../../../pages/flavours/urls.js';
import { foldName, globMatcher, joinPath, joinRelative, lastSegment, parentOf } from '../../../pages/names.js';
import type { NavEntry, NavPosition } from '../../../pages/navigation/nav-format.js';
import { SIDEBARS_NAV } from '../../../pages/navigation/sidebars.js';
import { formatOf, withoutExtension } from '../../../pages/paths.js';
import { splitAnchor } from '../../../pages/references.js';
import type { Listing } from './node.js';

export interface NavigationItem {
  page?: WikiFile;
  label?: string;
  listing?: Listing;
  /** The folder for all of whose other pages the item stands. */
  generatedFrom?: string;
  children: NavigationItem[];
}

const MAX_TOCTREE_DEPTH = 30;

/** Returns a key that all spellings of an entry's target share. */
export const targetKey = (target: string): string =>
  joinRelative(
    '',
    splitAnchor(target)[0]
      .replace(/^ROOT:/, '')
      .normalize('NFC'),
  ) ?? target;

/** Returns “Tutorial” for the key `tutorialSidebar`, by which Docusaurus knows a sidebar. Any other label stays as it is. */
const labelOfKey = (label: string | undefined): string | undefined =>
  label?.replace(/^([a-z])(\w*?)(?:Sidebar)?$/, (_key, first: string, rest: string) => first.toUpperCase() + rest);

/** An entry whose page is not among `pages` leaves its children in its place, and its label is not used. */
function readNavigationFile(
  file: NavigationFile,
  entries: NavEntry[],
  root: string,
  pages: WikiFile[],
): NavigationItem[] {
  const byTarget = new Map(pages.map((page) => [targetKey(file.targetOf(page) ?? ''), page]));
  const toItems = (level: NavEntry[], parent: NavPosition): NavigationItem[] =>
    level.flatMap(({ label, target, isGenerated, children }, at): NavigationItem[] => {
      const listing = { file, position: [...parent, at] };
      const items = toItems(children, listing.position);
      const [first, ...rest] = items;
      // An index page that opens a section without a label of its own is that section's page.
      if (
        target === undefined &&
        first?.page &&
        isIndexName(first.page.name) &&
        !first.label &&
        first.children.length === 0
      )
        return [{ page: first.page, label, listing, children: rest }];
      if (target === undefined)
        return first
          ? [
              {
                label: parent.length === 0 && file.format === SIDEBARS_NAV ? labelOfKey(label) : label,
                listing,
                children: items,
              },
            ]
          : [];
      if (isGenerated) return [{ generatedFrom: joinRelative(root, target), children: [] }];
      const page = targetKey(target) === '' ? undefined : byTarget.get(targetKey(target));
      byTarget.delete(targetKey(target));
      return page ? [{ page, label, listing, children: items }] : items;
    });
  const [only] = entries;
  // A lone section, such as the only sidebar of a Docusaurus site, would just add a level.
  return entries.length === 1 && only && only.target === undefined ? toItems(only.children, [0]) : toItems(entries, []);
}

function readToctrees(root: string, pages: WikiFile[]): NavigationItem[] {
  const unused = new Map(pages.map((page) => [foldName(page.name), page]));
  function take(entry: string, from: WikiFile): WikiFile[] {
    const path = joinRelative(entry.startsWith('/') ? root : parentOf(from.name), entry) ?? '';
    const name = formatOf(path) ? withoutExtension(path) : path;
    const matches = /[*?]/.test(name) ? globMatcher(name) : undefined;
    const found = matches
      ? [...unused.values()].filter((page) => matches(page.name))
      : [unused.get(foldName(name)) ?? []].flat();
    for (const page of found) unused.delete(foldName(page.name));
    return found;
  }
  const itemsUnder = (from: WikiFile, depth: number): NavigationItem[] =>
    (depth > MAX_TOCTREE_DEPTH ? [] : (from.declarations?.toctree ?? []))
      .flatMap((entry) => take(entry, from))
      .map((page) => ({ page, children: itemsUnder(page, depth + 1) }));
  const top = ['index', 'contents']
    .map((name) => unused.get(foldName(joinPath(root, name))))
    .find((page) => page?.declarations?.toctree);
  if (!top) return [];
  unused.delete(foldName(top.name));
  return [{ page: top, children: [] }, ...itemsUnder(top, 0)];
}

/** Returns a site's navigation over `pages`. Only the files that `canRead` accepts are used. */
export function readNavigation(
  sites: SiteQuery,
  site: Site,
  pages: WikiFile[],
  canRead: (path: string) => boolean,
): NavigationItem[] {
  const [root = ''] = site.roots;
  if (!site.navigation) return sites.flavour?.hasToctrees ? readToctrees(root, pages) : [];
  return site.navigation
    .filter(({ path }) => canRead(path))
    .flatMap((file) => {
      const items = readNavigationFile(file, sites.entriesOf(file), file.root ?? root, pages);
      return file.root === undefined
        ? items
        : [{ label: lastSegment(file.root), children: [{ generatedFrom: file.root, children: [] }, ...items] }];
    });
}
