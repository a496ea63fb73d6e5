/**
 * The wiki-wide pages: search, all pages, recent changes and commits. Plugins render the lists, so a wiki page can
 * embed the same ones.
 */

import { normalizeName } from '../../pages/names.js';
import { Refusal } from '../../pages/refusal.js';
import type { FileVersion } from '../../store/filtering/blobs.js';
import { changeSetAt } from '../../wiki/read/changes.js';
import { compareBlobs } from '../../wiki/read/revisions.js';
import { matchingTitles } from '../../wiki/read/search.js';
import { pageLocation } from '../../wiki/read/view.js';
import { needsSignInToRead } from '../http/errors.js';
import type { RequestContext } from '../http/request-context.js';
import type { Handler, Route } from '../http/route.js';
import { homeUrl, showPlugin, showTemplate } from '../ui/layout.js';

const PAGE_SIZE = 20;

function redirectHome(request: RequestContext): void {
  const { view, urls, person } = request;
  const needsAccount = !person.signedIn && !view.sees(pageLocation(view.homeName));
  request.redirect(needsAccount ? urls.route('/login') : homeUrl(request));
}

async function search(request: RequestContext): Promise<void> {
  const {
    view,
    locale: { t },
  } = request;
  const query = request.queryParam('q')?.trim() ?? '';
  const isPlainQuery = query !== '' && !/["*]|(^|\s)(-|(tag|title|lang):)/.test(query) && !request.queryParam('offset');
  const name = normalizeName(query);
  const data = {
    title: query ? t('Search: {query}', { query }) : t('Search'),
    query,
    titles: isPlainQuery ? matchingTitles(view, query, 8) : [],
    creatableName:
      isPlainQuery && name && !view.page(name) && !view.refusalToChange(pageLocation(name), 'propose') && name,
  };
  await showPlugin(request, 'FullTextSearch', { s: query }, data, 'site/search');
}

async function listPages(request: RequestContext): Promise<void> {
  const { t } = request.locale;
  const tag = request.queryParam('tag');
  if (tag) await showPlugin(request, 'ListPages', { tag }, { title: t('Pages tagged “{tag}”', { tag }) });
  else await showPlugin(request, 'AllPages', { limit: '300', cols: '3' }, { title: t('All pages') }, 'site/all-pages');
}

async function listChanges(request: RequestContext): Promise<void> {
  const {
    view,
    locale: { t },
  } = request;
  const [author, folder] = [request.queryParam('author'), request.queryParam('folder')];
  const conflicts = view.filesInConflict();
  const title = author ? t('Changes by {name}', { name: author }) : t('Recent changes');
  const data = { title, author, folder, conflicts, hidesMinor: request.queryParam('show_minor') === '0' };
  await showPlugin(request, 'RecentChanges', {}, data, 'history/changes');
}

async function showCommit(request: RequestContext): Promise<void> {
  const {
    view,
    locale,
    params: { id = '' },
  } = request;
  const { offset } = request;
  const change = await changeSetAt(view, id, { offset, limit: PAGE_SIZE });
  const files = await Promise.all(
    change.files.map(async (file) => {
      const blobAt = (side: 0 | 1): Partial<FileVersion> => ({ path: file.paths[side], oid: file.blobs[side] });
      return { ...file, diff: await compareBlobs(view, blobAt(0), blobAt(1)) };
    }),
  );
  const nextOffset = offset + PAGE_SIZE < change.fileCount ? offset + PAGE_SIZE : undefined;
  const title = change.summary || locale.t('Commit {id}', { id: change.commit.slice(0, 7) });
  await showTemplate(request, 'history/commit', {
    title,
    change,
    files,
    nextOffset,
    sideBySide: request.queryParam('view') === 'side',
    parts: [],
  });
}

/** Asks an anonymous browser to sign in if the wiki has no public page, rather than showing an empty list. */
export const withSignInIfPrivate =
  (handle: Handler): Handler =>
  (request) => {
    if (request.isFromBrowser && needsSignInToRead(request) && request.view.pageCount === 0)
      throw new Refusal('unauthenticated', 'Sign in to go on.');
    return handle(request);
  };

export const browseRoutes: Route[] = [
  { method: 'GET', path: '/', handle: redirectHome },
  { method: 'GET', path: '/wiki', handle: redirectHome },
  { method: 'GET', path: '/search', handle: withSignInIfPrivate(search) },
  { method: 'GET', path: '/pages', handle: withSignInIfPrivate(listPages) },
  { method: 'GET', path: '/changes', handle: withSignInIfPrivate(listChanges) },
  { method: 'GET', path: '/commit/:id', handle: showCommit },
];
