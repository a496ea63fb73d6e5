/** An export of a wiki's pages. It sees them through a view, so it holds only what that person may read. */
import { byName, titleOf, type WikiFile } from '../../indexes/catalog.js';
import { splitAnchor } from '../../indexes/resolver.js';
import { percentDecode } from '../../markup/urls.js';
import { Refusal } from '../../pages/refusal.js';
import { localeOf } from '../../render/locale.js';
import type { Renderer } from '../../render/renderer.js';
import { Urls } from '../../render/urls.js';
import { languageOf } from '../../wiki/read/translations.js';
import { noSuchPage, type View } from '../../wiki/read/view.js';
import { isActionPage, isUntouchedStarter } from '../../wiki/starter.js';
import { bind, type Destination, type Sheet } from './binding.js';
import type { Imprint } from './book.js';
import type { ExportJob, ExportOptions } from './exporter.js';
import { unlessUnreadable } from './unless-unreadable.js';

export interface WikiExport extends ExportOptions, Partial<Imprint> {
  /** The address of the running wiki, for links to pages that are not exported. Without it, those become text. */
  baseUrl?: string;
}

/** The named pages in that order, `Name/**` with all under it, or without names the whole wiki with its home first. */
export function selectPages(view: View, names: string[]): WikiFile[] {
  const named = names.flatMap((written) => {
    const name = written.replace(/\/\*{0,2}$/, '');
    if (name === written) return [view.requirePage(name)];
    const pages = [
      view.resolver.pageNamed(name) ?? [],
      view
        .below(name)
        .filter(({ kind }) => kind === 'page')
        .sort(byName),
    ].flat();
    if (pages.length === 0) throw noSuchPage(name);
    return pages;
  });
  const home = view.page(view.homeName);
  const isUnderHome = ({ name }: WikiFile): boolean => `${name}/`.startsWith(`${home?.name}/`);
  return [...new Set(names.length > 0 ? named : [...view.pages().filter(isUnderHome), ...view.pages()])];
}

/** Sidebars and templates are parts of other pages, and the starter's action pages are views of a running wiki. */
const isMachinery = (page: WikiFile): boolean =>
  /(^|\/)_(Sidebar|Header|Footer)$|^Template[:/]/.test(page.name) ||
  (isActionPage(page.name) && isUntouchedStarter(page));

function destinationOf(
  view: View,
  url: string,
  baseUrl: string | undefined,
  redirects: Map<string, string>,
  lose: ExportJob['lose'],
): Destination {
  const [address, anchor] = splitAnchor(url);
  const [, route, rest = '', query] = /^\/(wiki|files)\/([^?]*)(\?.*)?$/s.exec(address) ?? [];
  const elsewhere = baseUrl && url.startsWith('/') ? baseUrl.replace(/\/$/, '') + url : undefined;
  const file = route === 'files' && !query ? view.file(percentDecode(rest)) : undefined;
  if (file) return { file: file.path, read: () => unlessUnreadable(view.wiki.repository.blobs.checkout(file), lose) };
  const page = route === 'wiki' && !query ? view.page(percentDecode(rest)) : undefined;
  if (page) return { page: redirects.get(page.name) ?? page.name, anchor: anchor && percentDecode(anchor), elsewhere };
  return elsewhere && !query?.includes('action=edit') ? { url: elsewhere } : undefined;
}

export function wikiExportJob(
  view: View,
  renderer: Renderer,
  pages: WikiFile[],
  options: WikiExport,
  lose: ExportJob['lose'],
): ExportJob {
  const { baseUrl, subtitle, author, date, version } = options;
  const [only, second] = pages;
  const title = options.title ?? (only && !second ? titleOf(only) : (view.wiki.settings.title ?? 'Wiki'));

  async function book({ keepsHtml = false } = {}): ReturnType<ExportJob['book']> {
    const surroundings = { view, urls: new Urls(view), locale: localeOf(), query: new URLSearchParams() };
    const sheets: Sheet[] = [];
    const redirects = new Map<string, string>();
    for (const page of pages) {
      if (second && isMachinery(page)) continue;
      try {
        const { tree, redirect } = await renderer.expand({ ...surroundings, subject: page.name }, page);
        const target = redirect && view.resolver.resolve({ kind: 'name', target: redirect }, page).file;
        if (target && second) redirects.set(page.name, target.name);
        else sheets.push({ name: page.name, title: titleOf(page), language: languageOf(view, page), tree });
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
        lose(page.name, `it was left out: ${error.message}`);
      }
    }
    if (sheets.length === 0) throw new Refusal('not_found', 'There is no page to export.');
    return bind(
      sheets,
      { title, subtitle, author, date, version },
      (url) => destinationOf(view, url, baseUrl, redirects, lose),
      keepsHtml,
    );
  }

  return { options, book, wiki: { view, pages, baseUrl }, lose };
}
