import { foldCase } from '../pages/names.js';
import { Refusal } from '../pages/refusal.js';
import type { Dataset, StateStore, WriteBatch } from '../state/state-store.js';
import {
  type Account,
  accountSchema,
  blockedAccountRefusal,
  checkAccountName,
  checkProfile,
  DAY_MS,
  type Invitation,
  isActiveAdmin,
  isUnexpired,
  type Key,
  keyIdOf,
  type Profile,
  SESSION_MS,
} from './account.js';
import { ACCOUNT_TABLES, type AccountRows, revokeLinksMadeBy, withoutLinksMadeBy } from './account-tables.js';
import { type AuditEvent, AuditLog } from './audit-log.js';
import type { Role } from './person.js';
import { digest, newSecret, PasswordHasher } from './secrets.js';

const KEY_LIFETIMES_MS = { session: SESSION_MS, token: undefined, reset: DAY_MS };
const ISSUE_EVENTS = { session: 'signed in', token: 'token made', reset: 'password link made' } as const;
const MAX_KEYS_PER_KIND = 50;
const MAX_TOKEN_DAYS = 3650;
const MIN_PASSWORD_LENGTH = 8;

/** Who makes a change, for the audit log. */
export interface Actor {
  name?: string;
  /** Their account's id. The links that an admin makes are revoked when that admin loses the role. */
  id?: string;
  address?: string;
}

export interface KeyOptions extends Pick<Key, 'readOnly' | 'provider'> {
  /** How long a token lasts. By default, until it is revoked. */
  days?: number;
}

/** Modifies a copy of an account in place, and returns the events to record. Other rows can be written to `batch`. */
type AccountChange = (account: Account, batch: WriteBatch<AccountRows>) => AuditEvent[];

const formatRights = ({ role, groups }: Pick<Account, 'role' | 'groups'>): string =>
  [role, ...groups.map((group) => `@${group}`)].join(' ');
const formatSummary = (account: Account): string => `${formatRights(account)} ${account.email}`.trim();

function describeKey(key: Key): string {
  const until = key.kind === 'token' && key.expires && `until ${new Date(key.expires).toISOString().slice(0, 10)}`;
  return [keyIdOf(key), key.label, key.readOnly && 'read-only', until].filter(Boolean).join(', ');
}

/** The accounts of one wiki. Changes made by another process show at once, and every change goes to the audit log. */
export class Accounts {
  readonly audit: AuditLog;
  private readonly dataset: Dataset<AccountRows>;

  constructor(
    private readonly state: StateStore,
    private readonly actor: Actor = {},
    readonly passwords = new PasswordHasher(),
  ) {
    this.dataset = state.dataset(ACCOUNT_TABLES);
    this.audit = new AuditLog(state);
  }

  /** Returns a view of the same accounts whose changes are logged under `actor`. */
  by(actor: Actor): Accounts {
    return new Accounts(this.state, actor, this.passwords);
  }

  /** Appends an event to the audit log, under this instance's actor. */
  record(event: AuditEvent): Promise<void> {
    return this.audit.append({ ...event, by: this.actor.name, address: this.actor.address });
  }

  list(): readonly Account[] {
    return this.dataset.read().accounts.all();
  }

  hasAdmin(): boolean {
    return this.list().some(isActiveAdmin);
  }

  find(name: string): Account | undefined {
    return this.dataset.read().accounts.findBy('name', foldCase(name));
  }

  findById(id: string): Account | undefined {
    return this.dataset.read().accounts.get(id);
  }

  /** Returns the account that is linked to an identity at a sign-in provider. */
  findByIdentity(identity: string): Account | undefined {
    return this.dataset.read().accounts.findBy('identity', identity);
  }

  /** Like `find`, but throws a `Refusal` if there is no such account. */
  require(name: string): Account {
    const found = this.find(name);
    if (!found) throw new Refusal('not_found', 'There is no account called “{name}”.', { name });
    return found;
  }

  /** Returns the key for a secret of this kind, with its account, or `undefined` if it is unknown or expired. */
  findKey(kind: Key['kind'], secret: string): { account: Account; key: Key } | undefined {
    const wanted = digest(secret);
    const account = this.dataset.read().accounts.findBy('digest', wanted);
    const key = account?.keys.find((one) => one.digest === wanted);
    return account && key?.kind === kind && isUnexpired(key) ? { account, key } : undefined;
  }

  /** Returns the account that a secret of this kind belongs to, or `undefined` if it is unknown or expired. */
  findBySecret(kind: Key['kind'], secret: string): Account | undefined {
    return this.findKey(kind, secret)?.account;
  }

  /** @deprecated Use `findBySecret`. */
  holderOf(kind: Key['kind'], secret: string): Account | undefined {
    return this.findBySecret(kind, secret);
  }

  /**
   * Creates an account, and consumes the invitation if one is given. Throws a `Refusal` if the name is invalid or
   * taken, the profile or password is invalid, the invitation is gone, or `onlyFirst` is set and an admin exists.
   */
  async add(
    name: string,
    profile: Profile & Pick<Account, 'role' | 'hasOwnEmail'>,
    password?: string,
    { onlyFirst = false, invited }: { onlyFirst?: boolean; invited?: Invitation } = {},
  ): Promise<Account> {
    checkAccountName(name);
    checkProfile(profile);
    const hash = password === undefined ? undefined : await this.hashNewPassword(password);
    const added = await this.dataset.update((batch, { invitations }) => {
      if ((onlyFirst && this.hasAdmin()) || (invited && !invitations.get(invited.digest)))
        throw new Refusal('not_found', 'This link has been used or has expired.');
      if (this.find(name)) throw new Refusal('exists', 'There already is an account called “{name}”.', { name });
      const account = accountSchema.parse({ ...profile, name, id: digest(newSecret()).slice(0, 16), password: hash });
      if (invited) batch.delete('invitations', invited.digest);
      batch.put('accounts', account);
      return account;
    });
    await this.record({ event: 'account added', account: name, detail: formatSummary(added) });
    return added;
  }

  async remove(name: string): Promise<void> {
    const removed = await this.dataset.update((batch, tables) => {
      const account = this.require(name);
      if (isActiveAdmin(account)) revokeLinksMadeBy(account.id, batch, tables);
      batch.delete('accounts', account.id);
      return account;
    });
    await this.record({ event: 'account removed', account: removed.name });
  }

  async setProfile(name: string, profile: Profile): Promise<void> {
    checkProfile(profile);
    await this.change(name, (found) => {
      // A role that an admin sets is kept when the provider's mapping no longer applies.
      if (found.mapped && (profile.role ?? found.role) !== found.role) found.mapped.ownRole = undefined;
      if ((profile.email ?? found.email) !== found.email) found.hasOwnEmail = this.actor.id === found.id || undefined;
      Object.assign(found, profile);
      return [];
    });
  }

  /** Ends the account's sign-ins and reset links. Its tokens stay. */
  async setPassword(name: string, password: string): Promise<void> {
    const hash = await this.hashNewPassword(password);
    await this.change(name, (found) => {
      found.password = hash;
      found.keys = found.keys.filter(({ kind }) => kind === 'token');
      return [{ event: 'password changed' }];
    });
  }

  /**
   * A blocked account loses its tokens and sessions and gets no new ones. Its name stays taken, so that it cannot be
   * registered again.
   */
  async setBlocked(name: string, blocked: boolean): Promise<void> {
    await this.change(name, (found) => {
      if (blocked === (found.blocked ?? false)) return [];
      Object.assign(found, { blocked: blocked || undefined, keys: [] });
      return [{ event: blocked ? 'account blocked' : 'account unblocked' }];
    });
  }

  /**
   * Creates a key and returns its secret, which cannot be retrieved later. Throws a `Refusal` if the account is blocked
   * or has too many tokens, or if `days` is out of range.
   */
  async issue(name: string, kind: Key['kind'], label = '', { days, ...options }: KeyOptions = {}): Promise<string> {
    if (days !== undefined && !(days > 0 && days <= MAX_TOKEN_DAYS))
      throw new Refusal('invalid', 'A token can last from 1 to {limit} days.', { limit: MAX_TOKEN_DAYS });
    const secret = kind === 'token' ? `sheaf_${newSecret()}` : newSecret();
    const lifetime = days === undefined ? KEY_LIFETIMES_MS[kind] : days * DAY_MS;
    await this.change(name, (found) => {
      if (found.blocked) throw blockedAccountRefusal();
      const sameKind = found.keys.filter((other) => other.kind === kind && isUnexpired(other));
      if (kind === 'token' && sameKind.length >= MAX_KEYS_PER_KIND) {
        throw new Refusal('invalid', 'An account is limited to {limit} tokens. Revoke one first.', {
          limit: MAX_KEYS_PER_KIND,
        });
      }
      const created = Date.now();
      const newKey: Key = {
        ...options,
        kind,
        digest: digest(secret),
        label: label.replace(/\p{Cc}/gu, ' ').slice(0, 100),
        created,
        expires: lifetime && created + lifetime,
        by: kind === 'reset' ? this.actor.id : undefined,
      };
      const others = found.keys.filter((other) => other.kind !== kind);
      found.keys = [...others, ...sameKind.slice(1 - MAX_KEYS_PER_KIND), newKey];
      return [{ event: ISSUE_EVENTS[kind], detail: describeKey(newKey) }];
    });
    return secret;
  }

  /** Revokes the keys that match a predicate, or the one with this digest or id. Returns how many there were. */
  async revoke(name: string, which: string | ((key: Key) => boolean)): Promise<number> {
    const matches =
      typeof which === 'string' ? (key: Key): boolean => [key.digest, keyIdOf(key)].includes(which) : which;
    let revoked: Key[] = [];
    await this.change(name, (found) => {
      revoked = found.keys.filter((key) => matches(key) && isUnexpired(key) && key.kind !== 'reset');
      found.keys = found.keys.filter((key) => !matches(key));
      return revoked.map((key) => ({
        event: key.kind === 'token' ? 'token revoked' : 'sign-in ended',
        detail: describeKey(key),
      }));
    });
    return revoked.length;
  }

  invitations(): Invitation[] {
    return this.dataset.read().invitations.all().filter(isUnexpired);
  }

  /** Creates an invitation that lasts a week, and returns its secret. */
  async invite(role: Role, groups: string[]): Promise<string> {
    checkProfile({ groups });
    const secret = newSecret();
    await this.dataset.update((batch, { invitations }) => {
      for (const other of invitations.all()) if (!isUnexpired(other)) batch.delete('invitations', other.digest);
      const expires = Date.now() + 7 * DAY_MS;
      batch.put('invitations', { digest: digest(secret), role, groups, expires, by: this.actor.id });
    });
    await this.record({ event: 'invitation made', detail: formatRights({ role, groups }) });
    return secret;
  }

  async withdraw(invitationDigest: string): Promise<void> {
    const withdrawn = await this.dataset.update((batch, { invitations }) => {
      const found = invitations.get(invitationDigest);
      if (found) batch.delete('invitations', found.digest);
      return found;
    });
    if (withdrawn && isUnexpired(withdrawn))
      await this.record({ event: 'invitation withdrawn', detail: formatRights(withdrawn) });
  }

  /**
   * Runs `mutate` on an account under the lock, and logs the events that it returns. A change of role, groups or email
   * address is logged automatically. Returns the updated account.
   */
  async change(name: string, mutate: AccountChange): Promise<Account> {
    const { account, events } = await this.dataset.update((batch, tables) => {
      const before = this.require(name);
      const found = structuredClone(before);
      const changeEvents = mutate(found, batch);
      if (formatSummary(found) !== formatSummary(before))
        changeEvents.push({ event: 'account changed', detail: `${formatSummary(before)} → ${formatSummary(found)}` });
      const isDemoted = isActiveAdmin(before) && !isActiveAdmin(found);
      if (isDemoted) revokeLinksMadeBy(before.id, batch, tables);
      const after = isDemoted ? withoutLinksMadeBy(before.id, found) : found;
      if (JSON.stringify(after) !== JSON.stringify(before)) batch.put('accounts', after);
      return { account: after, events: changeEvents };
    });
    for (const event of events) await this.record({ account: account.name, ...event });
    return account;
  }

  private hashNewPassword(password: string): Promise<string> {
    if (password.length < MIN_PASSWORD_LENGTH) {
      throw new Refusal('invalid', 'A password needs at least {count} characters.', { count: MIN_PASSWORD_LENGTH });
    }
    return this.passwords.hash(password);
  }
}
