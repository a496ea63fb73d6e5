import { LRUCache } from 'lru-cache';
import { foldCase } from '../pages/names.js';
import { Refusal } from '../pages/refusal.js';
import type { StateStore } from '../state/state-store.js';
import { type Account, blockedAccountRefusal, type Key } from './account.js';
import type { Accounts } from './accounts.js';
import type { AuditEvent } from './audit-log.js';
import { consumeCode } from './one-time-codes.js';
import { newSecret, signature } from './secrets.js';
import { Throttle } from './throttle.js';

const MINUTE_MS = 60_000;

/** A sign-in that waits for its one-time code. */
export interface PendingSignIn {
  accountId: string;
  /** The digest of the password's hash, so that a change of password ends the sign-in. */
  passwordDigest: string;
  /** Where to go afterwards. */
  next?: string;
  provider?: Key['provider'];
}

/** Checks credentials, and logs failures. A correct password is cached, so only its first check is slow. */
export class SignIn {
  private readonly accountThrottle: Throttle;
  private readonly addressThrottle: Throttle;
  /** Counted for the account alone: whoever guesses codes has the password, and may have many addresses. */
  private readonly codeThrottle: Throttle;
  /** Checks that have passed or are running, under a keyed hash that is of no use outside this process. */
  private readonly passwordChecks = new LRUCache<string, Promise<boolean>>({ max: 2000, ttl: 30 * MINUTE_MS });
  /** Passwords that `tryBasicPassword` rejected, which are assumed to be meant for a proxy. Keyed by the same hash. */
  private readonly rejectedPasswords = new LRUCache<string, true>({ max: 2000, ttl: 30 * MINUTE_MS });
  /** A script sends its credentials with each request, so the same event is logged only once in ten minutes. */
  private readonly recentEvents = new LRUCache<string, true>({ max: 2000, ttl: 10 * MINUTE_MS });
  private readonly pepper = newSecret();

  constructor(
    private readonly accounts: Accounts,
    state: StateStore,
    private readonly onError: (error: unknown) => void,
  ) {
    this.accountThrottle = new Throttle(state, 'passwords by account', { limit: 8, minutes: 10 });
    this.addressThrottle = new Throttle(state, 'passwords by address', { limit: 40, minutes: 10 });
    this.codeThrottle = new Throttle(state, 'one-time codes', { limit: 8, minutes: 10 });
  }

  /**
   * Returns the account, which may still need a one-time code. Throws a `Refusal` if the name or password is wrong, the
   * attempt is throttled, or the account is blocked.
   */
  async withPassword(name: string, password: string, address: string): Promise<Account> {
    const attempt = `${address} ${foldCase(name).slice(0, 64)}`;
    // Even a known password is refused while throttled, or guessing could go on at the speed of this cache.
    await Promise.all([this.accountThrottle.check(attempt), this.addressThrottle.check(address)]);
    const account = this.accounts.find(name);
    const key = this.cacheKeyOf(name, password, address);
    let check = this.passwordChecks.get(key);
    if (!check) {
      check = this.verifyPassword(account, password, attempt, address);
      this.passwordChecks.set(key, check);
    }
    let hasPassed = false;
    try {
      hasPassed = await check;
    } finally {
      if (!hasPassed) this.passwordChecks.delete(key);
    }
    if (!hasPassed || !account) throw new Refusal('unauthenticated', 'The name or the password is wrong.');
    return this.requireUnblocked(account, address);
  }

  /**
   * Like `withPassword`, for git and the API. They cannot ask for a one-time code, so an account with codes is refused.
   */
  async withBasicPassword(name: string, password: string, address: string): Promise<Account> {
    const account = await this.withPassword(name, password, address);
    const event = account.codes ? 'sign-in failed' : 'signed in';
    await this.recordOnce(address, { event, account: account.name, detail: 'password for git or the API' });
    if (!account.codes) return account;
    throw new Refusal('unauthenticated', 'This account uses one-time codes. Give a token in place of its password.');
  }

  /**
   * Like `withBasicPassword`, but returns `undefined` rather than throwing a `Refusal`. A wrong password counts as one
   * attempt however often it is sent.
   */
  async tryBasicPassword(name: string, password: string, address: string): Promise<Account | undefined> {
    const key = this.cacheKeyOf(name, password, address);
    if (this.rejectedPasswords.has(key)) return undefined;
    return this.withBasicPassword(name, password, address).catch((error: unknown) => {
      if (!(error instanceof Refusal)) throw error;
      if (error.code !== 'throttled') this.rejectedPasswords.set(key, true);
      return undefined;
    });
  }

  /** Returns a token's key and account. Throws a `Refusal` if it is unknown, expired or revoked. */
  async withToken(token: string, address: string): Promise<{ account: Account; key: Key }> {
    const found = this.accounts.findKey('token', token);
    if (found) return found;
    await this.recordOnce(address, { event: 'sign-in failed', detail: 'unknown, expired or revoked token' });
    throw new Refusal('unauthenticated', 'That token is unknown, has expired or has been revoked.');
  }

  /** Consumes one of the account's codes. Throws a `Refusal` if it is wrong or the attempt is throttled. */
  async withCode(account: Account, code: string, address: string): Promise<void> {
    const refund = await this.codeThrottle.attempt(account.id);
    try {
      await consumeCode(this.accounts.by({ address }), account.name, code);
      await refund();
    } catch (error) {
      await this.recordFailure(address, account, 'wrong one-time code');
      throw error;
    }
  }

  /** Returns the account. If it is blocked, logs the attempt and throws a `Refusal`. */
  async requireUnblocked(account: Account, address: string): Promise<Account> {
    if (!account.blocked) return account;
    await this.recordOnce(address, { event: 'sign-in failed', account: account.name, detail: 'blocked' });
    throw blockedAccountRefusal();
  }

  /** Records an event unless the same came from this address a moment ago. */
  async recordOnce(address: string, event: AuditEvent): Promise<void> {
    const key = JSON.stringify([address, event]);
    if (this.recentEvents.has(key)) return;
    this.recentEvents.set(key, true);
    await this.record(address, event);
  }

  /** Counts an attempt in both throttles first, and refunds it if the password is right. */
  private async verifyPassword(
    account: Account | undefined,
    password: string,
    attempt: string,
    address: string,
  ): Promise<boolean> {
    const refunds = [await this.accountThrottle.attempt(attempt), await this.addressThrottle.attempt(address)];
    const hasPassed = await this.accounts.passwords.verify(password, account?.password);
    if (hasPassed) await Promise.all(refunds.map((refund) => refund()));
    // A name that no account has is left out, since it may be a password typed into the wrong field.
    else await this.recordFailure(address, account, account ? 'wrong password' : 'unknown name');
    return hasPassed;
  }

  private recordFailure(address: string, account: Account | undefined, detail: string): Promise<void> {
    return this.record(address, { event: 'sign-in failed', account: account?.name, detail });
  }

  /** Reports errors rather than throwing them, so that a full disk does not keep people from reading. */
  private record(address: string, event: AuditEvent): Promise<void> {
    return this.accounts.by({ address }).record(event).catch(this.onError);
  }

  /** The stored hash is part of the key, so a changed password is forgotten at once. */
  private cacheKeyOf(name: string, password: string, address: string): string {
    return signature(
      this.pepper,
      JSON.stringify([address, foldCase(name), this.accounts.find(name)?.password, password]),
    );
  }
}
