import { join } from 'node:path';
import { z } from 'zod';
import { foldCase } from '../pages/names.js';
import { Refusal } from '../pages/refusal.js';
import { ANONYMOUS, isRole, OPERATOR, type Person, ROLES, type Role } from './person.js';
import { digest, newSecret, Passwords } from './secrets.js';
import { StateFile } from './state-file.js';

const DAY_MS = 24 * 3600_000;
export const SESSION_MS = 30 * DAY_MS;
const LIFETIMES = { session: SESSION_MS, token: undefined, reset: DAY_MS };
const MAX_KEYS_OF_A_KIND = 50;
const MIN_PASSWORD_LENGTH = 8;
const NAME = /^[\p{L}\p{N}][\p{L}\p{N}\p{M}_.@' -]{0,63}$/u;

/** A secret that stands for an account. Only its digest is kept. */
const key = z.object({
  kind: z.enum(['session', 'token', 'reset']),
  digest: z.string(),
  label: z.string().default(''),
  created: z.number(),
  expires: z.number().optional(),
});

const account = z.object({
  name: z.string(),
  /** Never used again, so that a new account with an old name inherits nothing private. */
  id: z.string(),
  email: z.string().default(''),
  role: z.enum(ROLES),
  groups: z.array(z.string()).default([]),
  language: z.string().optional(),
  /** The markup in which they like to edit. */
  syntax: z.string().optional(),
  password: z.string().optional(),
  /** Who this is to an outside provider of sign-ins. */
  identity: z.string().optional(),
  keys: z.array(key).default([]),
});

/** A link that lets one person make an account. */
const invitation = z.object({
  digest: z.string(),
  role: z.enum(ROLES),
  groups: z.array(z.string()),
  expires: z.number(),
});

const schema = z.object({ accounts: z.array(account).default([]), invitations: z.array(invitation).default([]) });

export type Key = z.output<typeof key>;
export type Invitation = z.output<typeof invitation>;
export type Account = z.output<typeof account>;
export type Profile = Partial<Pick<Account, 'email' | 'role' | 'groups' | 'language' | 'syntax' | 'identity'>>;

export const personOf = ({ id, name, email, role, groups }: Account): Person => ({
  id,
  name,
  email,
  role,
  groups,
  signedIn: true,
});

const isLive = ({ expires }: Pick<Key, 'expires'>): boolean => expires === undefined || expires > Date.now();

function checkProfile({ email, groups = [] }: Profile): void {
  if (email && !/^[^\s<>@]+@[^\s<>@]+$/.test(email))
    throw new Refusal('invalid', '“{email}” is not an email address.', { email });
  const name = groups.find((group) => !NAME.test(group));
  if (name !== undefined) throw new Refusal('invalid', '“{name}” cannot be the name of a group.', { name });
}

function checkAccountName(name: string): void {
  const reserved = ['anyone', ANONYMOUS.name, OPERATOR.name].map(foldCase).includes(foldCase(name));
  // Rules could not tell an account called “editor” from the role. The exception is harmless: admins always pass.
  if (reserved || (isRole(foldCase(name)) && foldCase(name) !== 'admin')) {
    throw new Refusal('invalid', '“{name}” has a meaning of its own in access rules. Choose another name.', { name });
  }
  if (!NAME.test(name) || name !== name.trim()) {
    throw new Refusal('invalid', 'An account’s name has up to 64 letters, digits, blanks and the signs . _ - @.');
  }
}

/** The accounts of one wiki. Changes made by another process show at once. */
export class Accounts {
  readonly passwords = new Passwords();
  private readonly file: StateFile<typeof schema>;
  private lookup?: { source: Account[]; byName: Map<string, Account>; byDigest: Map<string, [Account, Key]> };

  constructor(stateDirectory: string) {
    this.file = new StateFile(join(stateDirectory, 'accounts.json'), schema);
  }

  list(): readonly Account[] {
    return this.file.read().accounts;
  }

  find(name: string): Account | undefined {
    return this.indexed().byName.get(foldCase(name));
  }

  /** The account that a secret of this kind stands for. */
  holderOf(kind: Key['kind'], secret: string): Account | undefined {
    const [holder, found] = this.indexed().byDigest.get(digest(secret)) ?? [];
    return found?.kind === kind && isLive(found) ? holder : undefined;
  }

  /** `onlyFirst` refuses unless there is no account yet. An invitation is used up. */
  async add(
    name: string,
    profile: Profile & { role: Role },
    password?: string,
    { onlyFirst = false, invited }: { onlyFirst?: boolean; invited?: Invitation } = {},
  ): Promise<Account> {
    checkAccountName(name);
    checkProfile(profile);
    const hash = password === undefined ? undefined : await this.hashed(password);
    return this.file.update(({ accounts, invitations }) => {
      const used = invitations.findIndex((other) => other.digest === invited?.digest);
      if (used >= 0) invitations.splice(used, 1);
      if ((onlyFirst && accounts.length > 0) || (invited && used < 0))
        throw new Refusal('not_found', 'This link has been used or has expired.');
      if (this.find(name)) throw new Refusal('exists', 'There already is an account called “{name}”.', { name });
      const added = account.parse({ ...profile, name, id: digest(newSecret()).slice(0, 16), password: hash });
      accounts.push(added);
      return added;
    });
  }

  async remove(name: string): Promise<void> {
    await this.file.update((state) => {
      const { id } = this.require(name);
      state.accounts = state.accounts.filter((other) => other.id !== id);
    });
  }

  async setProfile(name: string, profile: Profile): Promise<void> {
    checkProfile(profile);
    await this.change(name, (found) => Object.assign(found, profile));
  }

  /** Ends the account's sign-ins and reset links. Its tokens stay. */
  async setPassword(name: string, password: string): Promise<void> {
    const hash = await this.hashed(password);
    await this.change(name, (found) => {
      found.password = hash;
      found.keys = found.keys.filter(({ kind }) => kind === 'token');
    });
  }

  /** Makes a new secret for an account. This is the only time that it can be seen. */
  async issue(name: string, kind: Key['kind'], label = ''): Promise<string> {
    const secret = kind === 'token' ? `sheaf_${newSecret()}` : newSecret();
    const lifetime = LIFETIMES[kind];
    await this.change(name, (found) => {
      const alike = found.keys.filter((other) => other.kind === kind && isLive(other));
      if (kind === 'token' && alike.length >= MAX_KEYS_OF_A_KIND) {
        throw new Refusal('invalid', 'An account is limited to {limit} tokens. Revoke one first.', {
          limit: MAX_KEYS_OF_A_KIND,
        });
      }
      const created = Date.now();
      const fresh = {
        kind,
        digest: digest(secret),
        label: label.slice(0, 100),
        created,
        expires: lifetime && created + lifetime,
      };
      found.keys = [
        ...found.keys.filter((other) => other.kind !== kind),
        ...alike.slice(1 - MAX_KEYS_OF_A_KIND),
        fresh,
      ];
    });
    return secret;
  }

  async revoke(name: string, keyDigest: string): Promise<void> {
    await this.change(name, (found) => {
      found.keys = found.keys.filter((other) => other.digest !== keyDigest);
    });
  }

  invitations(): Invitation[] {
    return this.file.read().invitations.filter(isLive);
  }

  /** Gives the secret of a new invitation, which lasts a week. */
  async invite(role: Role, groups: string[]): Promise<string> {
    checkProfile({ groups });
    const secret = newSecret();
    await this.file.update((state) => {
      state.invitations = [
        ...this.invitations(),
        { digest: digest(secret), role, groups, expires: Date.now() + 7 * DAY_MS },
      ];
    });
    return secret;
  }

  async withdraw(invitationDigest: string): Promise<void> {
    await this.file.update((state) => {
      state.invitations = this.invitations().filter((other) => other.digest !== invitationDigest);
    });
  }

  require(name: string): Account {
    const found = this.find(name);
    if (!found) throw new Refusal('not_found', 'There is no account called “{name}”.', { name });
    return found;
  }

  private async change(name: string, alter: (account: Account) => unknown): Promise<void> {
    await this.file.update(({ accounts }) => {
      const { id } = this.require(name);
      accounts.filter((other) => other.id === id).forEach(alter);
    });
  }

  private hashed(password: string): Promise<string> {
    if (password.length < MIN_PASSWORD_LENGTH) {
      throw new Refusal('invalid', 'A password needs at least {count} characters.', { count: MIN_PASSWORD_LENGTH });
    }
    return this.passwords.hash(password);
  }

  private indexed(): NonNullable<Accounts['lookup']> {
    const source = this.file.read().accounts;
    if (this.lookup?.source !== source) {
      const byName = new Map(source.map((one) => [foldCase(one.name), one]));
      const byDigest = new Map(
        source.flatMap((one) => one.keys.map((held): [string, [Account, Key]] => [held.digest, [one, held]])),
      );
      this.lookup = { source, byName, byDigest };
    }
    return this.lookup;
  }
}
