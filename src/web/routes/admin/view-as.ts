/** Lets an admin view the wiki as another account, or as an anonymous visitor. */
import { ANONYMOUS } from '../../../access/person.js';
import { viewAsOwnerId } from '../../http/identity.js';
import type { Visit } from '../../http/request-context.js';
import type { Route } from '../../http/route.js';
import { requireAdmin } from './guards.js';

const HOUR_MS = 3600_000;

async function startViewingAs(visit: Visit): Promise<void> {
  const { site, wiki, identity } = visit;
  requireAdmin(visit);
  const account = visit.field('name') ? wiki.accounts.require(visit.field('name')) : undefined;
  await visit.accounts.record({ event: 'viewed as', account: account?.name ?? ANONYMOUS.name });
  visit.setCookie(site.viewAsCookieName, `${viewAsOwnerId(identity)}.${account?.id ?? ''}`, HOUR_MS);
  visit.redirect(visit.safeReturnUrl(visit.field('next')));
}

function stopViewingAs(visit: Visit): void {
  visit.setCookie(visit.site.viewAsCookieName, '', 0);
  visit.redirect(visit.safeReturnUrl(visit.field('next')));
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
