/** What is stored of an account, and what its fields may hold. */
import { z } from 'zod';
import { foldCase } from '../pages/names.js';
import { Refusal } from '../pages/refusal.js';
import { ANONYMOUS, isRole, OPERATOR, type Person, ROLES } from './person.js';

export const DAY_MS = 24 * 3600_000;
export const SESSION_MS = 30 * DAY_MS;

/**
 * Zero-width joiners are part of the spelling in Persian and Indic scripts. In Latin they would only allow names that
 * look identical.
 */
export const NAME_CHARACTER = /[\p{L}\p{N}\p{M}_.@'’·・ -]|(?<=\p{M}|\p{sc=Arabic})[\u200c\u200d]/u;
const NAME = new RegExp(`^[\\p{L}\\p{N}](?:${NAME_CHARACTER.source}){0,63}$`, 'u');

/** A credential: a session, a token or a reset link. Only the digest of its secret is stored. */
const keySchema = z.object({
  kind: z.enum(['session', 'token', 'reset']),
  digest: z.string(),
  label: z.string().default(''),
  created: z.number(),
  expires: z.number().optional(),
  readOnly: z.boolean().optional(),
  /** Set on a sign-in through a provider, with the provider's id for its own session if it gave one. */
  provider: z.object({ session: z.string().optional() }).optional(),
  /** The id of the admin who made a reset link. */
  by: z.string().optional(),
});

export const accountSchema = z.object({
  name: z.string(),
  /** Never reused, so that a new account with an old name inherits no private data. */
  id: z.string(),
  email: z.string().default(''),
  /** Set once the account has changed its own address, which then proves nothing about who it is. */
  hasOwnEmail: z.boolean().optional(),
  role: z.enum(ROLES),
  groups: z.array(z.string()).default([]),
  language: z.string().optional(),
  /** The markup in which they like to edit. */
  syntax: z.string().optional(),
  password: z.string().optional(),
  blocked: z.boolean().optional(),
  /** The account's identity at an external sign-in provider. */
  identity: z.string().optional(),
  /** Links this account to the first person for whom the provider verifies this address. */
  linkEmail: z.string().optional(),
  /**
   * What the last sign-in through the provider assigned: some of `groups`, and perhaps `role` in place of `ownRole`.
   */
  mapped: z.object({ groups: z.array(z.string()), ownRole: z.enum(ROLES).optional() }).optional(),
  /** The authenticator app's secret, the last time step that was used, and the digests of the recovery codes. */
  codes: z.object({ secret: z.string(), step: z.number(), recovery: z.array(z.string()) }).optional(),
  keys: z.array(keySchema).default([]),
});

/** A link that lets one person make an account. */
export const invitationSchema = z.object({
  digest: z.string(),
  role: z.enum(ROLES),
  groups: z.array(z.string()),
  expires: z.number(),
  /** The id of the admin who made it. */
  by: z.string().optional(),
});

export type Key = z.output<typeof keySchema>;
export type Invitation = z.output<typeof invitationSchema>;
export type Account = z.output<typeof accountSchema>;
export type Profile = Partial<Pick<Account, 'email' | 'role' | 'groups' | 'language' | 'syntax' | 'identity'>>;

export const personOf = ({ id, name, email, role, groups }: Account): Person => ({
  id,
  name,
  email,
  role,
  groups,
  signedIn: true,
});

export const isUnexpired = ({ expires }: Pick<Key, 'expires'>): boolean =>
  expires === undefined || expires > Date.now();
export const isActiveAdmin = (account: Account | undefined): boolean => account?.role === 'admin' && !account.blocked;
export const isEmail = (text: string): boolean => /^[^\s<>@]+@[^\s<>@]+$/.test(text);
export const isGroupName = (name: string): boolean => name.split('/').every((part) => NAME.test(part));

/** Returns a key's public id, which is not secret. */
export const keyIdOf = ({ digest }: Key): string => digest.slice(0, 12);

/** Returns an account's unexpired tokens and sessions, newest first. */
export const credentialsOf = ({ keys }: Account): Key[] =>
  keys.filter((one) => one.kind !== 'reset' && isUnexpired(one)).sort((a, b) => b.created - a.created);

export const blockedAccountRefusal = (): Refusal => new Refusal('forbidden', 'This account is blocked. Ask an admin.');

/** Throws a `Refusal` if the email address or a group name is invalid. */
export function checkProfile({ email, groups = [] }: Profile): void {
  if (email && !isEmail(email)) throw new Refusal('invalid', '“{email}” is not an email address.', { email });
  const name = groups.find((group) => !isGroupName(group));
  if (name !== undefined) throw new Refusal('invalid', '“{name}” cannot be the name of a group.', { name });
}

/** Throws a `Refusal` if the name is reserved or malformed. */
export function checkAccountName(name: string): void {
  const reserved = ['anyone', ANONYMOUS.name, OPERATOR.name].map(foldCase).includes(foldCase(name));
  // Rules could not tell an account called “editor” from the role. The exception is harmless: admins always pass.
  if (reserved || (isRole(foldCase(name)) && foldCase(name) !== 'admin')) {
    throw new Refusal('invalid', '“{name}” has a meaning of its own in access rules. Choose another name.', { name });
  }
  if (!NAME.test(name) || name !== name.trim()) {
    throw new Refusal('invalid', 'An account’s name has up to 64 letters, digits, blanks and the signs . _ - @.');
  }
}
