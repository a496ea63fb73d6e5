/** The page actions that have a confirmation form: delete, revert, undo, rename and lock. */
import { latestOf, previousOf } from '../../../indexes/index.js';
import type { Refusal } from '../../../pages/refusal.js';
import { setLocked } from '../../../wiki/edit/lock.js';
import { remove } from '../../../wiki/edit/remove.js';
import { RulesDiffer, rename } from '../../../wiki/edit/rename.js';
import { revert, undo, wouldPublish } from '../../../wiki/edit/revert.js';
import { baselineOf, compareBlobs } from '../../../wiki/read/revisions.js';
import { pageCalled } from '../../../wiki/read/view.js';
import { formErrorData } from '../../http/errors.js';
import type { Visit } from '../../http/request-context.js';
import type { Route } from '../../http/route.js';
import { showTemplate, type TemplateData } from '../../ui/layout.js';
import { loadRequestedRevision } from './history.js';
import { pageLayoutData } from './layout-data.js';
import { withMirrorRedirect } from './mirror-redirect.js';

interface PageAction {
  /** Returns the template data for the confirmation form. */
  formData(
    visit: Visit,
    refusal?: Refusal,
  ): Promise<TemplateData & { name: string }> | (TemplateData & { name: string });
  /** Makes the change. Returns the name of the page to redirect to, or `undefined` if it has sent a response. */
  perform(visit: Visit): Promise<string | undefined>;
}

const requirePage = ({ view, params }: Visit): ReturnType<Visit['view']['requirePage']> =>
  view.requirePage(params.name ?? '');
const requestedVersion = (visit: Visit): string | undefined => visit.field('version') || visit.asked('version');

const ACTIONS: Record<string, PageAction> = {
  delete: {
    formData(visit) {
      const page = requirePage(visit);
      return {
        name: page.name,
        title: visit.locale.t('Delete {name}', { name: page.name }),
        backlinkCount: visit.view.backlinks(page).length,
      };
    },
    async perform(visit) {
      const page = requirePage(visit);
      await remove(visit.view, page, visit.field('summary'));
      return page.name;
    },
  },
  revert: {
    async formData(visit) {
      const { name, revision: requested, lineage } = await loadRequestedRevision(visit, requestedVersion(visit));
      const revision = (requestedVersion(visit) ? requested : baselineOf(visit.view, requested)) ?? requested;
      const { version } = revision;
      const title = visit.locale.t('Revert {name} to revision {version}', { name, version });
      const diff = await compareBlobs(visit.view, latestOf(lineage), revision);
      return { name, title, version, diff, publishesPrivateText: wouldPublish(visit.view, revision) };
    },
    async perform(visit) {
      const { name, revision } = await loadRequestedRevision(visit, requestedVersion(visit));
      await revert(visit.view, revision, visit.field('summary'));
      return name;
    },
  },
  undo: {
    async formData(visit) {
      const { name, revision } = await loadRequestedRevision(visit, requestedVersion(visit));
      const { version } = revision;
      const previous = previousOf(revision);
      const diff =
        previous && visit.view.seesRevision(previous) ? await compareBlobs(visit.view, revision, previous) : undefined;
      const title = visit.locale.t('Undo revision {version} of {name}', { name, version });
      return {
        name,
        title,
        version,
        diff,
        publishesPrivateText: previous && diff && wouldPublish(visit.view, previous),
      };
    },
    async perform(visit) {
      const { name, revision } = await loadRequestedRevision(visit, requestedVersion(visit));
      await undo(visit.view, revision, visit.field('summary'));
      return name;
    },
  },
  rename: {
    formData(visit, refusal) {
      const { name } = requirePage(visit);
      return {
        name,
        title: visit.locale.t('Rename {name}', { name }),
        to: visit.field('to') || name,
        subpageCount: visit.view.below(name).filter(({ kind }) => kind === 'page').length,
        withSubpages: !refusal || visit.fields.has('subpages'),
        rulesDiffer: refusal instanceof RulesDiffer,
      };
    },
    async perform(visit) {
      const { fields } = visit;
      const renaming = {
        to: visit.field('to'),
        summary: visit.field('summary'),
        subpages: fields.has('subpages'),
        acceptRules: fields.has('acceptRules'),
      };
      const { file, left, relinked } = await rename(visit.view, requirePage(visit), renaming);
      if (left.length === 0) return file.name;
      await showTemplate(visit, 'page/renamed', {
        ...pageLayoutData(visit, file.name, 'rename'),
        title: visit.locale.t('Renamed to {name}', { name: file.name }),
        left,
        relinked,
      });
      return undefined;
    },
  },
  lock: {
    formData(visit) {
      const {
        name,
        meta: { locked },
      } = requirePage(visit);
      return {
        name,
        title: locked ? visit.locale.t('Unlock {name}', { name }) : visit.locale.t('Lock {name}', { name }),
        locked,
      };
    },
    async perform(visit) {
      await setLocked(visit.view, requirePage(visit), visit.field('locked') === 'true');
      return requirePage(visit).name;
    },
  },
};

export const manageRoutes: Route[] = Object.entries(ACTIONS).flatMap(([action, { formData, perform }]): Route[] => {
  async function showForm(visit: Visit, refusal?: Refusal): Promise<void> {
    const data = await formData(visit, refusal);
    const forbidden = refusal ? undefined : visit.view.refusalToChange(pageCalled(data.name));
    if (forbidden) throw forbidden;
    await showTemplate(visit, 'layout/confirm', {
      ...pageLayoutData(visit, data.name, action),
      ...data,
      ...formErrorData(visit, refusal),
      action,
      summary: visit.field('summary'),
    });
  }
  async function handle(visit: Visit): Promise<void> {
    const name = await perform(visit);
    if (name) visit.redirect(visit.urls.page(name));
  }
  return [
    { method: 'GET', path: '/wiki/*name', action, handle: withMirrorRedirect((visit) => showForm(visit)) },
    { method: 'POST', path: '/wiki/*name', action, handle, redisplayForm: showForm },
  ];
});
