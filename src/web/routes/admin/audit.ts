import type { Visit } from '../../http/request-context.js';
import type { Route } from '../../http/route.js';
import { requireAdmin, showAdminPage } from './frame.js';

const ENTRIES_A_SCREEN = 100;

async function showAuditLog(visit: Visit): Promise<void> {
  requireAdmin(visit);
  const [account, offset] = [visit.asked('account'), visit.offset];
  const entries = await visit.wiki.accounts.audit.read({ offset, limit: ENTRIES_A_SCREEN + 1, account });
  await showAdminPage(visit, 'audit', {
    title: visit.locale.t('Audit log'),
    account,
    entries: entries.slice(0, ENTRIES_A_SCREEN),
    older: entries.length > ENTRIES_A_SCREEN && offset + ENTRIES_A_SCREEN,
  });
}

export const auditRoutes: Route[] = [{ method: 'GET', path: '/admin/audit', handle: showAuditLog }];
