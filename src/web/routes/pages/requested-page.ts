/** Resolves the page name in a request's URL. */
import { normalizeName } from '../../../pages/names.js';
import { Refusal } from '../../../pages/refusal.js';
import type { RequestContext } from '../../http/request-context.js';

/**
 * Returns the name in the URL, for use when no page matches it. Underscores become spaces, unless the URL has an
 * encoded space or underscore. Throws if the name is empty.
 */
export function nameFromUrl({ ctx, params }: RequestContext): string {
  const name = normalizeName(params.name ?? '');
  if (name === '') throw new Refusal('not_found', 'There is nothing at this address.');
  return /%5f|%20/i.test(ctx.path) ? name : name.replace(/(?<=[^/_])_(?=[^/_])/g, ' ');
}

/** Returns the page that the URL resolves to, or `undefined`. An exact name wins, underscores included. */
export const findRequestedPage = ({ view, params }: RequestContext): ReturnType<RequestContext['view']['page']> =>
  view.page(normalizeName(params.name ?? ''));

/** Returns the name of the page in the URL, whether or not it exists. */
export const requestedPageName = (request: RequestContext): string =>
  findRequestedPage(request)?.name ?? nameFromUrl(request);
