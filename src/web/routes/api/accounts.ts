import { z } from 'zod';
import { type Account, credentialsOf, idOf } from '../../../access/account.js';
import { auditEntry } from '../../../access/audit-log.js';
import { ROLES } from '../../../access/person.js';
import { Refusal } from '../../../pages/refusal.js';
import { removeAccount } from '../../../wiki/team/accounts.js';
import { refuseOwnAccount, requireAdmin } from '../admin/frame.js';
import { operation, windowOf, windowQuery } from './operation.js';

const accountAnswer = z.object({
  name: z.string(),
  email: z.string(),
  role: z.enum(ROLES),
  groups: z.array(z.string()),
  blocked: z.boolean().optional(),
});
const changes = accountAnswer.omit({ name: true }).extend({ password: z.string() }).partial();

const describe = ({ name, email, role, groups, blocked }: Account): z.input<typeof accountAnswer> => ({
  name,
  email,
  role,
  groups,
  blocked,
});

const credential = z.object({
  id: z.string(),
  kind: z.enum(['token', 'sign-in']),
  label: z.string(),
  readOnly: z.boolean(),
  created: z.iso.datetime(),
  expires: z.iso.datetime().optional(),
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
    async run(visit, { name, body: { password, blocked, ...profile } }) {
      const { accounts } = visit;
      requireAdmin(visit);
      if (!accounts.find(name)) {
        await accounts.add(name, { role: 'editor', ...profile }, password);
        visit.ctx.status = 201;
      } else {
        if (blocked || (profile.role && profile.role !== 'admin')) refuseOwnAccount(visit, name);
        if (password !== undefined) await accounts.setPassword(name, password);
        await accounts.setProfile(name, profile);
      }
      if (blocked !== undefined) await accounts.setBlocked(name, blocked);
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
      return removeAccount(visit.accounts, visit.wiki.state, name);
    },
  }),
  operation({
    method: 'GET',
    path: '/api/credentials/:name',
    summary: 'List an account’s tokens and sign-ins (admins)',
    answer: z.object({ total: z.number(), credentials: z.array(credential) }),
    run(visit, { name }) {
      requireAdmin(visit);
      const credentials = credentialsOf(visit.accounts.require(name)).map((key) => ({
        id: idOf(key),
        kind: key.kind === 'token' ? ('token' as const) : ('sign-in' as const),
        label: key.label,
        readOnly: key.readOnly ?? false,
        created: new Date(key.created).toISOString(),
        expires: key.expires ? new Date(key.expires).toISOString() : undefined,
      }));
      return { total: credentials.length, credentials };
    },
  }),
  operation({
    method: 'DELETE',
    path: '/api/credentials/:name',
    summary: 'End one of an account’s tokens and sign-ins, or without an id all of them (admins)',
    local: true,
    query: z.object({ id: z.string().min(1).optional() }),
    async run(visit, { name, query: { id } }) {
      requireAdmin(visit);
      if ((await visit.accounts.revoke(name, id ?? (() => true))) === 0 && id)
        throw new Refusal('not_found', 'There is nothing at this address.');
    },
  }),
  operation({
    method: 'GET',
    path: '/api/audit',
    summary: 'Read the audit log, newest first (admins)',
    query: windowQuery.extend({ account: z.string().optional() }),
    answer: z.object({ entries: z.array(auditEntry) }),
    async run(visit, { query }) {
      requireAdmin(visit);
      return { entries: await visit.accounts.audit.read(query) };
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
      const { urls, accounts } = visit;
      return {
        url: urls.absolute(urls.route('/invitation', { token: await accounts.invite(body.role, body.groups) })),
      };
    },
  }),
];
