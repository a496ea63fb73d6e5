import { LRUCache } from 'lru-cache';
import { foldCase } from '../pages/names.js';
import { Refusal } from '../pages/refusal.js';
import type { Account, Accounts } from './accounts.js';
import { newSecret, signature } from './secrets.js';
import { Throttle } from './throttle.js';

/** Checks passwords: slowly the first time, at once after that, and only so often from one address. */
export class SignIn {
  private readonly byAccount = new Throttle(8, 10);
  private readonly byAddress = new Throttle(40, 10);
  /** Checks that have passed or are running, under a keyed hash that is of no use outside this process. */
  private readonly checks = new LRUCache<string, Promise<boolean>>({ max: 2000, ttl: 30 * 60_000 });
  private readonly pepper = newSecret();

  constructor(private readonly accounts: Accounts) {}

  async withPassword(name: string, password: string, address: string): Promise<Account> {
    const account = this.accounts.find(name);
    const attempt = `${address} ${foldCase(name).slice(0, 64)}`;
    // Even a known password is refused while throttled, or guessing could go on at the speed of this cache.
    this.byAccount.check(attempt);
    this.byAddress.check(address);
    // The stored hash is part of the key, so a changed password is forgotten at once.
    const key = signature(this.pepper, JSON.stringify([attempt, account?.password, password]));
    let check = this.checks.get(key);
    if (!check) {
      const refunds = [this.byAccount.attempt(attempt), this.byAddress.attempt(address)];
      check = this.accounts.passwords.verify(password, account?.password).then((passed) => {
        if (passed) for (const refund of refunds) refund();
        else this.checks.delete(key);
        return passed;
      });
      this.checks.set(key, check);
    }
    if (!(await check) || !account) throw new Refusal('unauthenticated', 'The name or the password is wrong.');
    return account;
  }

  withToken(token: string): Account {
    const account = this.accounts.holderOf('token', token);
    if (!account) throw new Refusal('unauthenticated', 'That token is unknown or has been revoked.');
    return account;
  }
}
