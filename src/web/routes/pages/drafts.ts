import { discardDraft, requireDraft, restoreDraft } from '../../../wiki/edit/drafts.js';
import { startOf } from '../../../wiki/edit/save.js';
import type { Visit } from '../../http/request-context.js';
import type { Route } from '../../http/route.js';
import { show } from '../../ui/layout.js';
import { pageFrame, subjectOf } from './frame.js';

/** The saves of a draft, with what one of them changed. The first is compared with the page that it started from. */
async function showDraft(visit: Visit): Promise<void> {
  const { view, wiki, locale } = visit;
  const name = subjectOf(visit);
  const { draft, save: shown } = await requireDraft(view, name, visit.asked('draft'));
  const { saves } = draft;
  const earlier = saves[saves.findLastIndex(({ number }) => number === shown.number) - 1];
  await wiki.whenHistoryReady();
  const before = earlier?.text ?? (await view.text(await startOf(view, name, shown.base)));
  const diff = await wiki.workers.run('diffTexts', before.length + shown.text.length, before, shown.text);
  const title = locale.t('Your draft of {name}', { name });
  await show(visit, 'page/draft', {
    ...pageFrame(visit, name, 'drafts'),
    title,
    saves: saves.toReversed(),
    shown,
    diff,
  });
}

async function changeDraft(visit: Visit): Promise<void> {
  const { view, urls } = visit;
  const name = subjectOf(visit);
  const number = visit.field('restore');
  if (number)
    return visit.redirect(urls.page(name, { action: 'edit', draft: (await restoreDraft(view, name, number)).number }));
  await discardDraft(view, name);
  visit.redirect(urls.page(name));
}

export const draftRoutes: Route[] = [
  { method: 'GET', path: '/wiki/*name', action: 'drafts', handle: showDraft },
  { method: 'POST', path: '/wiki/*name', action: 'drafts', handle: changeDraft },
];
