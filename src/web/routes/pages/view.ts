/** Viewing a page: its current text, an old revision, an action page, or the fallback for a missing page. */

import { byName, latestOf, type WikiFile } from '../../../indexes/index.js';
import { anchorFor } from '../../../markup/headings.js';
import { foldName, lastSegment, normalizeName } from '../../../pages/names.js';
import { formatOf } from '../../../pages/paths.js';
import { Refusal } from '../../../pages/refusal.js';
import type { RenderedPage, RenderSource } from '../../../render/renderer.js';
import { sortedWindow } from '../../../runtime/collections.js';
import { authorshipOf } from '../../../wiki/read/changes.js';
import { deletedLineage, findRevision, pageLineage } from '../../../wiki/read/revisions.js';
import { similarPages } from '../../../wiki/read/search.js';
import { subjectName } from '../../../wiki/read/subjects.js';
import { changesSinceTranslation, languageOf, translationsOf } from '../../../wiki/read/translations.js';
import { noSuchPage, pageCalled } from '../../../wiki/read/view.js';
import { meanRating, reviewsOf } from '../../../wiki/review/reviews.js';
import { builtInPage, type StarterPage } from '../../../wiki/starter.js';
import { needsSignInToRead } from '../../http/errors.js';
import type { Visit } from '../../http/request-context.js';
import type { Route } from '../../http/route.js';
import { type PartName, showTemplate, type TemplateData } from '../../ui/layout.js';
import { mirrorNotice } from '../../ui/mirror-notice.js';
import { pageLayoutData } from './layout-data.js';
import { findRequestedPage, nameFromUrl, requestedPageName } from './requested-page.js';

const ALL_PARTS: PartName[] = ['_Sidebar', '_Header', '_Footer'];
const MAX_REDIRECTS = 10;
const MAX_LISTED = 24;

const toRenderSource = ({ name, content }: StarterPage): RenderSource => ({
  name,
  path: '',
  format: 'markdown',
  text: content.toString(),
});
const truncateList = (pages: WikiFile[]): { total: number; pages: WikiFile[] } => ({
  total: pages.length,
  pages: sortedWindow(pages, byName, { offset: 0, limit: MAX_LISTED }),
});

function showRendered(
  visit: Visit,
  source: RenderSource,
  rendered: RenderedPage,
  data: Partial<TemplateData> = {},
): Promise<RenderedPage[]> {
  const { meta, features } = rendered;
  return showTemplate(visit, 'page/page', {
    ...pageLayoutData(visit, source.name, 'read'),
    title: meta.title ?? source.name,
    heading: meta.title ?? lastSegment(source.name),
    language: languageOf(visit.view, rendered),
    parts: ALL_PARTS,
    rendered,
    features,
    ...data,
  });
}

/**
 * Returns the URL at which a redirect chain ends, `undefined` if the first target is not a page, or `loop` if the chain
 * is cyclic or too long.
 */
async function followRedirects(
  visit: Visit,
  start: WikiFile,
  firstTarget: string,
): Promise<string | 'loop' | undefined> {
  const { view, site, urls } = visit;
  const visited = new Set([start]);
  for (let [page, target]: [WikiFile, string] = [start, firstTarget]; visited.size <= MAX_REDIRECTS; ) {
    const { file, anchor } = view.resolver.resolve({ kind: 'name', target }, page);
    if (file?.kind !== 'page') return page === start ? undefined : urls.page(page.name, { from: start.name });
    if (visited.has(file)) break;
    visited.add(file);
    const isSmall = file.size <= visit.wiki.settings.limits.page;
    const next = isSmall
      ? (await site.renderer.render(visit.renderContext(file.name, new URLSearchParams()), file)).redirect
      : undefined;
    if (!next) return urls.page(file.name, { from: start.name }) + (anchor ? `#${anchorFor(anchor)}` : '');
    [page, target] = [file, next];
  }
  return 'loop';
}

/** Returns the template data for the notices above a page's text and the footer below it. */
function pageDetails({ view }: Visit, page: WikiFile): object {
  const last = view.lastRevision(page);
  const backlinks = view.backlinks(page);
  const reviews = reviewsOf(view, page);
  const translations = translationsOf(view, page, backlinks).map((one) => ({
    name: one.name,
    language: languageOf(view, one),
  }));
  const isMember = (other: WikiFile): boolean =>
    other.meta.parents?.some((parent) => subjectName(view, parent, other) === page.name) ?? false;
  return {
    change: last && { ...authorshipOf(view, last.commit), version: last.version },
    backlinks: truncateList(backlinks),
    members: truncateList(backlinks.filter(isMember)),
    subpages: truncateList(
      view.below(page.name).filter(({ kind, name }) => kind === 'page' && !name.includes('/', page.name.length + 1)),
    ),
    parents: page.meta.parents?.map((parent) => subjectName(view, parent, page)),
    rating: reviews[0] && { mean: meanRating(reviews), count: reviews.length, revision: reviews[0].revision },
    translations: translations.length > 1 ? translations : [],
    outdated: changesSinceTranslation(view, page),
    inConflict: view.filesInConflict().includes(page),
  };
}

/** Returns a cache key that covers everything a response depends on besides the wiki's content. */
function cacheKeyOf(visit: Visit): string {
  const { ctx, person, locale, urls, identity, wiki } = visit;
  const who = identity.account
    ? `${identity.account.id} ${identity.viewingAs?.name} ${person.role} ${person.groups} ${identity.csrfSeed}`
    : '';
  return `${urls.origin}\n${ctx.url}\n${locale.language}\n${who}\n${wiki.options.mirror && JSON.stringify(mirrorNotice(wiki))}`;
}

async function showCurrent(visit: Visit, page: WikiFile): Promise<void> {
  const { site, view, wiki } = visit;
  const { version } = wiki.indexStatus;
  const { name, path } = page;
  if (page.size > wiki.settings.limits.page) {
    await showTemplate(visit, 'page/oversized', {
      ...pageLayoutData(visit, name, 'read'),
      title: name,
      page,
      limit: wiki.settings.limits.page,
    });
    return;
  }
  const isEditable = !wiki.options.mirror && !view.refusalToChange(page);
  const rendered = await site.renderer.render(visit.renderContext(name), page, isEditable ? 'editable' : 'page');
  const from = visit.asked('from');
  const followsRedirect = rendered.redirect && visit.asked('redirect') !== 'no';
  const destination =
    followsRedirect && rendered.redirect ? await followRedirects(visit, page, rendered.redirect) : undefined;
  if (destination && destination !== 'loop') return visit.redirect(destination);

  wiki.hits.count(path);
  const unwritable = await view.refusalToStore(path);
  const data = {
    ...pageDetails(visit, page),
    unwritableReason: unwritable && visit.formatRefusal(unwritable),
    isCurrent: true,
    hasRedirectLoop: destination === 'loop',
    from: from && view.page(from) && from,
  };
  const parts = await showRendered(visit, page, rendered, data);
  if ([rendered, ...parts].every(({ dependencies }) => !dependencies.isVolatile))
    site.pageCache.store(visit.ctx, cacheKeyOf(visit), version, path);
}

async function showRevision(visit: Visit, selector: string): Promise<void> {
  const { view, site } = visit;
  const lineage = await pageLineage(view, visit.params.name ?? '');
  const revision = findRevision(view, lineage, selector);
  const latest = latestOf(lineage);
  const { oid, version, path } = revision;
  if (!oid) throw new Refusal('not_found', 'Revision {version} is a deletion. Choose another.', { version });
  const { name } = view.locate(latest.path);
  const source = { name: view.locate(path).name, path, oid, format: formatOf(path) ?? '' };
  const oldRevision = {
    ...authorshipOf(view, revision.commit),
    version,
    latest: latest.version,
    isDeleted: !latest.oid,
  };
  await showRendered(visit, { ...source, name }, await site.renderer.render(visit.renderContext(name), source), {
    oldRevision,
  });
}

async function showAction(visit: Visit, action: string): Promise<void> {
  const { view, site } = visit;
  const builtIn = builtInPage(action);
  const source = /^\p{Lu}/u.test(action) ? (view.page(action) ?? (builtIn && toRenderSource(builtIn))) : undefined;
  if (!source) throw new Refusal('not_found', 'There is no action “{action}”.', { action });
  const viewedPage = requestedPageName(visit);
  if (needsSignInToRead(visit) && !view.sees(pageCalled(viewedPage))) throw noSuchPage(viewedPage);
  const rendered = await site.renderer.render(visit.renderContext(viewedPage), source);
  const title = `${rendered.meta.title ?? source.name}: ${viewedPage}`;
  await showRendered(visit, source, rendered, { ...pageLayoutData(visit, viewedPage, action), title, heading: title });
}

async function showMissing(visit: Visit): Promise<void> {
  const { view, site, wiki, urls } = visit;
  const name = nameFromUrl(visit);
  if (needsSignInToRead(visit) && !view.sees(pageCalled(name))) throw noSuchPage(name);
  const builtIn = view.builtIn(name);
  if (builtIn) {
    const rendered = await site.renderer.render(visit.renderContext(builtIn.name), toRenderSource(builtIn));
    const target = rendered.redirect && view.page(rendered.redirect);
    if (target) return visit.redirect(urls.page(target.name));
    await showRendered(visit, toRenderSource(builtIn), rendered, { isBuiltIn: true });
    return;
  }
  // Gollum's URLs end in the file's extension.
  const { file } = view.resolver.resolve({ kind: 'name', target: `/${name}` }, { name: '', path: '' });
  if (file) return visit.redirect(file.kind === 'page' ? urls.page(file.name) : urls.file(file.path));

  await wiki.whenHistoryReady();
  const deleted = view.revisions(deletedLineage(view, pageCalled(name)));
  const [deletion, lastText] = [deleted.at(-1), deleted.findLast(({ oid }) => oid)];
  const subpages = view.below(name).filter(({ kind }) => kind === 'page');
  await showTemplate(visit, 'page/missing', {
    ...pageLayoutData(visit, name, 'read'),
    title: name,
    status: subpages.length > 0 ? 200 : 404,
    subpages: { total: subpages.length, pages: sortedWindow(subpages, byName, { offset: 0, limit: 300 }) },
    similar: subpages.length > 0 ? [] : similarPages(view, name, 8),
    mayBeHidden: !visit.person.signedIn && wiki.rules.restrictsReading,
    backlinks: truncateList(view.wanting(name)),
    deletion: deletion && { ...authorshipOf(view, deletion.commit), restorable: lastText?.version },
  });
}

async function showPage(visit: Visit): Promise<void> {
  const cached = visit.site.pageCache.serve(visit.ctx, cacheKeyOf(visit), visit.wiki.indexStatus.version);
  if (cached) return visit.wiki.hits.count(cached.countedPath);
  const [action, version] = [visit.asked('action'), visit.asked('version')];
  if (action) return showAction(visit, action);
  if (version) return showRevision(visit, version);
  const page = findRequestedPage(visit);
  const requestedName = normalizeName(visit.params.name ?? '');
  if (page && foldName(page.name) === foldName(requestedName)) return showCurrent(visit, page);
  // A folder takes precedence over a page with the same last segment in another folder.
  if (
    !page ||
    (visit.view.below(requestedName).some(({ kind }) => kind === 'page') && lastSegment(page.name) === requestedName)
  )
    return showMissing(visit);
  visit.redirect(visit.urls.page(page.name, { from: nameFromUrl(visit) }));
}

export const viewRoutes: Route[] = [{ method: 'GET', path: '/wiki/*name', handle: showPage }];
