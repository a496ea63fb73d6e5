/** The page actions that have a confirmation form: delete, revert, undo, rename and lock. */
import { latestOf, previousOf } from '../../../indexes/index.js';
import type { Refusal } from '../../../pages/refusal.js';
import { setLocked } from '../../../wiki/edit/lock.js';
import { remove } from '../../../wiki/edit/remove.js';
import { RulesDiffer, rename } from '../../../wiki/edit/rename.js';
import { revert, undo, wouldPublish } from '../../../wiki/edit/revert.js';
import { baselineOf, compareBlobs } from '../../../wiki/read/revisions.js';
import { pageLocation } from '../../../wiki/read/view.js';
import { formErrorData } from '../../http/errors.js';
import type { RequestContext } from '../../http/request-context.js';
import type { Route } from '../../http/route.js';
import { showTemplate, type TemplateData } from '../../ui/layout.js';
import { loadRequestedRevision } from './history.js';
import { pageLayoutData } from './layout-data.js';
import { withMirrorRedirect } from './mirror-redirect.js';

interface PageAction {
  /** Returns the template data for the confirmation form. */
  formData(
    request: RequestContext,
    refusal?: Refusal,
  ): Promise<TemplateData & { name: string }> | (TemplateData & { name: string });
  /** Makes the change. Returns the name of the page to redirect to, or `undefined` if it has sent a response. */
  perform(request: RequestContext): Promise<string | undefined>;
}

const requirePage = ({ view, params }: RequestContext): ReturnType<RequestContext['view']['requirePage']> =>
  view.requirePage(params.name ?? '');
const requestedVersion = (request: RequestContext): string | undefined =>
  request.field('version') || request.queryParam('version');

const ACTIONS: Record<string, PageAction> = {
  delete: {
    formData(request) {
      const page = requirePage(request);
      return {
        name: page.name,
        title: request.locale.t('Delete {name}', { name: page.name }),
        backlinkCount: request.view.backlinks(page).length,
      };
    },
    async perform(request) {
      const page = requirePage(request);
      await remove(request.view, page, request.field('summary'));
      return page.name;
    },
  },
  revert: {
    async formData(request) {
      const { name, revision: requested, history } = await loadRequestedRevision(request, requestedVersion(request));
      const revision = (requestedVersion(request) ? requested : baselineOf(request.view, requested)) ?? requested;
      const { version } = revision;
      const title = request.locale.t('Revert {name} to revision {version}', { name, version });
      const diff = await compareBlobs(request.view, latestOf(history), revision);
      return { name, title, version, diff, publishesPrivateText: wouldPublish(request.view, revision) };
    },
    async perform(request) {
      const { name, revision } = await loadRequestedRevision(request, requestedVersion(request));
      await revert(request.view, revision, request.field('summary'));
      return name;
    },
  },
  undo: {
    async formData(request) {
      const { name, revision } = await loadRequestedRevision(request, requestedVersion(request));
      const { version } = revision;
      const previous = previousOf(revision);
      const diff =
        previous && request.view.seesRevision(previous)
          ? await compareBlobs(request.view, revision, previous)
          : undefined;
      const title = request.locale.t('Undo revision {version} of {name}', { name, version });
      return {
        name,
        title,
        version,
        diff,
        publishesPrivateText: previous && diff && wouldPublish(request.view, previous),
      };
    },
    async perform(request) {
      const { name, revision } = await loadRequestedRevision(request, requestedVersion(request));
      await undo(request.view, revision, request.field('summary'));
      return name;
    },
  },
  rename: {
    formData(request, refusal) {
      const { name } = requirePage(request);
      return {
        name,
        title: request.locale.t('Rename {name}', { name }),
        to: request.field('to') || name,
        subpageCount: request.view.below(name).filter(({ kind }) => kind === 'page').length,
        withSubpages: !refusal || request.fields.has('subpages'),
        rulesDiffer: refusal instanceof RulesDiffer,
      };
    },
    async perform(request) {
      const { fields } = request;
      const renaming = {
        to: request.field('to'),
        summary: request.field('summary'),
        subpages: fields.has('subpages'),
        acceptRules: fields.has('acceptRules'),
      };
      const { file, left, relinked } = await rename(request.view, requirePage(request), renaming);
      if (left.length === 0) return file.name;
      await showTemplate(request, 'page/renamed', {
        ...pageLayoutData(request, file.name, 'rename'),
        title: request.locale.t('Renamed to {name}', { name: file.name }),
        left,
        relinked,
      });
      return undefined;
    },
  },
  lock: {
    formData(request) {
      const {
        name,
        meta: { locked },
      } = requirePage(request);
      return {
        name,
        title: locked ? request.locale.t('Unlock {name}', { name }) : request.locale.t('Lock {name}', { name }),
        locked,
      };
    },
    async perform(request) {
      await setLocked(request.view, requirePage(request), request.field('locked') === 'true');
      return requirePage(request).name;
    },
  },
};

export const manageRoutes: Route[] = Object.entries(ACTIONS).flatMap(([action, { formData, perform }]): Route[] => {
  async function showForm(request: RequestContext, refusal?: Refusal): Promise<void> {
    const data = await formData(request, refusal);
    const forbidden = refusal ? undefined : request.view.refusalToChange(pageLocation(data.name));
    if (forbidden) throw forbidden;
    await showTemplate(request, 'layout/confirm', {
      ...pageLayoutData(request, data.name, action),
      ...data,
      ...formErrorData(request, refusal),
      action,
      summary: request.field('summary'),
    });
  }
  async function handle(request: RequestContext): Promise<void> {
    const name = await perform(request);
    if (name) request.redirect(request.urls.page(name));
  }
  return [
    { method: 'GET', path: '/wiki/*name', action, handle: withMirrorRedirect((request) => showForm(request)) },
    { method: 'POST', path: '/wiki/*name', action, handle, redisplayForm: showForm },
  ];
});
