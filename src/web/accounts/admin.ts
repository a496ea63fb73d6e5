import type { Account } from '../../access/accounts.js';
import { isRole, ROLES, type Role } from '../../access/person.js';
import { SETTINGS_PATH } from '../../pages/paths.js';
import { Refusal } from '../../pages/refusal.js';
import { withUnixLineEnds } from '../../pages/text.js';
import { removeAccount } from '../../wiki/drafts.js';
import { saveSettings, settingsText } from '../../wiki/settings.js';
import { STATUS } from '../errors.js';
import { show } from '../layout.js';
import type { Route } from '../route.js';
import type { Visit } from '../visit.js';

interface Outcome {
  error?: string;
  status?: number;
  /** An invitation or reset link, which can be shown only this once. */
  link?: string;
}

export function requireAdmin(visit: Visit): Account {
  const account = visit.requireAccount();
  if (account.role !== 'admin') throw new Refusal('forbidden', 'Only admins may do that.');
  return account;
}

/** An admin who could remove or demote their own account could leave the wiki with none. */
export function refuseOwnAccount(visit: Visit, name: string): void {
  if (visit.wiki.accounts.require(name).id === requireAdmin(visit).id) {
    throw new Refusal('invalid', 'Ask another admin to remove your account or to change its role.');
  }
}

const roleOf = (visit: Visit): Role => {
  const role = visit.field('role');
  return isRole(role) ? role : 'reader';
};
const groupsOf = (visit: Visit): string[] => [
  ...new Set(
    visit
      .field('groups')
      .split(',')
      .map((group) => group.trim().replace(/^@/, ''))
      .filter(Boolean),
  ),
];

async function showAdmin(visit: Visit, outcome: Outcome = {}): Promise<void> {
  const { wiki, view, locale } = visit;
  requireAdmin(visit);
  const accounts = wiki.accounts.list().map(({ name, email, role, groups, identity }) => ({
    name,
    email,
    role,
    groups,
    isOutside: identity !== undefined,
  }));
  const groups = [...new Set(accounts.flatMap((account) => account.groups))].sort();
  visit.ctx.set('Cache-Control', 'no-store');
  await show(visit, 'admin', {
    title: locale.t('Administration'),
    accounts,
    roles: ROLES,
    groups: groups.map((name) => ({
      name,
      members: accounts.filter((account) => account.groups.includes(name)).map((account) => account.name),
    })),
    invitations: wiki.accounts.invitations(),
    lockedPages: view
      .pages()
      .filter(({ meta }) => meta.locked)
      .slice(0, 500),
    upstream: (wiki.options.mirror || wiki.settings.sync) && wiki.upstream,
    parts: [],
    ...outcome,
  });
}

const resetLink = async ({ wiki, urls }: Visit, name: string): Promise<string> =>
  urls.absolute(urls.route('/reset', { token: await wiki.accounts.issue(name, 'reset') }));

/** What the buttons of the admin page do. Each may give a link to pass on. */
const OPERATIONS: Record<string, (visit: Visit, name: string) => Promise<unknown>> = {
  async add(visit, name) {
    await visit.wiki.accounts.add(name, {
      role: roleOf(visit),
      groups: groupsOf(visit),
      email: visit.field('email').trim(),
    });
    return resetLink(visit, name);
  },
  async update(visit, name) {
    if (roleOf(visit) !== 'admin') refuseOwnAccount(visit, name);
    await visit.wiki.accounts.setProfile(name, { role: roleOf(visit), groups: groupsOf(visit) });
  },
  async remove(visit, name) {
    refuseOwnAccount(visit, name);
    await removeAccount(visit.wiki, name);
  },
  reset: resetLink,
  invite: async (visit) =>
    visit.urls.absolute(
      visit.urls.route('/invitation', { token: await visit.wiki.accounts.invite(roleOf(visit), groupsOf(visit)) }),
    ),
  withdraw: (visit) => visit.wiki.accounts.withdraw(visit.field('invitation')),
};

async function operate(visit: Visit): Promise<void> {
  requireAdmin(visit);
  const operation = Object.hasOwn(OPERATIONS, visit.field('do')) ? OPERATIONS[visit.field('do')] : undefined;
  const link = await operation?.(visit, visit.field('name').trim());
  if (typeof link === 'string') await showAdmin(visit, { link });
  else visit.redirect(visit.urls.route('/admin'));
}

async function showSettings(visit: Visit, refusal?: Refusal): Promise<void> {
  const { wiki, view, locale } = visit;
  requireAdmin(visit);
  const form = refusal
    ? {
        text: visit.field('text'),
        base: visit.field('base'),
        error: visit.explain(refusal),
        status: STATUS[refusal.code],
      }
    : { base: view.file(SETTINGS_PATH)?.oid, text: await settingsText(view) };
  await show(visit, 'settings', {
    title: locale.t('Settings'),
    ...form,
    isMirror: wiki.options.mirror !== undefined,
    parts: [],
  });
}

async function changeSettings(visit: Visit): Promise<void> {
  requireAdmin(visit);
  await saveSettings(visit.view, withUnixLineEnds(visit.field('text')), visit.field('base') || undefined);
  visit.redirect(visit.urls.route('/admin'));
}

export const adminRoutes: Route[] = [
  { method: 'GET', path: '/admin', handle: (visit) => showAdmin(visit) },
  {
    method: 'POST',
    path: '/admin',
    local: true,
    handle: operate,
    retry: (visit, refusal) => showAdmin(visit, { error: visit.explain(refusal), status: STATUS[refusal.code] }),
  },
  { method: 'GET', path: '/admin/settings', handle: (visit) => showSettings(visit) },
  { method: 'POST', path: '/admin/settings', handle: changeSettings, retry: showSettings },
];
