/** A page's history, diffs, blame and raw source. */
import { type Lineage, latestOf, type Revision } from '../../../indexes/index.js';
import { decodeKeepingLineEnds } from '../../../pages/text.js';
import { authorshipOf } from '../../../wiki/read/changes.js';
import {
  type Baseline,
  baselineOf,
  blame,
  compareBlobs,
  findRevision,
  pageLineage,
} from '../../../wiki/read/revisions.js';
import { noSuchPage } from '../../../wiki/read/view.js';
import type { Visit } from '../../http/request-context.js';
import type { Route } from '../../http/route.js';
import { showPlugin, showTemplate } from '../../ui/layout.js';
import { sendBlob } from '../files.js';
import { pageLayoutData } from './layout-data.js';

const BASELINES: Baseline[] = ['previous', 'major', 'author'];
/** Lines per page of blame. Rendering many more would block the event loop. */
const BLAME_PAGE_SIZE = 2000;

/**
 * Returns the history of the page in the URL, its current name, and the revision that `selector` names (by default the
 * latest). Throws if the page or the revision is not found.
 */
export async function loadRequestedRevision(
  visit: Visit,
  selector?: string,
): Promise<{ lineage: Lineage; name: string; revision: Revision }> {
  const { view } = visit;
  const lineage = await pageLineage(view, visit.params.name ?? '');
  const revision = selector ? findRevision(view, lineage, selector) : latestOf(lineage);
  return { lineage, name: view.locate(latestOf(lineage).path).name, revision };
}

async function showHistory(visit: Visit): Promise<void> {
  const { name } = await loadRequestedRevision(visit);
  const data = { ...pageLayoutData(visit, name, 'history'), title: visit.locale.t('History of {name}', { name }) };
  await showPlugin(visit, 'PageHistory', { page: name }, data, 'history/history');
}

async function showDiff(visit: Visit): Promise<void> {
  const { view } = visit;
  const { lineage, name, revision } = await loadRequestedRevision(visit, visit.asked('to') ?? visit.asked('version'));
  const fromSelector = visit.asked('from') ?? 'previous';
  const baseline = BASELINES.find((one) => one === fromSelector);
  const other = baseline ? baselineOf(view, revision, baseline) : findRevision(view, lineage, fromSelector);
  const [from, to] = other && other.version > revision.version ? [revision, other] : [other, revision];
  const describe = (one: Revision): object => ({
    ...authorshipOf(view, one.commit),
    version: one.version,
    exists: one.oid !== undefined,
    name: view.locate(one.path).name,
  });
  await showTemplate(visit, 'history/diff', {
    ...pageLayoutData(visit, name, 'history'),
    title: visit.locale.t('Changes to {name}', { name }),
    from: from && describe(from),
    to: describe(to),
    fromSelector,
    newer: view.revisions(lineage).find(({ version }) => version > to.version)?.version,
    undoable: from?.oid && to.oid && from.version === to.version - 1,
    diff: await compareBlobs(view, from, to),
    sideBySide: visit.asked('view') === 'side',
    parts: [],
  });
}

async function showBlame(visit: Visit): Promise<void> {
  const { view } = visit;
  const { name, revision } = await loadRequestedRevision(visit, visit.asked('version'));
  const offset = Number(/^\d{1,9}$/.exec(visit.asked('offset') ?? '') ?? 0);
  const found = await blame(view, revision, { offset, limit: BLAME_PAGE_SIZE });
  const runs = found.runs.map(({ revision: { commit, version }, firstLine, lines }) => ({
    ...authorshipOf(view, commit),
    version,
    firstLine,
    text: lines.join('\n'),
  }));
  const title = visit.locale.t('Who wrote {name}', { name });
  await showTemplate(visit, 'history/blame', {
    ...pageLayoutData(visit, name, 'history'),
    title,
    runs,
    nextUrl:
      found.more &&
      visit.urls.page(name, { action: 'blame', version: revision.version, offset: offset + BLAME_PAGE_SIZE }),
    parts: [],
  });
}

async function sendRaw(visit: Visit): Promise<void> {
  const {
    ctx,
    view,
    wiki,
    params: { name = '' },
  } = visit;
  const version = visit.asked('version');
  const { path, oid } = version ? (await loadRequestedRevision(visit, version)).revision : view.requirePage(name);
  if (!oid) throw noSuchPage(name);
  if ((await wiki.repository.blobs.size(oid)) > wiki.settings.limits.page) return sendBlob(visit, path, oid);
  ctx.type = 'text';
  ctx.body = decodeKeepingLineEnds(await view.bytes({ path, oid }), wiki.settings.encoding);
}

export const historyRoutes: Route[] = [
  { method: 'GET', path: '/wiki/*name', action: 'history', handle: showHistory },
  { method: 'GET', path: '/wiki/*name', action: 'diff', handle: showDiff },
  { method: 'GET', path: '/wiki/*name', action: 'blame', handle: showBlame },
  { method: 'GET', path: '/wiki/*name', action: 'raw', handle: sendRaw },
];
