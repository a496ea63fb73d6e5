import type { RequestContext } from '../../http/request-context.js';
import type { Route } from '../../http/route.js';
import { requireAdmin } from './guards.js';
import { showAdminPage } from './layout.js';

const PAGE_SIZE = 100;

async function showAuditLog(request: RequestContext): Promise<void> {
  requireAdmin(request);
  const [account, offset] = [request.queryParam('account'), request.offset];
  const entries = await request.wiki.accounts.audit.read({ offset, limit: PAGE_SIZE + 1, account });
  await showAdminPage(request, 'audit', {
    title: request.locale.t('Audit log'),
    account,
    entries: entries.slice(0, PAGE_SIZE),
    nextOffset: entries.length > PAGE_SIZE && offset + PAGE_SIZE,
  });
}

export const auditRoutes: Route[] = [{ method: 'GET', path: '/admin/audit', handle: showAuditLog }];
