/** The changes to a page that are made with a short form: delete, revert, undo, rename and lock. */
import { latestOf, previousOf } from '../../../indexes/index.js';
import type { Refusal } from '../../../pages/refusal.js';
import { setLocked } from '../../../wiki/edit/lock.js';
import { remove } from '../../../wiki/edit/remove.js';
import { RulesDiffer, rename } from '../../../wiki/edit/rename.js';
import { revert, undo, wouldPublish } from '../../../wiki/edit/revert.js';
import { baselineOf, compareBlobs } from '../../../wiki/read/revisions.js';
import { pageCalled } from '../../../wiki/read/view.js';
import { outcomeOf } from '../../http/errors.js';
import type { Visit } from '../../http/request-context.js';
import type { Route } from '../../http/route.js';
import { type Screen, show } from '../../ui/layout.js';
import { onPrimary, pageFrame } from './frame.js';
import { historyAt } from './history.js';

interface Action {
  /** What the form shows. */
  ask(visit: Visit, refusal?: Refusal): Promise<Screen & { name: string }> | (Screen & { name: string });
  /** Makes the change, and gives the name of the page to go on to unless it has answered by itself. */
  act(visit: Visit): Promise<string | undefined>;
}

const pageOf = ({ view, params }: Visit): ReturnType<Visit['view']['requirePage']> =>
  view.requirePage(params.name ?? '');
const versionOf = (visit: Visit): string | undefined => visit.field('version') || visit.asked('version');

const ACTIONS: Record<string, Action> = {
  delete: {
    ask(visit) {
      const page = pageOf(visit);
      return {
        name: page.name,
        title: visit.locale.t('Delete {name}', { name: page.name }),
        backlinks: visit.view.backlinks(page).length,
      };
    },
    async act(visit) {
      const page = pageOf(visit);
      await remove(visit.view, page, visit.field('summary'));
      return page.name;
    },
  },
  revert: {
    async ask(visit) {
      const { name, revision: asked, lineage } = await historyAt(visit, versionOf(visit));
      const revision = (versionOf(visit) ? asked : baselineOf(visit.view, asked)) ?? asked;
      const { version } = revision;
      const title = visit.locale.t('Revert {name} to revision {version}', { name, version });
      const diff = await compareBlobs(visit.view, latestOf(lineage), revision);
      return { name, title, version, diff, publishes: wouldPublish(visit.view, revision) };
    },
    async act(visit) {
      const { name, revision } = await historyAt(visit, versionOf(visit));
      await revert(visit.view, revision, visit.field('summary'));
      return name;
    },
  },
  undo: {
    async ask(visit) {
      const { name, revision } = await historyAt(visit, versionOf(visit));
      const { version } = revision;
      const previous = previousOf(revision);
      const diff =
        previous && visit.view.seesRevision(previous) ? await compareBlobs(visit.view, revision, previous) : undefined;
      const title = visit.locale.t('Undo revision {version} of {name}', { name, version });
      return { name, title, version, diff, publishes: previous && diff && wouldPublish(visit.view, previous) };
    },
    async act(visit) {
      const { name, revision } = await historyAt(visit, versionOf(visit));
      await undo(visit.view, revision, visit.field('summary'));
      return name;
    },
  },
  rename: {
    ask(visit, refusal) {
      const { name } = pageOf(visit);
      return {
        name,
        title: visit.locale.t('Rename {name}', { name }),
        to: visit.field('to') || name,
        subpageCount: visit.view.below(name).filter(({ kind }) => kind === 'page').length,
        withSubpages: !refusal || visit.fields.has('subpages'),
        rulesDiffer: refusal instanceof RulesDiffer,
      };
    },
    async act(visit) {
      const { fields } = visit;
      const renaming = {
        to: visit.field('to'),
        summary: visit.field('summary'),
        subpages: fields.has('subpages'),
        acceptRules: fields.has('acceptRules'),
      };
      const { file, left, relinked } = await rename(visit.view, pageOf(visit), renaming);
      if (left.length === 0) return file.name;
      await show(visit, 'page/renamed', {
        ...pageFrame(visit, file.name, 'rename'),
        title: visit.locale.t('Renamed to {name}', { name: file.name }),
        left,
        relinked,
      });
      return undefined;
    },
  },
  lock: {
    ask(visit) {
      const {
        name,
        meta: { locked },
      } = pageOf(visit);
      return {
        name,
        title: locked ? visit.locale.t('Unlock {name}', { name }) : visit.locale.t('Lock {name}', { name }),
        locked,
      };
    },
    async act(visit) {
      await setLocked(visit.view, pageOf(visit), visit.field('locked') === 'true');
      return pageOf(visit).name;
    },
  },
};

export const manageRoutes: Route[] = Object.entries(ACTIONS).flatMap(([action, { ask, act }]): Route[] => {
  async function showForm(visit: Visit, refusal?: Refusal): Promise<void> {
    const screen = await ask(visit, refusal);
    const forbidden = refusal ? undefined : visit.view.refusalToChange(pageCalled(screen.name));
    if (forbidden) throw forbidden;
    await show(visit, 'layout/confirm', {
      ...pageFrame(visit, screen.name, action),
      ...screen,
      ...outcomeOf(visit, refusal),
      action,
      summary: visit.field('summary'),
    });
  }
  async function handle(visit: Visit): Promise<void> {
    const name = await act(visit);
    if (name) visit.redirect(visit.urls.page(name));
  }
  return [
    { method: 'GET', path: '/wiki/*name', action, handle: onPrimary((visit) => showForm(visit)) },
    { method: 'POST', path: '/wiki/*name', action, handle, retry: showForm },
  ];
});
