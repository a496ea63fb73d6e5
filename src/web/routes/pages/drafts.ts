import { discardDraft, requireDraft, restoreDraft } from '../../../wiki/edit/drafts.js';
import { startOf } from '../../../wiki/edit/save.js';
import type { Visit } from '../../http/request-context.js';
import type { Route } from '../../http/route.js';
import { showTemplate } from '../../ui/layout.js';
import { pageLayoutData } from './layout-data.js';
import { requestedPageName } from './requested-page.js';

/** Lists a draft's saves, with the diff of the selected one. The first save is compared with its base page. */
async function showDraft(visit: Visit): Promise<void> {
  const { view, wiki, locale } = visit;
  const name = requestedPageName(visit);
  const { draft, save: selected } = await requireDraft(view, name, visit.asked('draft'));
  const { saves } = draft;
  const earlier = saves[saves.findLastIndex(({ number }) => number === selected.number) - 1];
  await wiki.whenHistoryReady();
  const before = earlier?.text ?? (await view.text(await startOf(view, name, selected.base)));
  const diff = await wiki.workers.run('diffTexts', before.length + selected.text.length, before, selected.text);
  const title = locale.t('Your draft of {name}', { name });
  await showTemplate(visit, 'page/draft', {
    ...pageLayoutData(visit, name, 'drafts'),
    title,
    saves: saves.toReversed(),
    selected,
    diff,
  });
}

async function changeDraft(visit: Visit): Promise<void> {
  const { view, urls } = visit;
  const name = requestedPageName(visit);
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
