/** Lets an admin choose which history to keep after one side of a sync was rewritten. */
import { Refusal } from '../../../pages/refusal.js';
import { StoreError } from '../../../store/store-error.js';
import { resumeSync } from '../../../wiki/git/resume-sync.js';
import type { RequestContext } from '../../http/request-context.js';
import type { Route } from '../../http/route.js';
import { requireAdmin } from './guards.js';
import { showAdminPage } from './layout.js';

async function showSync(request: RequestContext, refusal?: Refusal, data: object = {}): Promise<void> {
  requireAdmin(request);
  const { wiki, locale } = request;
  const state = { rewritten: wiki.upstream.rewritten, remote: wiki.settings.sync?.remote };
  return showAdminPage(request, 'sync', { title: locale.t('Sync'), section: 'accounts', ...state, ...data }, refusal);
}

async function chooseSide(request: RequestContext): Promise<void> {
  requireAdmin(request);
  const side = request.field('side');
  if (side !== 'wiki' && side !== 'remote')
    throw new Refusal('invalid', '“{name}” must be one of: {choices}.', { name: 'side', choices: 'wiki, remote' });
  const resumed = await resumeSync(request.wiki, side).catch((error: unknown) => {
    if (!(error instanceof StoreError)) throw error;
    throw new Refusal('unavailable', 'The sync failed: {reason}', { reason: error.message });
  });
  await showSync(request, undefined, { resumed });
}

export const syncRoutes: Route[] = [
  { method: 'GET', path: '/admin/sync', handle: (request) => showSync(request) },
  { method: 'POST', path: '/admin/sync', handle: chooseSide, redisplayForm: showSync },
];
