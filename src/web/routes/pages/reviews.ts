import type { Refusal } from '../../../pages/refusal.js';
import { commentOf, meanRating, rate, removeReview, reviewsOf } from '../../../wiki/review/reviews.js';
import { formErrorData } from '../../http/errors.js';
import type { Visit } from '../../http/request-context.js';
import type { Route } from '../../http/route.js';
import { showTemplate } from '../../ui/layout.js';
import { loadRequestedRevision } from './history.js';
import { pageLayoutData } from './layout-data.js';

async function showReviews(visit: Visit, refusal?: Refusal): Promise<void> {
  const { view, person, locale } = visit;
  const page = view.requirePage(visit.params.name ?? '');
  const { revision } = await loadRequestedRevision(visit, visit.field('version') || visit.asked('version'));
  const all = reviewsOf(view, page);
  const reviews = await Promise.all(
    all.slice(0, 200).map(async (review) => ({ ...review, comment: await commentOf(view, review) })),
  );
  await showTemplate(visit, 'review/reviews', {
    ...pageLayoutData(visit, page.name, 'reviews'),
    title: locale.t('Reviews of {name}', { name: page.name }),
    version: revision.version,
    mean: meanRating(all),
    reviews,
    ownReview: refusal ? Object.fromEntries(visit.fields) : reviews.find(({ author }) => author === person.name),
    ...formErrorData(visit, refusal),
  });
}

async function changeReview(visit: Visit): Promise<void> {
  const { view, urls } = visit;
  const page = view.requirePage(visit.params.name ?? '');
  const rating = {
    rating: Number(visit.field('rating')),
    comment: visit.field('comment'),
    title: visit.field('suggested_title'),
    parent: visit.field('suggested_parent'),
  };
  if (visit.field('remove')) await removeReview(view, page, visit.field('remove'));
  else await rate(view, page, (await loadRequestedRevision(visit, visit.field('version'))).revision, rating);
  visit.redirect(urls.page(page.name, { action: 'reviews' }));
}

export const reviewRoutes: Route[] = [
  { method: 'GET', path: '/wiki/*name', action: 'reviews', handle: (visit) => showReviews(visit) },
  { method: 'POST', path: '/wiki/*name', action: 'reviews', handle: changeReview, redisplayForm: showReviews },
];
