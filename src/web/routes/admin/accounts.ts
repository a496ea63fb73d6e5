import { disableCodes } from '../../../access/one-time-codes.js';
import { isRole, ROLES, type Role } from '../../../access/person.js';
import type { Refusal } from '../../../pages/refusal.js';
import { problemsInRules } from '../../../wiki/read/check.js';
import { linkToProvider, removeAccount } from '../../../wiki/team/accounts.js';
import type { RequestContext } from '../../http/request-context.js';
import type { Route } from '../../http/route.js';
import { credentialsData, revokePostedCredentials } from '../accounts/profile.js';
import { assertNotOwnAccount, requireAdmin } from './guards.js';
import { showAdminPage } from './layout.js';
import { parseList } from './parse-list.js';

const postedRole = (request: RequestContext): Role => {
  const role = request.field('role');
  return isRole(role) ? role : 'reader';
};
const postedGroups = (request: RequestContext): string[] =>
  parseList(request.field('groups').replace(/(^|,)\s*@/g, '$1'));

/** `link` is an invitation or a password reset link, which can be shown only once. */
async function showAccounts(request: RequestContext, refusal?: Refusal, link?: string): Promise<void> {
  const { wiki, view, site, locale } = request;
  requireAdmin(request);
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
  await showAdminPage(request, 'accounts', data, refusal);
}

async function showAccount(request: RequestContext, refusal?: Refusal): Promise<void> {
  const admin = requireAdmin(request);
  const { id, name, email, role, groups, blocked, identity, linkEmail, codes } = request.wiki.accounts.require(
    request.params.name ?? '',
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
    hasProvider: request.site.provider !== undefined,
    ...credentialsData(request, name),
  };
  await showAdminPage(request, 'account', data, refusal);
}

const createResetLink = async ({ accounts, urls }: RequestContext, name: string): Promise<string> =>
  urls.absolute(urls.route('/reset', { token: await accounts.issue(name, 'reset') }));

/** The handlers for the form field `do`. One that returns a string returns a link for the admin to pass on. */
const OPERATIONS = new Map<string, (request: RequestContext, name: string) => Promise<unknown>>(
  Object.entries({
    async add(request: RequestContext, name: string) {
      const profile = {
        role: postedRole(request),
        groups: postedGroups(request),
        email: request.field('email').trim(),
      };
      await request.accounts.add(name, profile);
      return createResetLink(request, name);
    },
    async update(request: RequestContext, name: string) {
      if (postedRole(request) !== 'admin') assertNotOwnAccount(request, name);
      await request.accounts.setProfile(name, { role: postedRole(request), groups: postedGroups(request) });
    },
    async remove(request: RequestContext, name: string) {
      assertNotOwnAccount(request, name);
      await removeAccount(request.accounts, request.wiki.state, name);
    },
    async block(request: RequestContext, name: string) {
      assertNotOwnAccount(request, name);
      await request.accounts.setBlocked(name, true);
    },
    unblock: (request: RequestContext, name: string) => request.accounts.setBlocked(name, false),
    link: (request: RequestContext, name: string) =>
      linkToProvider(request.accounts, request.wiki.state, name, request.field('who').trim()),
    'codes-off': (request: RequestContext, name: string) => disableCodes(request.accounts, name),
    reset: createResetLink,
    invite: async (request: RequestContext) =>
      request.urls.absolute(
        request.urls.route('/invitation', {
          token: await request.accounts.invite(postedRole(request), postedGroups(request)),
        }),
      ),
    withdraw: (request: RequestContext) => request.accounts.withdraw(request.field('invitation')),
  }),
);

async function handleAccountsForm(request: RequestContext): Promise<void> {
  requireAdmin(request);
  const link = await OPERATIONS.get(request.field('do'))?.(request, request.field('name').trim());
  if (typeof link === 'string') await showAccounts(request, undefined, link);
  else request.redirect(request.urls.route('/admin'));
}

async function handleAccountForm(request: RequestContext): Promise<void> {
  requireAdmin(request);
  const { name } = request.wiki.accounts.require(request.params.name ?? '');
  if (request.field('revoke')) await revokePostedCredentials(request, name);
  else await OPERATIONS.get(request.field('do'))?.(request, name);
  request.redirect(request.urls.route(`/admin/accounts/${encodeURIComponent(name)}`));
}

export const adminAccountRoutes: Route[] = [
  { method: 'GET', path: '/admin', handle: (request) => showAccounts(request) },
  { method: 'POST', path: '/admin', allowedOnMirror: true, handle: handleAccountsForm, redisplayForm: showAccounts },
  { method: 'GET', path: '/admin/accounts/:name', handle: (request) => showAccount(request) },
  {
    method: 'POST',
    path: '/admin/accounts/:name',
    allowedOnMirror: true,
    handle: handleAccountForm,
    redisplayForm: showAccount,
  },
];
