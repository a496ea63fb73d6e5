/** Viewing a page: its current text, an old revision, an action page, or the fallback for a missing page. */

import { byName, latestOf, type WikiFile } from '../../../indexes/index.js';
import { anchorFor } from '../../../markup/headings.js';
import { foldName, lastSegment, normalizeName } from '../../../pages/names.js';
import { formatOf } from '../../../pages/paths.js';
import { Refusal } from '../../../pages/refusal.js';
import type { RenderedPage, RenderSource } from '../../../render/renderer.js';
import { sortedWindow } from '../../../runtime/collections.js';
import { authorshipOf } from '../../../wiki/read/changes.js';
import { findDeletedHistory, requirePageHistory, requireRevision } from '../../../wiki/read/revisions.js';
import { similarPages } from '../../../wiki/read/search.js';
import { subjectName } from '../../../wiki/read/subjects.js';
import { changesSinceTranslation, languageOf, translationsOf } from '../../../wiki/read/translations.js';
import { PageTree } from '../../../wiki/read/tree/page-tree.js';
import { noSuchPage, pageLocation } from '../../../wiki/read/view.js';
import { meanRating, reviewsOf } from '../../../wiki/review/reviews.js';
import { findBuiltInPage, type StarterPage } from '../../../wiki/starter.js';
import { needsSignInToRead } from '../../http/errors.js';
import type { RequestContext } from '../../http/request-context.js';
import type { Route } from '../../http/route.js';
import { type PartName, showTemplate, type TemplateData } from '../../ui/layout.js';
import { mirrorNotice } from '../../ui/mirror-notice.js';
import { treeUrl } from '../../ui/page-tree.js';
import { pageLayoutData } from './layout-data.js';
import { findRequestedPage, nameFromUrl, requestedPageName } from './requested-page.js';

const ALL_PARTS: PartName[] = ['_Sidebar', '_Header', '_Footer'];
const MAX_REDIRECTS = 10;
const MAX_LISTED = 24;
const MAX_CHILDREN = 300;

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
  request: RequestContext,
  source: RenderSource,
  rendered: RenderedPage,
  data: Partial<TemplateData> = {},
): Promise<RenderedPage[]> {
  const { meta, features } = rendered;
  return showTemplate(request, 'page/page', {
    ...pageLayoutData(request, source.name, 'read'),
    title: meta.title ?? source.name,
    heading: meta.title ?? lastSegment(source.name),
    language: languageOf(request.view, { name: source.name, path: source.path, meta }),
    isDraft: request.view.isDraft(rendered),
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
  request: RequestContext,
  start: WikiFile,
  firstTarget: string,
): Promise<string | 'loop' | undefined> {
  const { view, site, urls } = request;
  const visited = new Set([start]);
  for (let [page, target]: [WikiFile, string] = [start, firstTarget]; visited.size <= MAX_REDIRECTS; ) {
    const { file, anchor } = view.resolver.resolve({ kind: 'name', target }, page);
    if (file?.kind !== 'page') return page === start ? undefined : urls.page(page.name, { from: start.name });
    if (visited.has(file)) break;
    visited.add(file);
    const isSmall = file.size <= request.wiki.settings.limits.page;
    const next = isSmall
      ? (await site.renderer.render(request.renderContext(file.name, new URLSearchParams()), file)).redirect
      : undefined;
    if (!next) return urls.page(file.name, { from: start.name }) + (anchor ? `#${anchorFor(anchor)}` : '');
    [page, target] = [file, next];
  }
  return 'loop';
}

/** Returns the template data for the notices above a page's text and the footer below it. */
function pageDetails({ view }: RequestContext, page: WikiFile): object {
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
    inConflict: view.isInConflict(page),
  };
}

/** Returns a cache key that covers everything a response depends on besides the wiki's content. */
function cacheKeyOf(request: RequestContext): string {
  const { ctx, person, locale, urls, identity, wiki } = request;
  const who = identity.account
    ? `${identity.account.id} ${identity.viewingAs?.name} ${person.role} ${person.groups} ${identity.csrfSeed}`
    : '';
  return `${urls.origin}\n${ctx.url}\n${locale.language}\n${who}\n${wiki.options.mirror && JSON.stringify(mirrorNotice(wiki))}`;
}

async function showCurrent(request: RequestContext, page: WikiFile): Promise<void> {
  const { site, view, wiki } = request;
  const { version } = wiki.indexStatus;
  const { name, path } = page;
  if (page.size > wiki.settings.limits.page) {
    await showTemplate(request, 'page/oversized', {
      ...pageLayoutData(request, name, 'read'),
      title: name,
      page,
      limit: wiki.settings.limits.page,
    });
    return;
  }
  const isEditable = !wiki.options.mirror && !view.refusalToChange(page);
  const rendered = await site.renderer.render(request.renderContext(name), page, isEditable ? 'editable' : 'page');
  const from = request.queryParam('from');
  const followsRedirect = rendered.redirect && request.queryParam('redirect') !== 'no';
  const destination =
    followsRedirect && rendered.redirect ? await followRedirects(request, page, rendered.redirect) : undefined;
  if (destination && destination !== 'loop') return request.redirect(destination);

  wiki.hits.count(path);
  const unwritable = await view.refusalToStore(path);
  const data = {
    ...pageDetails(request, page),
    unwritableReason: unwritable && request.formatRefusal(unwritable),
    isCurrent: true,
    hasRedirectLoop: destination === 'loop',
    from: from && view.page(from) && from,
  };
  const parts = await showRendered(request, page, rendered, data);
  if ([rendered, ...parts].every(({ dependencies }) => !dependencies.isVolatile))
    site.pageCache.store(request.ctx, cacheKeyOf(request), version, path);
}

async function showRevision(request: RequestContext, selector: string): Promise<void> {
  const { view, site } = request;
  const history = await requirePageHistory(view, request.params.name ?? '');
  const revision = requireRevision(view, history, selector);
  const latest = latestOf(history);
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
  await showRendered(request, { ...source, name }, await site.renderer.render(request.renderContext(name), source), {
    oldRevision,
  });
}

async function showAction(request: RequestContext, action: string): Promise<void> {
  const { view, site } = request;
  const builtIn = findBuiltInPage(action);
  const source = /^\p{Lu}/u.test(action) ? (view.page(action) ?? (builtIn && toRenderSource(builtIn))) : undefined;
  if (!source) throw new Refusal('not_found', 'There is no action “{action}”.', { action });
  const viewedPage = requestedPageName(request);
  if (needsSignInToRead(request) && !view.sees(pageLocation(viewedPage))) throw noSuchPage(viewedPage);
  const rendered = await site.renderer.render(request.renderContext(viewedPage), source);
  const title = `${rendered.meta.title ?? source.name}: ${viewedPage}`;
  await showRendered(request, source, rendered, {
    ...pageLayoutData(request, viewedPage, action),
    title,
    heading: title,
  });
}

async function showMissing(request: RequestContext): Promise<void> {
  const { view, site, wiki, urls } = request;
  const name = nameFromUrl(request);
  if (needsSignInToRead(request) && !view.sees(pageLocation(name))) throw noSuchPage(name);
  const builtIn = view.builtInPage(name);
  if (builtIn) {
    const rendered = await site.renderer.render(request.renderContext(builtIn.name), toRenderSource(builtIn));
    const target = rendered.redirect && view.page(rendered.redirect);
    if (target) return request.redirect(urls.page(target.name));
    await showRendered(request, toRenderSource(builtIn), rendered, { isBuiltIn: true });
    return;
  }
  // Gollum's URLs end in the file's extension.
  const { file } = view.resolver.resolve({ kind: 'name', target: `/${name}` }, { name: '', path: '' });
  if (file) return request.redirect(file.kind === 'page' ? urls.page(file.name) : urls.file(file.path));
  const indexPage = wiki.settings.layout === 'plain' && view.resolver.indexPageOf(name);
  if (indexPage) return request.redirect(urls.page(indexPage.name));

  await wiki.whenHistoryReady();
  const deleted = view.revisions(findDeletedHistory(view, pageLocation(name)));
  const [deletion, lastText] = [deleted.at(-1), deleted.findLast(({ oid }) => oid)];
  const tree = new PageTree(view);
  const folder = tree.find(name);
  const children = folder ? tree.walk(folder, 0, 1, MAX_CHILDREN + 1).map((child) => tree.describe(child)) : [];
  const hasSubpages = children.length > 0 || view.below(name).some(({ kind }) => kind === 'page');
  await showTemplate(request, 'page/missing', {
    ...pageLayoutData(request, name, 'read'),
    title: name,
    // On another tool's site, a folder has a title and needs no page.
    heading: folder && children.length > 0 && view.sites.flavour ? tree.describe(folder).title : undefined,
    isSection: children.length > 0 && view.sites.flavour && !view.sites.flavour.hasSubpages,
    status: hasSubpages ? 200 : 404,
    children: children.slice(0, MAX_CHILDREN),
    moreChildren: children.length > MAX_CHILDREN && treeUrl(request, name, { from: children.at(-1)?.name }),
    similar: hasSubpages ? [] : similarPages(view, name, 8),
    mayBeHidden: !request.person.signedIn && wiki.rules.restrictsReading,
    backlinks: truncateList(view.pagesLinkingToMissing(name)),
    deletion: deletion && { ...authorshipOf(view, deletion.commit), restorable: lastText?.version },
  });
}

async function showPage(request: RequestContext): Promise<void> {
  const cached = request.site.pageCache.serve(request.ctx, cacheKeyOf(request), request.wiki.indexStatus.version);
  if (cached) return request.wiki.hits.count(cached.countedPath);
  const [action, version] = [request.queryParam('action'), request.queryParam('version')];
  if (action) return showAction(request, action);
  if (version) return showRevision(request, version);
  const requested = findRequestedPage(request);
  if (requested?.attachmentName) await request.view.whenAccessKnown(requested);
  const page = requested && request.view.sees(requested) ? requested : undefined;
  const requestedName = normalizeName(request.params.name ?? '');
  if (page && foldName(page.name) === foldName(requestedName)) return showCurrent(request, page);
  // A folder takes precedence over a page with the same last segment in another folder.
  if (
    !page ||
    (request.view.below(requestedName).some(({ kind }) => kind === 'page') && lastSegment(page.name) === requestedName)
  )
    return showMissing(request);
  request.redirect(request.urls.page(page.name, { from: nameFromUrl(request) }));
}

export const viewRoutes: Route[] = [{ method: 'GET', path: '/wiki/*name', handle: showPage }];
