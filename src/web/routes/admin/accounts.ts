import { disableCodes } from '../../../access/one-time-codes.js';
import { isRole, ROLES, type Role } from '../../../access/person.js';
import type { Refusal } from '../../../pages/refusal.js';
import { problemsInRules } from '../../../wiki/read/check.js';
import { linkToProvider, removeAccount } from '../../../wiki/team/accounts.js';
import type { Visit } from '../../http/request-context.js';
import type { Route } from '../../http/route.js';
import { credentialsData, revokePostedCredentials } from '../accounts/profile.js';
import { assertNotOwnAccount, requireAdmin } from './guards.js';
import { showAdminPage } from './layout.js';
import { parseList } from './parse-list.js';

const postedRole = (visit: Visit): Role => {
  const role = visit.field('role');
  return isRole(role) ? role : 'reader';
};
const postedGroups = (visit: Visit): string[] => parseList(visit.field('groups').replace(/(^|,)\s*@/g, '$1'));

/** `link` is an invitation or a password reset link, which can be shown only once. */
async function showAccounts(visit: Visit, refusal?: Refusal, link?: string): Promise<void> {
  const { wiki, view, site, locale } = visit;
  requireAdmin(visit);
  const accounts = wiki.accounts
    .list()
    .map(({ name, email, role, groups, blocked }) => ({ name, email, role, groups, blocked }));
  const groups = [...new Set(accounts.flatMap((account) => account.groups))].sort();
  const data = {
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
    warnings: await problemsInRules(wiki, locale.t),
    hasProvider: site.provider !== undefined,
    link,
  };
  await showAdminPage(visit, 'accounts', data, refusal);
}

async function showAccount(visit: Visit, refusal?: Refusal): Promise<void> {
  const admin = requireAdmin(visit);
  const { id, name, email, role, groups, blocked, identity, linkEmail, codes } = visit.wiki.accounts.require(
    visit.params.name ?? '',
  );
  const data = {
    title: name,
    section: 'accounts',
    account: {
      name,
      email,
      role,
      groups,
      blocked,
      identity,
      linkEmail,
      hasCodes: codes !== undefined,
      isOwn: id === admin.id,
    },
    hasProvider: visit.site.provider !== undefined,
    ...credentialsData(visit, name),
  };
  await showAdminPage(visit, 'account', data, refusal);
}

const createResetLink = async ({ accounts, urls }: Visit, name: string): Promise<string> =>
  urls.absolute(urls.route('/reset', { token: await accounts.issue(name, 'reset') }));

/** The handlers for the form field `do`. One that returns a string returns a link for the admin to pass on. */
const OPERATIONS = new Map<string, (visit: Visit, name: string) => Promise<unknown>>(
  Object.entries({
    async add(visit: Visit, name: string) {
      const profile = { role: postedRole(visit), groups: postedGroups(visit), email: visit.field('email').trim() };
      await visit.accounts.add(name, profile);
      return createResetLink(visit, name);
    },
    async update(visit: Visit, name: string) {
      if (postedRole(visit) !== 'admin') assertNotOwnAccount(visit, name);
      await visit.accounts.setProfile(name, { role: postedRole(visit), groups: postedGroups(visit) });
    },
    async remove(visit: Visit, name: string) {
      assertNotOwnAccount(visit, name);
      await removeAccount(visit.accounts, visit.wiki.state, name);
    },
    async block(visit: Visit, name: string) {
      assertNotOwnAccount(visit, name);
      await visit.accounts.setBlocked(name, true);
    },
    unblock: (visit: Visit, name: string) => visit.accounts.setBlocked(name, false),
    link: (visit: Visit, name: string) =>
      linkToProvider(visit.accounts, visit.wiki.state, name, visit.field('who').trim()),
    'codes-off': (visit: Visit, name: string) => disableCodes(visit.accounts, name),
    reset: createResetLink,
    invite: async (visit: Visit) =>
      visit.urls.absolute(
        visit.urls.route('/invitation', { token: await visit.accounts.invite(postedRole(visit), postedGroups(visit)) }),
      ),
    withdraw: (visit: Visit) => visit.accounts.withdraw(visit.field('invitation')),
  }),
);

async function handleAccountsForm(visit: Visit): Promise<void> {
  requireAdmin(visit);
  const link = await OPERATIONS.get(visit.field('do'))?.(visit, visit.field('name').trim());
  if (typeof link === 'string') await showAccounts(visit, undefined, link);
  else visit.redirect(visit.urls.route('/admin'));
}

async function handleAccountForm(visit: Visit): Promise<void> {
  requireAdmin(visit);
  const { name } = visit.wiki.accounts.require(visit.params.name ?? '');
  if (visit.field('revoke')) await revokePostedCredentials(visit, name);
  else await OPERATIONS.get(visit.field('do'))?.(visit, name);
  visit.redirect(visit.urls.route(`/admin/accounts/${encodeURIComponent(name)}`));
}

export const adminAccountRoutes: Route[] = [
  { method: 'GET', path: '/admin', handle: (visit) => showAccounts(visit) },
  { method: 'POST', path: '/admin', allowedOnMirror: true, handle: handleAccountsForm, redisplayForm: showAccounts },
  { method: 'GET', path: '/admin/accounts/:name', handle: (visit) => showAccount(visit) },
  {
    method: 'POST',
    path: '/admin/accounts/:name',
    allowedOnMirror: true,
    handle: handleAccountForm,
    redisplayForm: showAccount,
  },
];
