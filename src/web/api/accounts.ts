import { z } from 'zod';
import type { Account } from '../../access/accounts.js';
import { ROLES } from '../../access/person.js';
import { removeAccount } from '../../wiki/drafts.js';
import { refuseOwnAccount, requireAdmin } from '../accounts/admin.js';
import { operation, windowOf, windowQuery } from './operation.js';

const accountAnswer = z.object({
  name: z.string(),
  email: z.string(),
  role: z.enum(ROLES),
  groups: z.array(z.string()),
});
const changes = accountAnswer.omit({ name: true }).extend({ password: z.string() }).partial();

const describe = ({ name, email, role, groups }: Account): z.input<typeof accountAnswer> => ({
  name,
  email,
  role,
  groups,
});

export const accountOperations = [
  operation({
    method: 'GET',
    path: '/api/me',
    summary: 'Tell who is signed in',
    answer: accountAnswer,
    run: (visit) => describe(visit.requireAccount()),
  }),
  operation({
    method: 'GET',
    path: '/api/accounts',
    summary: 'List the accounts (admins)',
    query: windowQuery,
    answer: z.object({ total: z.number(), accounts: z.array(accountAnswer) }),
    run(visit, { query }) {
      requireAdmin(visit);
      const all = visit.wiki.accounts.list();
      return { total: all.length, accounts: windowOf(all, query).map(describe) };
    },
  }),
  operation({
    method: 'PUT',
    path: '/api/accounts/:name',
    summary: 'Make an account or change it (admins)',
    local: true,
    body: changes,
    answer: accountAnswer,
    statuses: [200, 201],
    async run(visit, { name, body: { password, ...profile } }) {
      const { accounts } = visit.wiki;
      requireAdmin(visit);
      if (!accounts.find(name)) {
        const added = await accounts.add(name, { role: 'editor', ...profile }, password);
        visit.ctx.status = 201;
        return describe(added);
      }
      if (profile.role && profile.role !== 'admin') refuseOwnAccount(visit, name);
      if (password !== undefined) await accounts.setPassword(name, password);
      await accounts.setProfile(name, profile);
      return describe(accounts.require(name));
    },
  }),
  operation({
    method: 'DELETE',
    path: '/api/accounts/:name',
    summary: 'Remove an account (admins)',
    local: true,
    run(visit, { name }) {
      requireAdmin(visit);
      refuseOwnAccount(visit, name);
      return removeAccount(visit.wiki, name);
    },
  }),
  operation({
    method: 'POST',
    path: '/api/invitations',
    summary: 'Make an invitation link (admins)',
    local: true,
    body: z.object({ role: z.enum(ROLES).default('editor'), groups: z.array(z.string()).default([]) }),
    answer: z.object({ url: z.string() }),
    statuses: [201],
    async run(visit, { body }) {
      requireAdmin(visit);
      const { urls, wiki } = visit;
      return {
        url: urls.absolute(urls.route('/invitation', { token: await wiki.accounts.invite(body.role, body.groups) })),
      };
    },
  }),
];
