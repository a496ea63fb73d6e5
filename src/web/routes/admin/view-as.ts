/** Lets an admin read the wiki as another account, or a visitor, does. */
import { ANONYMOUS } from '../../../access/person.js';
import { viewAsOwner } from '../../http/identity.js';
import type { Visit } from '../../http/request-context.js';
import type { Route } from '../../http/route.js';
import { requireAdmin } from './frame.js';

const HOUR_MS = 3600_000;

async function start(visit: Visit): Promise<void> {
  const { site, wiki, identity } = visit;
  requireAdmin(visit);
  const account = visit.field('name') ? wiki.accounts.require(visit.field('name')) : undefined;
  await visit.accounts.record({ event: 'viewed as', account: account?.name ?? ANONYMOUS.name });
  visit.setCookie(site.viewAsCookieName, `${viewAsOwner(identity)}.${account?.id ?? ''}`, HOUR_MS);
  visit.redirect(visit.returnAddress(visit.field('next')));
}

function stop(visit: Visit): void {
  visit.setCookie(visit.site.viewAsCookieName, '', 0);
  visit.redirect(visit.returnAddress(visit.field('next')));
}

export const viewAsRoutes: Route[] = [
  { method: 'POST', path: '/admin/view-as', local: true, handle: start },
  { method: 'POST', path: '/admin/view-as', action: 'stop', local: true, readOnly: true, handle: stop },
];
