/** What the admin pages have in common. */
import type { Account } from '../../../access/account.js';
import { Refusal } from '../../../pages/refusal.js';
import { outcomeOf } from '../../http/errors.js';
import type { Visit } from '../../http/request-context.js';
import { type Screen, show } from '../../ui/layout.js';

export function requireAdmin(visit: Visit): Account {
  const account = visit.requireAccount();
  if (account.role !== 'admin') throw new Refusal('forbidden', 'Only admins may do that.');
  return account;
}

/** An admin who could remove, block or demote their own account could leave the wiki with none. */
export function refuseOwnAccount(visit: Visit, name: string): void {
  if (visit.wiki.accounts.require(name).id === requireAdmin(visit).id) {
    throw new Refusal('invalid', 'Ask another admin to remove your account or to change its role.');
  }
}

/** Shows a template from views/admin/, under the tabs of the admin pages. */
export async function showAdminPage(visit: Visit, template: string, screen: Screen, refusal?: Refusal): Promise<void> {
  requireAdmin(visit);
  visit.ctx.set('Cache-Control', 'no-store');
  const isMirror = visit.wiki.options.mirror !== undefined;
  await show(visit, `site/admin/${template}`, {
    section: template,
    isMirror,
    parts: [],
    ...outcomeOf(visit, refusal),
    ...screen,
  });
}

/** The items of a field that lists them with commas or on lines. */
export const listIn = (text: string, separator: RegExp = /[,\n]/): string[] => [
  ...new Set(
    text
      .split(separator)
      .map((item) => item.trim())
      .filter(Boolean),
  ),
];
