/** A page's history, diffs, blame and raw source. */
import { type FileHistory, latestOf, type Revision } from '../../../indexes/index.js';
import { decodeKeepingLineEnds } from '../../../pages/text.js';
import { authorshipOf } from '../../../wiki/read/changes.js';
import {
  type Baseline,
  baselineOf,
  blame,
  compareBlobs,
  requirePageHistory,
  requireRevision,
} from '../../../wiki/read/revisions.js';
import { noSuchPage } from '../../../wiki/read/view.js';
import type { RequestContext } from '../../http/request-context.js';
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
  request: RequestContext,
  selector?: string,
): Promise<{ history: FileHistory; name: string; revision: Revision }> {
  const { view } = request;
  const history = await requirePageHistory(view, request.params.name ?? '');
  const revision = selector ? requireRevision(view, history, selector) : latestOf(history);
  return { history, name: view.locate(latestOf(history).path).name, revision };
}

async function showHistory(request: RequestContext): Promise<void> {
  const { name } = await loadRequestedRevision(request);
  const data = { ...pageLayoutData(request, name, 'history'), title: request.locale.t('History of {name}', { name }) };
  await showPlugin(request, 'PageHistory', { page: name }, data, 'history/history');
}

async function showDiff(request: RequestContext): Promise<void> {
  const { view } = request;
  const { history, name, revision } = await loadRequestedRevision(
    request,
    request.queryParam('to') ?? request.queryParam('version'),
  );
  const fromSelector = request.queryParam('from') ?? 'previous';
  const baseline = BASELINES.find((one) => one === fromSelector);
  const other = baseline ? baselineOf(view, revision, baseline) : requireRevision(view, history, fromSelector);
  const [from, to] = other && other.version > revision.version ? [revision, other] : [other, revision];
  const describe = (one: Revision): object => ({
    ...authorshipOf(view, one.commit),
    version: one.version,
    exists: one.oid !== undefined,
    name: view.locate(one.path).name,
  });
  await showTemplate(request, 'history/diff', {
    ...pageLayoutData(request, name, 'history'),
    title: request.locale.t('Changes to {name}', { name }),
    from: from && describe(from),
    to: describe(to),
    fromSelector,
    newer: view.revisions(history).find(({ version }) => version > to.version)?.version,
    undoable: from?.oid && to.oid && from.version === to.version - 1,
    diff: await compareBlobs(view, from, to),
    sideBySide: request.queryParam('view') === 'side',
    parts: [],
  });
}

async function showBlame(request: RequestContext): Promise<void> {
  const { view } = request;
  const { name, revision } = await loadRequestedRevision(request, request.queryParam('version'));
  const offset = Number(/^\d{1,9}$/.exec(request.queryParam('offset') ?? '') ?? 0);
  const found = await blame(view, revision, { offset, limit: BLAME_PAGE_SIZE });
  const runs = found.runs.map(({ revision: { commit, version }, firstLine, lines }) => ({
    ...authorshipOf(view, commit),
    version,
    firstLine,
    text: lines.join('\n'),
  }));
  const title = request.locale.t('Who wrote {name}', { name });
  await showTemplate(request, 'history/blame', {
    ...pageLayoutData(request, name, 'history'),
    title,
    runs,
    nextUrl:
      found.more &&
      request.urls.page(name, { action: 'blame', version: revision.version, offset: offset + BLAME_PAGE_SIZE }),
    parts: [],
  });
}

async function sendRaw(request: RequestContext): Promise<void> {
  const {
    ctx,
    view,
    wiki,
    params: { name = '' },
  } = request;
  const version = request.queryParam('version');
  const { path, oid } = version ? (await loadRequestedRevision(request, version)).revision : view.requirePage(name);
  if (!oid) throw noSuchPage(name);
  if ((await wiki.repository.blobs.size(oid)) > wiki.settings.limits.page) return sendBlob(request, path, oid);
  ctx.type = 'text';
  ctx.body = decodeKeepingLineEnds(await view.bytes({ path, oid }), wiki.settings.encoding);
}

export const historyRoutes: Route[] = [
  { method: 'GET', path: '/wiki/*name', action: 'history', handle: showHistory },
  { method: 'GET', path: '/wiki/*name', action: 'diff', handle: showDiff },
  { method: 'GET', path: '/wiki/*name', action: 'blame', handle: showBlame },
  { method: 'GET', path: '/wiki/*name', action: 'raw', handle: sendRaw },
];
