import type { Refusal } from '../../../pages/refusal.js';
import { commentOf, meanRating, rate, removeReview, reviewsOf } from '../../../wiki/review/reviews.js';
import { formErrorData } from '../../http/errors.js';
import type { RequestContext } from '../../http/request-context.js';
import type { Route } from '../../http/route.js';
import { showTemplate } from '../../ui/layout.js';
import { loadRequestedRevision } from './history.js';
import { pageLayoutData } from './layout-data.js';

async function showReviews(request: RequestContext, refusal?: Refusal): Promise<void> {
  const { view, person, locale } = request;
  const page = view.requirePage(request.params.name ?? '');
  const { revision } = await loadRequestedRevision(request, request.field('version') || request.queryParam('version'));
  const all = reviewsOf(view, page);
  const reviews = await Promise.all(
    all.slice(0, 200).map(async (review) => ({ ...review, comment: await commentOf(view, review) })),
  );
  await showTemplate(request, 'review/reviews', {
    ...pageLayoutData(request, page.name, 'reviews'),
    title: locale.t('Reviews of {name}', { name: page.name }),
    version: revision.version,
    mean: meanRating(all),
    reviews,
    ownReview: refusal ? Object.fromEntries(request.fields) : reviews.find(({ author }) => author === person.name),
    ...formErrorData(request, refusal),
  });
}

async function changeReview(request: RequestContext): Promise<void> {
  const { view, urls } = request;
  const page = view.requirePage(request.params.name ?? '');
  const rating = {
    rating: Number(request.field('rating')),
    comment: request.field('comment'),
    title: request.field('suggested_title'),
    parent: request.field('suggested_parent'),
  };
  if (request.field('remove')) await removeReview(view, page, request.field('remove'));
  else await rate(view, page, (await loadRequestedRevision(request, request.field('version'))).revision, rating);
  request.redirect(urls.page(page.name, { action: 'reviews' }));
}

export const reviewRoutes: Route[] = [
  { method: 'GET', path: '/wiki/*name', action: 'reviews', handle: (request) => showReviews(request) },
  { method: 'POST', path: '/wiki/*name', action: 'reviews', handle: changeReview, redisplayForm: showReviews },
];
