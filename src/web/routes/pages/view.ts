/** Reading a page: as it is, as it was, as an action page shows it, or what is offered when there is none. */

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
import { isShutOut } from '../../http/errors.js';
import type { Visit } from '../../http/request-context.js';
import type { Route } from '../../http/route.js';
import { type PartName, type Screen, show } from '../../ui/layout.js';
import { mirrorNotice } from '../../ui/mirror-notice.js';
import { pageAt, pageFrame, subjectOf, typedName } from './frame.js';

const ALL_PARTS: PartName[] = ['_Sidebar', '_Header', '_Footer'];
const MAX_REDIRECTS = 10;
const LISTED = 24;

const sourceOf = ({ name, content }: StarterPage): RenderSource => ({
  name,
  path: '',
  format: 'markdown',
  text: content.toString(),
});
const some = (pages: WikiFile[]): { total: number; pages: WikiFile[] } => ({
  total: pages.length,
  pages: sortedWindow(pages, byName, { offset: 0, limit: LISTED }),
});

function showRendered(
  visit: Visit,
  source: RenderSource,
  rendered: RenderedPage,
  screen: Partial<Screen> = {},
): Promise<RenderedPage[]> {
  const { meta, features } = rendered;
  return show(visit, 'page/page', {
    ...pageFrame(visit, source.name, 'read'),
    title: meta.title ?? source.name,
    heading: meta.title ?? lastSegment(source.name),
    language: languageOf(visit.view, rendered),
    parts: ALL_PARTS,
    rendered,
    features,
    ...screen,
  });
}

/** Where a page's redirect ends. Nothing if it leads to no page, and `loop` if it never ends. */
async function destinationOf(visit: Visit, start: WikiFile, first: string): Promise<string | 'loop' | undefined> {
  const { view, site, urls } = visit;
  const passed = new Set([start]);
  for (let [page, target]: [WikiFile, string] = [start, first]; passed.size <= MAX_REDIRECTS; ) {
    const { file, anchor } = view.resolver.resolve({ kind: 'name', target }, page);
    if (file?.kind !== 'page') return page === start ? undefined : urls.page(page.name, { from: start.name });
    if (passed.has(file)) break;
    passed.add(file);
    const isSmall = file.size <= visit.wiki.settings.limits.page;
    const next = isSmall
      ? (await site.renderer.render(visit.occasion(file.name, new URLSearchParams()), file)).redirect
      : undefined;
    if (!next) return urls.page(file.name, { from: start.name }) + (anchor ? `#${anchorFor(anchor)}` : '');
    [page, target] = [file, next];
  }
  return 'loop';
}

/** What stands around a page's text. */
function surroundings({ view }: Visit, page: WikiFile): object {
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
    backlinks: some(backlinks),
    members: some(backlinks.filter(isMember)),
    subpages: some(
      view.below(page.name).filter(({ kind, name }) => kind === 'page' && !name.includes('/', page.name.length + 1)),
    ),
    parents: page.meta.parents?.map((parent) => subjectName(view, parent, page)),
    rating: reviews[0] && { mean: meanRating(reviews), count: reviews.length, revision: reviews[0].revision },
    translations: translations.length > 1 ? translations : [],
    outdated: changesSinceTranslation(view, page),
    inConflict: view.filesInConflict().includes(page),
  };
}

/** Returns a key of everything besides the wiki's content that a whole page depends on. */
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
    await show(visit, 'page/oversized', {
      ...pageFrame(visit, name, 'read'),
      title: name,
      page,
      limit: wiki.settings.limits.page,
    });
    return;
  }
  const isEditable = !wiki.options.mirror && !view.refusalToChange(page);
  const rendered = await site.renderer.render(visit.occasion(name), page, isEditable ? 'editable' : 'page');
  const from = visit.asked('from');
  const follows = rendered.redirect && visit.asked('redirect') !== 'no';
  const destination = follows && rendered.redirect ? await destinationOf(visit, page, rendered.redirect) : undefined;
  if (destination && destination !== 'loop') return visit.redirect(destination);

  wiki.hits.count(path);
  const unwritable = await view.refusalToStore(path);
  const screen = {
    ...surroundings(visit, page),
    unwritable: unwritable && visit.explain(unwritable),
    isCurrent: true,
    loops: destination === 'loop',
    from: from && view.page(from) && from,
  };
  const parts = await showRendered(visit, page, rendered, screen);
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
  const old = { ...authorshipOf(view, revision.commit), version, latest: latest.version, isDeleted: !latest.oid };
  await showRendered(visit, { ...source, name }, await site.renderer.render(visit.occasion(name), source), { old });
}

async function showAction(visit: Visit, action: string): Promise<void> {
  const { view, site } = visit;
  const builtIn = builtInPage(action);
  const source = /^\p{Lu}/u.test(action) ? (view.page(action) ?? (builtIn && sourceOf(builtIn))) : undefined;
  if (!source) throw new Refusal('not_found', 'There is no action “{action}”.', { action });
  const subject = subjectOf(visit);
  if (isShutOut(visit) && !view.sees(pageCalled(subject))) throw noSuchPage(subject);
  const rendered = await site.renderer.render(visit.occasion(subject), source);
  const title = `${rendered.meta.title ?? source.name}: ${subject}`;
  await showRendered(visit, source, rendered, { ...pageFrame(visit, subject, action), title, heading: title });
}

async function showMissing(visit: Visit): Promise<void> {
  const { view, site, wiki, urls } = visit;
  const name = typedName(visit);
  if (isShutOut(visit) && !view.sees(pageCalled(name))) throw noSuchPage(name);
  const builtIn = view.builtIn(name);
  if (builtIn) {
    const rendered = await site.renderer.render(visit.occasion(builtIn.name), sourceOf(builtIn));
    const target = rendered.redirect && view.page(rendered.redirect);
    if (target) return visit.redirect(urls.page(target.name));
    await showRendered(visit, sourceOf(builtIn), rendered, { isBuiltIn: true });
    return;
  }
  // Gollum's addresses end in the file's extension.
  const { file } = view.resolver.resolve({ kind: 'name', target: `/${name}` }, { name: '', path: '' });
  if (file) return visit.redirect(file.kind === 'page' ? urls.page(file.name) : urls.file(file.path));

  await wiki.whenHistoryReady();
  const deleted = view.revisions(deletedLineage(view, pageCalled(name)));
  const [deletion, lastText] = [deleted.at(-1), deleted.findLast(({ oid }) => oid)];
  const below = view.below(name).filter(({ kind }) => kind === 'page');
  await show(visit, 'page/missing', {
    ...pageFrame(visit, name, 'read'),
    title: name,
    status: below.length > 0 ? 200 : 404,
    below: { total: below.length, pages: sortedWindow(below, byName, { offset: 0, limit: 300 }) },
    similar: below.length > 0 ? [] : similarPages(view, name, 8),
    mayBeHidden: !visit.person.signedIn && wiki.rules.restrictsReading,
    wanting: some(view.wanting(name)),
    deletion: deletion && { ...authorshipOf(view, deletion.commit), restorable: lastText?.version },
  });
}

async function showPage(visit: Visit): Promise<void> {
  const cached = visit.site.pageCache.serve(visit.ctx, cacheKeyOf(visit), visit.wiki.indexStatus.version);
  if (cached) return visit.wiki.hits.count(cached.countedPath);
  const [action, version] = [visit.asked('action'), visit.asked('version')];
  if (action) return showAction(visit, action);
  if (version) return showRevision(visit, version);
  const page = pageAt(visit);
  const typed = normalizeName(visit.params.name ?? '');
  if (page && foldName(page.name) === foldName(typed)) return showCurrent(visit, page);
  // A folder comes before a page of that name somewhere else.
  if (!page || (visit.view.below(typed).some(({ kind }) => kind === 'page') && lastSegment(page.name) === typed))
    return showMissing(visit);
  visit.redirect(visit.urls.page(page.name, { from: typedName(visit) }));
}

export const viewRoutes: Route[] = [{ method: 'GET', path: '/wiki/*name', handle: showPage }];
