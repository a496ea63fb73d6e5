/** Exports a wiki's pages. They are read through a view, so the export has only what the view's person may read. */

import { byName, titleOf, type WikiFile } from '../../indexes/index.js';
import { percentDecode } from '../../markup/urls.js';
import { splitAnchor } from '../../pages/references.js';
import { Refusal } from '../../pages/refusal.js';
import { localeOf } from '../../render/locale.js';
import type { Renderer } from '../../render/renderer.js';
import { Urls } from '../../render/urls.js';
import { languageOf } from '../../wiki/read/translations.js';
import { PageTree } from '../../wiki/read/tree/page-tree.js';
import { noSuchPage, type View } from '../../wiki/read/view.js';
import { isActionPage, isUntouchedStarter } from '../../wiki/starter.js';
import { assembleBook, type ChapterSource, type LinkTarget } from './assemble-book.js';
import type { BookMetadata } from './book.js';
import type { ExportJob, ExportOptions, LossReporter } from './exporter.js';
import { skipUnreadable } from './skip-unreadable.js';

export interface WikiExportOptions extends ExportOptions, Partial<BookMetadata> {
  /** The URL of the running wiki, for links to pages that are not exported. Without it, those become text. */
  baseUrl?: string;
}

function inOwnOrder(view: View): WikiFile[] {
  const tree = view.sites.all.some(({ urlsOf, navigation }) => urlsOf ?? navigation) && new PageTree(view);
  return tree ? tree.pagesUnder(tree.root) : [];
}

/**
 * Returns the named pages in order, where `Name/` or `Name/**` includes all subpages. With no names, returns the whole
 * wiki with the home page first, in its tool's order if it has one. A draft is left out unless it is named itself. Throws a `Refusal` if a name matches no readable page.
 */
export function selectPages(view: View, names: string[]): WikiFile[] {
  const named = names.flatMap((pattern) => {
    const name = pattern.replace(/\/\*{0,2}$/, '');
    if (name === pattern) return [view.requirePage(name)];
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
  const pages = names.length > 0 ? named : [...view.pages().filter(isUnderHome), ...inOwnOrder(view), ...view.pages()];
  return [...new Set(pages)].filter((page) => !view.isDraft(page) || names.some((name) => view.page(name) === page));
}

/** Sidebars and templates are parts of other pages, and the starter's action pages are views of a running wiki. */
const isSupportPage = (page: WikiFile): boolean =>
  /(^|\/)_(Sidebar|Header|Footer)$|^Template[:/]/.test(page.name) ||
  (isActionPage(page.name) && isUntouchedStarter(page));

/** Returns `undefined` if the URL leads to no readable page or file, and cannot link to the running wiki either. */
function resolveWikiLink(
  view: View,
  url: string,
  baseUrl: string | undefined,
  redirects: Map<string, string>,
  reportLoss: LossReporter,
): LinkTarget | undefined {
  const [address, anchor] = splitAnchor(url);
  const [, route, rest = '', query] = /^\/(wiki|files)\/([^?]*)(\?.*)?$/s.exec(address) ?? [];
  const fallbackUrl = baseUrl && url.startsWith('/') ? baseUrl.replace(/\/$/, '') + url : undefined;
  const file = route === 'files' && !query ? view.file(percentDecode(rest)) : undefined;
  if (file)
    return { file: file.path, read: () => skipUnreadable(view.wiki.repository.blobs.checkout(file), reportLoss) };
  const page = route === 'wiki' && !query ? view.page(percentDecode(rest)) : undefined;
  if (page)
    return { page: redirects.get(page.name) ?? page.name, anchor: anchor && percentDecode(anchor), fallbackUrl };
  return fallbackUrl && !query?.includes('action=edit') ? { url: fallbackUrl } : undefined;
}

/** Returns a job that exports `pages`. Its `book()` throws a `Refusal` if none of them can be exported. */
export function createWikiExportJob(
  view: View,
  renderer: Renderer,
  pages: WikiFile[],
  options: WikiExportOptions,
  reportLoss: LossReporter,
): ExportJob {
  const { baseUrl, subtitle, author, date, version } = options;
  const [only, second] = pages;
  const title = options.title ?? (only && !second ? titleOf(only) : (view.title ?? 'Wiki'));

  async function book({ keepsHtml = false } = {}): ReturnType<ExportJob['book']> {
    const context = { view, urls: new Urls(view), locale: localeOf(), query: new URLSearchParams() };
    const sources: ChapterSource[] = [];
    const redirects = new Map<string, string>();
    for (const page of pages) {
      if (second && isSupportPage(page)) continue;
      try {
        const { tree, redirect } = await renderer.expand({ ...context, viewedPage: page.name }, page);
        const target = redirect && view.resolver.resolve({ kind: 'name', target: redirect }, page).file;
        if (target && second) redirects.set(page.name, target.name);
        else sources.push({ name: page.name, title: titleOf(page), language: languageOf(view, page), tree });
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
        reportLoss(page.name, `it was left out: ${error.message}`);
      }
    }
    if (sources.length === 0) throw new Refusal('not_found', 'There is no page to export.');
    return assembleBook(
      sources,
      { title, subtitle, author, date, version },
      (url) => resolveWikiLink(view, url, baseUrl, redirects, reportLoss),
      keepsHtml,
    );
  }

  return { options, book, wiki: { view, pages, baseUrl }, reportLoss };
}
