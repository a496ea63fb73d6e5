import { discardDraft, requireDraft, restoreDraft } from '../../../wiki/edit/drafts.js';
import { findBaseVersion } from '../../../wiki/edit/save.js';
import type { RequestContext } from '../../http/request-context.js';
import type { Route } from '../../http/route.js';
import { showTemplate } from '../../ui/layout.js';
import { pageLayoutData } from './layout-data.js';
import { requestedPageName } from './requested-page.js';

/** Lists a draft's saves, with the diff of the selected one. The first save is compared with its base page. */
async function showDraft(request: RequestContext): Promise<void> {
  const { view, wiki, locale } = request;
  const name = requestedPageName(request);
  const { draft, save: selected } = await requireDraft(view, name, request.queryParam('draft'));
  const { saves } = draft;
  const earlier = saves[saves.findLastIndex(({ number }) => number === selected.number) - 1];
  await wiki.whenHistoryReady();
  const before = earlier?.text ?? (await view.text(await findBaseVersion(view, name, selected.base)));
  const diff = await wiki.workers.run('diffTexts', before.length + selected.text.length, before, selected.text);
  const title = locale.t('Your draft of {name}', { name });
  await showTemplate(request, 'page/draft', {
    ...pageLayoutData(request, name, 'drafts'),
    title,
    saves: saves.toReversed(),
    selected,
    diff,
  });
}

async function changeDraft(request: RequestContext): Promise<void> {
  const { view, urls } = request;
  const name = requestedPageName(request);
  const number = request.field('restore');
  if (number)
    return request.redirect(
      urls.page(name, { action: 'edit', draft: (await restoreDraft(view, name, number)).number }),
    );
  await discardDraft(view, name);
  request.redirect(urls.page(name));
}

export const draftRoutes: Route[] = [
  { method: 'GET', path: '/wiki/*name', action: 'drafts', handle: showDraft },
  { method: 'POST', path: '/wiki/*name', action: 'drafts', handle: changeDraft },
];
