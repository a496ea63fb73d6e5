/** Lets an admin view the wiki as another account, or as an anonymous visitor. */
import { ANONYMOUS } from '../../../access/person.js';
import { viewAsOwnerId } from '../../http/identity.js';
import type { RequestContext } from '../../http/request-context.js';
import type { Route } from '../../http/route.js';
import { requireAdmin } from './guards.js';

const HOUR_MS = 3600_000;

async function startViewingAs(request: RequestContext): Promise<void> {
  const { site, wiki, identity } = request;
  requireAdmin(request);
  const account = request.field('name') ? wiki.accounts.require(request.field('name')) : undefined;
  await request.accounts.record({ event: 'viewed as', account: account?.name ?? ANONYMOUS.name });
  request.setCookie(site.viewAsCookieName, `${viewAsOwnerId(identity)}.${account?.id ?? ''}`, HOUR_MS);
  request.redirect(request.safeReturnUrl(request.field('next')));
}

function stopViewingAs(request: RequestContext): void {
  request.setCookie(request.site.viewAsCookieName, '', 0);
  request.redirect(request.safeReturnUrl(request.field('next')));
}

export const viewAsRoutes: Route[] = [
  { method: 'POST', path: '/admin/view-as', allowedOnMirror: true, handle: startViewingAs },
  {
    method: 'POST',
    path: '/admin/view-as',
    action: 'stop',
    allowedOnMirror: true,
    readOnly: true,
    handle: stopViewingAs,
  },
];
