import type { Account } from '../../../access/account.js';
import { Refusal } from '../../../pages/refusal.js';
import type { Visit } from '../../http/request-context.js';

/** Returns the signed-in account. Throws unless it is an admin's. */
export function requireAdmin(visit: Visit): Account {
  const account = visit.requireAccount();
  if (account.role !== 'admin') throw new Refusal('forbidden', 'Only admins may do that.');
  return account;
}

/**
 * Throws if `name` is the admin's own account. Removing, blocking or demoting it could leave the wiki with no admin.
 */
export function assertNotOwnAccount(visit: Visit, name: string): void {
  if (visit.wiki.accounts.require(name).id === requireAdmin(visit).id) {
    throw new Refusal('invalid', 'Ask another admin to remove your account or to change its role.');
  }
}
