/** The views of the whole wiki. Each list in them is a plugin's, so a page can show the same. */

import { normalizeName } from '../../pages/names.js';
import { Refusal } from '../../pages/refusal.js';
import type { BlobAt } from '../../store/filtering/blobs.js';
import { changeSetAt } from '../../wiki/read/changes.js';
import { compareBlobs } from '../../wiki/read/revisions.js';
import { matchingTitles } from '../../wiki/read/search.js';
import { pageCalled } from '../../wiki/read/view.js';
import { isShutOut } from '../http/errors.js';
import type { Visit } from '../http/request-context.js';
import type { Handler, Route } from '../http/route.js';
import { show, showPlugin } from '../ui/layout.js';

const FILES_A_SCREEN = 20;

function goHome(visit: Visit): void {
  const { view, urls, person } = visit;
  const needsAccount = !person.signedIn && !view.sees(pageCalled(view.homeName));
  visit.redirect(needsAccount ? urls.route('/login') : urls.page(view.homeName));
}

async function search(visit: Visit): Promise<void> {
  const {
    view,
    locale: { t },
  } = visit;
  const query = visit.asked('q')?.trim() ?? '';
  const isPlain = query !== '' && !/["*]|(^|\s)(-|(tag|title|lang):)/.test(query) && !visit.asked('offset');
  const name = normalizeName(query);
  const screen = {
    title: query ? t('Search: {query}', { query }) : t('Search'),
    query,
    titles: isPlain ? matchingTitles(view, query, 8) : [],
    creatable: isPlain && name && !view.page(name) && !view.refusalToChange(pageCalled(name), 'propose') && name,
  };
  await showPlugin(visit, 'FullTextSearch', { s: query }, screen, 'site/search');
}

async function listPages(visit: Visit): Promise<void> {
  const { t } = visit.locale;
  const tag = visit.asked('tag');
  if (tag) await showPlugin(visit, 'ListPages', { tag }, { title: t('Pages tagged “{tag}”', { tag }) });
  else await showPlugin(visit, 'AllPages', { limit: '300', cols: '3' }, { title: t('All pages') }, 'site/all-pages');
}

async function listChanges(visit: Visit): Promise<void> {
  const {
    view,
    locale: { t },
  } = visit;
  const [author, folder] = [visit.asked('author'), visit.asked('folder')];
  const conflicts = view.filesInConflict();
  const title = author ? t('Changes by {name}', { name: author }) : t('Recent changes');
  const screen = { title, author, folder, conflicts, hidesMinor: visit.asked('show_minor') === '0' };
  await showPlugin(visit, 'RecentChanges', {}, screen, 'history/changes');
}

async function showCommit(visit: Visit): Promise<void> {
  const {
    view,
    locale,
    params: { id = '' },
  } = visit;
  const { offset } = visit;
  const change = await changeSetAt(view, id, { offset, limit: FILES_A_SCREEN });
  const files = await Promise.all(
    change.files.map(async (file) => {
      const blobAt = (side: 0 | 1): Partial<BlobAt> => ({ path: file.paths[side], oid: file.blobs[side] });
      return { ...file, diff: await compareBlobs(view, blobAt(0), blobAt(1)) };
    }),
  );
  const next = offset + FILES_A_SCREEN < change.fileCount ? offset + FILES_A_SCREEN : undefined;
  const title = change.summary || locale.t('Commit {id}', { id: change.commit.slice(0, 7) });
  await show(visit, 'history/commit', {
    title,
    change,
    files,
    next,
    sideBySide: visit.asked('view') === 'side',
    parts: [],
  });
}

/** A list would be empty for a visitor to a wiki that has no public page. */
const unlessShutOut =
  (handle: Handler): Handler =>
  (visit) => {
    if (visit.isFromBrowser && isShutOut(visit) && visit.view.pageCount === 0)
      throw new Refusal('unauthenticated', 'Sign in to go on.');
    return handle(visit);
  };

export const overviewRoutes: Route[] = [
  { method: 'GET', path: '/', handle: goHome },
  { method: 'GET', path: '/wiki', handle: goHome },
  { method: 'GET', path: '/search', handle: unlessShutOut(search) },
  { method: 'GET', path: '/pages', handle: unlessShutOut(listPages) },
  { method: 'GET', path: '/changes', handle: unlessShutOut(listChanges) },
  { method: 'GET', path: '/commit/:id', handle: showCommit },
];
