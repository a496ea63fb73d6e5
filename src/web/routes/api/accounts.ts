import { z } from 'zod';
import { type Account, credentialsOf, keyIdOf } from '../../../access/account.js';
import { auditEntrySchema } from '../../../access/audit-log.js';
import { ROLES } from '../../../access/person.js';
import { Refusal } from '../../../pages/refusal.js';
import { removeAccount } from '../../../wiki/team/accounts.js';
import { assertNotOwnAccount, requireAdmin } from '../admin/guards.js';
import { defineOperation, paginate, paginationQuery } from './operation.js';

const accountSchema = z.object({
  name: z.string(),
  email: z.string(),
  role: z.enum(ROLES),
  groups: z.array(z.string()),
  blocked: z.boolean().optional(),
});
const accountChangesSchema = accountSchema.omit({ name: true }).extend({ password: z.string() }).partial();

const serializeAccount = ({ name, email, role, groups, blocked }: Account): z.input<typeof accountSchema> => ({
  name,
  email,
  role,
  groups,
  blocked,
});

const credentialSchema = z.object({
  id: z.string(),
  kind: z.enum(['token', 'sign-in']),
  label: z.string(),
  readOnly: z.boolean(),
  created: z.iso.datetime(),
  expires: z.iso.datetime().optional(),
});

export const accountOperations = [
  defineOperation({
    method: 'GET',
    path: '/api/me',
    summary: 'Tell who is signed in',
    response: accountSchema,
    run: (request) => serializeAccount(request.requireAccount()),
  }),
  defineOperation({
    method: 'GET',
    path: '/api/accounts',
    summary: 'List the accounts (admins)',
    query: paginationQuery,
    response: z.object({ total: z.number(), accounts: z.array(accountSchema) }),
    run(request, { query }) {
      requireAdmin(request);
      const all = request.wiki.accounts.list();
      return { total: all.length, accounts: paginate(all, query).map(serializeAccount) };
    },
  }),
  defineOperation({
    method: 'PUT',
    path: '/api/accounts/:name',
    summary: 'Make an account or change it (admins)',
    allowedOnMirror: true,
    body: accountChangesSchema,
    response: accountSchema,
    statuses: [200, 201],
    async run(request, { name, body: { password, blocked, ...profile } }) {
      const { accounts } = request;
      requireAdmin(request);
      if (!accounts.find(name)) {
        await accounts.add(name, { role: 'editor', ...profile }, password);
        request.ctx.status = 201;
      } else {
        if (blocked || (profile.role && profile.role !== 'admin')) assertNotOwnAccount(request, name);
        if (password !== undefined) await accounts.setPassword(name, password);
        await accounts.setProfile(name, profile);
      }
      if (blocked !== undefined) await accounts.setBlocked(name, blocked);
      return serializeAccount(accounts.require(name));
    },
  }),
  defineOperation({
    method: 'DELETE',
    path: '/api/accounts/:name',
    summary: 'Remove an account (admins)',
    allowedOnMirror: true,
    run(request, { name }) {
      requireAdmin(request);
      assertNotOwnAccount(request, name);
      return removeAccount(request.accounts, request.wiki.state, name);
    },
  }),
  defineOperation({
    method: 'GET',
    path: '/api/credentials/:name',
    summary: 'List an account’s tokens and sign-ins (admins)',
    response: z.object({ total: z.number(), credentials: z.array(credentialSchema) }),
    run(request, { name }) {
      requireAdmin(request);
      const credentials = credentialsOf(request.accounts.require(name)).map((key) => ({
        id: keyIdOf(key),
        kind: key.kind === 'token' ? ('token' as const) : ('sign-in' as const),
        label: key.label,
        readOnly: key.readOnly ?? false,
        created: new Date(key.created).toISOString(),
        expires: key.expires ? new Date(key.expires).toISOString() : undefined,
      }));
      return { total: credentials.length, credentials };
    },
  }),
  defineOperation({
    method: 'DELETE',
    path: '/api/credentials/:name',
    summary: 'End one of an account’s tokens and sign-ins, or without an id all of them (admins)',
    allowedOnMirror: true,
    query: z.object({ id: z.string().min(1).optional() }),
    async run(request, { name, query: { id } }) {
      requireAdmin(request);
      if ((await request.accounts.revoke(name, id ?? (() => true))) === 0 && id)
        throw new Refusal('not_found', 'There is nothing at this address.');
    },
  }),
  defineOperation({
    method: 'GET',
    path: '/api/audit',
    summary: 'Read the audit log, newest first (admins)',
    query: paginationQuery.extend({ account: z.string().optional() }),
    response: z.object({ entries: z.array(auditEntrySchema) }),
    async run(request, { query }) {
      requireAdmin(request);
      return { entries: await request.accounts.audit.read(query) };
    },
  }),
  defineOperation({
    method: 'POST',
    path: '/api/invitations',
    summary: 'Make an invitation link (admins)',
    allowedOnMirror: true,
    body: z.object({ role: z.enum(ROLES).default('editor'), groups: z.array(z.string()).default([]) }),
    response: z.object({ url: z.string() }),
    statuses: [201],
    async run(request, { body }) {
      requireAdmin(request);
      const { urls, accounts } = request;
      return {
        url: urls.absolute(urls.route('/invitation', { token: await accounts.invite(body.role, body.groups) })),
      };
    },
  }),
];
