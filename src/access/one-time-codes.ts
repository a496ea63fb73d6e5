/** The second step of signing in: a code from an authenticator app (RFC 6238), or a recovery code. */
import { randomBytes } from 'node:crypto';
import { Refusal } from '../pages/refusal.js';
import type { Accounts } from './accounts.js';
import { digest } from './secrets.js';

const RECOVERY_CODE_COUNT = 10;

/** People type codes with the spaces and hyphens that they are shown with, and in their keyboard's digits. */
const normalizeCode = (code: string): string => code.normalize('NFKC').toLowerCase().replace(/[\s-]/g, '');

const wrongCodeRefusal = (): Refusal => new Refusal('unauthenticated', 'That code is wrong, or has been used.');

/** Returns the time step that a code is for, or `undefined` unless that is the current or an adjacent one. */
async function findTimeStep(secret: string, code: string): Promise<number | undefined> {
  const { TOTP } = await import('otpauth');
  const [totp, timestamp] = [new TOTP({ secret }), Date.now()];
  const delta = /^\d{6}$/.test(code) ? totp.validate({ token: code, timestamp, window: 1 }) : null;
  return delta === null ? undefined : totp.counter({ timestamp }) + delta;
}

/** Returns the secret and the URI for an authenticator app. Pass `secret` to reuse one that was offered before. */
export async function createCodeSetup(
  issuer: string,
  label: string,
  secret?: string,
): Promise<{ secret: string; uri: string }> {
  const { TOTP } = await import('otpauth');
  const totp = new TOTP({ issuer, label, ...(secret && isSecret(secret) && { secret }) });
  return { secret: totp.secret.base32, uri: totp.toString() };
}

const isSecret = (text: string): boolean => /^[A-Z2-7]{32}$/.test(text);

/**
 * Turns one-time codes on, and returns the recovery codes, which cannot be retrieved later. Throws a `Refusal` if
 * `code` is wrong for `secret`, or if codes are on already.
 */
export async function enableCodes(accounts: Accounts, name: string, secret: string, code: string): Promise<string[]> {
  const step = isSecret(secret) ? await findTimeStep(secret, normalizeCode(code)) : undefined;
  if (step === undefined) throw wrongCodeRefusal();
  const recovery = Array.from({ length: RECOVERY_CODE_COUNT }, () =>
    randomBytes(10)
      .toString('hex')
      .replace(/.{5}(?=.)/g, '$&-'),
  );
  await accounts.change(name, (account) => {
    if (account.codes) throw new Refusal('exists', 'One-time codes are on already.');
    account.codes = { secret, step, recovery: recovery.map((one) => digest(normalizeCode(one))) };
    return [{ event: 'one-time codes on' }];
  });
  return recovery;
}

export async function disableCodes(accounts: Accounts, name: string): Promise<void> {
  await accounts.change(name, (account) => {
    const wereOn = account.codes !== undefined;
    account.codes = undefined;
    return wereOn ? [{ event: 'one-time codes off' }] : [];
  });
}

/** Consumes a code from the app or a recovery code. Throws a `Refusal` if it is wrong or has been used. */
export async function consumeCode(accounts: Accounts, name: string, typed: string): Promise<void> {
  const code = normalizeCode(typed);
  const step = await findTimeStep(accounts.require(name).codes?.secret ?? '', code);
  await accounts.change(name, ({ codes }) => {
    if (codes && step !== undefined && step > codes.step) {
      codes.step = step;
      return [];
    }
    if (!codes?.recovery.includes(digest(code))) throw wrongCodeRefusal();
    codes.recovery = codes.recovery.filter((one) => one !== digest(code));
    return [{ event: 'recovery code used', detail: `${codes.recovery.length} left` }];
  });
}
