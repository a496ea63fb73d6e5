/** The URLs at which site generators publish pages. */
import { foldName, isUnder, joinPath, joinRelative, lastSegment, parentOf, withoutFolder } from '../names.js';
import type { SitePage } from './flavour.js';

/** The last segments of the pages that stand for their folder, the preferred first. */
export const INDEX_NAMES = ['index', '_index', 'README'];

export const isIndexName = (name: string): boolean => /(?:^|\/)(?:_?index|readme)$/i.test(name);

/** Returns a key that all spellings of a URL's path share: with or without `.html`, `index.html` and slashes. */
export const urlKey = (url: string): string =>
  foldName(url)
    .replace(/(?:^|\/)index\.html?$|\.html?$/, '')
    .split('/')
    .filter(Boolean)
    .join('/');

/** Returns the path as `/a/b/`. */
export const asFolderUrl = (path: string): string => `/${path}/`.replace(/\/{2,}/g, '/');

/** Returns `/a/b/` for the names `a/b` and `a/b/index`. */
export const folderUrlOf = (name: string): string => asFolderUrl(isIndexName(name) ? parentOf(name) : name);

/** Returns `/a/b.html` for the name `a/b`, and `/a/index.html` for `a/README`. */
export const htmlUrlOf = (name: string): string =>
  `/${isIndexName(name) ? `${name.slice(0, -lastSegment(name).length)}index` : name}.html`;

/** Builds a site's `urlsOf` from functions of a page's name within the root. */
export const urlsUnder =
  (root: string, ...styles: ((name: string) => string)[]) =>
  ({ name }: SitePage): string[] =>
    isUnder(name, root) ? styles.map((style) => style(withoutFolder(name, root))) : [];

/** Returns a page's path within a folder, or `undefined` if it lies elsewhere. */
export const pathUnder =
  (root: string) =>
  ({ path }: SitePage): string | undefined =>
    isUnder(path, root) ? withoutFolder(path, root) : undefined;

/** Returns what a relative address means in a translation's folder, and then what it means in the original's. */
export const pathsInOriginal = (address: string, from: string, root: string, original: string): string[] =>
  address.startsWith('/') || !isUnder(from, root)
    ? []
    : [from, joinPath(original, withoutFolder(from, root))].flatMap(
        (page) => joinRelative(parentOf(page), address) ?? [],
      );

/** Returns the path that a site's absolute links start with, such as `/book`, or `''`. */
export const basePathOf = (url = ''): string => asFolderUrl(url.replace(/^(?:\w+:)?\/\/[^/]*/, '')).slice(0, -1);
