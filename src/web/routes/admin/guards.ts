import type { Account } from '../../../access/account.js';
import { Refusal } from '../../../pages/refusal.js';
import type { RequestContext } from '../../http/request-context.js';

/** Returns the signed-in account. Throws unless it is an admin's. */
export function requireAdmin(request: RequestContext): Account {
  const account = request.requireAccount();
  if (account.role !== 'admin') throw new Refusal('forbidden', 'Only admins may do that.');
  return account;
}

/**
 * Throws if `name` is the admin's own account. Removing, blocking or demoting it could leave the wiki with no admin.
 */
export function assertNotOwnAccount(request: RequestContext, name: string): void {
  if (request.wiki.accounts.require(name).id === requireAdmin(request).id) {
    throw new Refusal('invalid', 'Ask another admin to remove your account or to change its role.');
  }
}
