/** Rewrites a link's address in the form that its author chose, so that the site's own tool still follows it. */

import type { Site, SitePage } from '../../pages/flavours/flavour.js';
import { basePathOf, isIndexName } from '../../pages/flavours/urls.js';
import { foldName, isUnder, joinRelative, parentOf, relativePath, withoutFolder } from '../../pages/names.js';
import { formatOf, withoutExtension } from '../../pages/paths.js';
import type { Reference } from '../../pages/references.js';

/** A file before and after a move. */
export type Moved = [before: SitePage, after: SitePage];

/** One way of addressing files. Addresses have no slash at either end. */
interface AddressForm {
  addressOf(file: SitePage): string | undefined;
  /** Returns what a page's relative addresses start from. */
  baseOf(page: SitePage): string | undefined;
  /** What an absolute address has before it. Without this, that is whatever the old address had. */
  prefixes?: string[];
}

const trimSlashes = (url: string): string => url.replace(/^\/+|\/+$/g, '');

function formsOf(site: Site, hasUrls: boolean): AddressForm[] {
  const baseOf = ({ path }: SitePage): string => parentOf(path);
  const byStem = (spell: (stem: string) => string): AddressForm => ({
    addressOf: ({ path }) => (formatOf(path) ? spell(withoutExtension(path)) : undefined),
    baseOf,
  });
  const urlsOf = (file: SitePage): string[] => {
    const folder = [...(site.staticFolders ?? []), ...site.roots].find((one) => isUnder(file.path, one));
    return formatOf(file.path)
      ? (site.urlsOf?.(file) ?? [])
      : folder === undefined
        ? []
        : [withoutFolder(file.path, folder)];
  };
  const byUrl = (at: number, spell = (url: string): string => url): AddressForm => ({
    addressOf: (file) => urlsOf(file).map((url) => spell(trimSlashes(url)))[at],
    baseOf: (page) => site.urlsOf?.(page).map((url) => parentOf(url.slice(1)))[0],
    prefixes: [`${basePathOf(site.url)}/`, '/'],
  });
  const byUrls = [byUrl(0), byUrl(0, (url) => url.replace(/(^|\/)index\.html$/, '')), byUrl(1), byUrl(2), byUrl(3)];
  return [
    { addressOf: ({ path }) => path, baseOf },
    ...(hasUrls ? byUrls : []),
    byStem((stem) => stem),
    byStem((stem) => `${stem}.html`),
    byStem((stem) => (isIndexName(stem) ? parentOf(stem) : stem)),
  ];
}

/** Keeps the start of `written`, such as `/` or `partial$`, and replaces the end that it shares with `before`. */
function replaceEnding(written: string, before: string, after: string): string | undefined {
  for (const { index } of written.matchAll(/^|(?<=[/:$])/g)) {
    const ending = written.slice(index);
    const base = before.slice(0, before.length - ending.length);
    if (ending === '' || !foldName(`/${before}`).endsWith(foldName(`/${ending}`))) continue;
    return after.startsWith(base) ? written.slice(0, index) + after.slice(base.length) : undefined;
  }
  return undefined;
}

function rewriteInForm(form: AddressForm, written: string, file: Moved, page: Moved): string | undefined {
  const [before, after] = file.map(form.addressOf);
  if (before === undefined || after === undefined) return undefined;
  const isSame = (address: string | undefined): boolean =>
    address !== undefined && foldName(address) === foldName(before);
  const [address, slash] = [written.replace(/(?<=.)\/$/, ''), written.endsWith('/') ? '/' : ''];
  if (written.startsWith('/')) {
    const prefix = form.prefixes?.find(
      (one) => written.startsWith(one) && isSame(trimSlashes(written.slice(one.length))),
    );
    const rewritten = form.prefixes ? prefix && prefix + after : replaceEnding(address, before, after);
    return rewritten && (before === after ? written : (rewritten + slash).replace(/\/\/$/, '/'));
  }
  const [base, newBase] = page.map(form.baseOf);
  if (base === undefined || newBase === undefined || !isSame(joinRelative(base, address))) return undefined;
  if (joinRelative(newBase, address) === after || (base === newBase && before === after)) return written;
  const relative = slash
    ? relativePath(newBase, after ? `${after}/` : '') || './'
    : relativePath(newBase, after) || '.';
  return written.startsWith('./') && !relative.startsWith('.') ? `./${relative}` : relative;
}

/**
 * Returns the address that leads from the moved page to the moved file as the decoded address `written` did before, or
 * `undefined` if its form is not one of the site's.
 */
export function rewriteInSameForm(
  site: Site,
  written: string,
  file: Moved,
  page: Moved,
  { include, isSourcePath }: Reference,
): string | undefined {
  const isInclude = include !== undefined;
  const [before, after] = file;
  const meansFile = (address: string | undefined, { path }: SitePage, from: SitePage): boolean =>
    address !== undefined && (site.pathsFor?.(address, from.path, isInclude).includes(path) ?? false);
  if (meansFile(written, before, page[0])) {
    const candidates = [
      replaceEnding(written, before.path, after.path),
      site.addressOf?.({ path: after.path, isPage: true }, page[1]),
      after.path,
    ];
    const found = candidates.find((address) => meansFile(address, after, page[1]));
    // A relative path is one of a translation's meanings too, and is rewritten below.
    if (joinRelative(parentOf(page[0].path), written) !== before.path || (found && !site.urlsOf) || isInclude)
      return found ?? candidates[1];
  }
  for (const form of formsOf(site, site.urlsOf !== undefined && !isSourcePath)) {
    const rewritten = rewriteInForm(form, written, file, page);
    if (rewritten !== undefined) return rewritten;
  }
  return undefined;
}
