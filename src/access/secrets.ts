import { createHash, createHmac, randomBytes, scrypt, timingSafeEqual } from 'node:crypto';
import pLimit from 'p-limit';

/** OWASP's scrypt setting for 16 MB of memory. Each hash stores its parameters, so these can be raised. */
export const SCRYPT_COST = { N: 2 ** 14, r: 8, p: 5 };

export const newSecret = (): string => randomBytes(24).toString('base64url');

/** Returns the hash to store for a random secret. It need not be slow, since such a secret cannot be guessed. */
export const digest = (secret: string): string => createHash('sha256').update(secret).digest('hex');

/** Compares in constant time. */
export const isSameSecret = (a: string, b: string): boolean =>
  timingSafeEqual(Buffer.from(digest(a)), Buffer.from(digest(b)));

/** Returns a webhook's HMAC signature, in the form that GitHub and Gitea send. */
export const signature = (secret: string, body: Buffer | string): string =>
  `sha256=${createHmac('sha256', secret).update(body).digest('hex')}`;

export class PasswordHasher {
  /** One hash at a time, so that a flood of guesses cannot take all the threads that saves need for the disk. */
  private readonly queue = pLimit(1);

  async hash(password: string): Promise<string> {
    const salt = newSecret();
    return [
      'scrypt',
      SCRYPT_COST.N,
      SCRYPT_COST.r,
      SCRYPT_COST.p,
      salt,
      await this.derive(password, salt, SCRYPT_COST),
    ].join('$');
  }

  /** Takes as long when there is no hash, so that timing does not tell which accounts exist. */
  async verify(password: string, hash: string | undefined): Promise<boolean> {
    const [, N = SCRYPT_COST.N, r = SCRYPT_COST.r, p = SCRYPT_COST.p, salt = '', key = ''] = hash?.split('$') ?? [];
    return isSameSecret(await this.derive(password, salt, { N: Number(N), r: Number(r), p: Number(p) }), key);
  }

  private derive(password: string, salt: string, cost: typeof SCRYPT_COST): Promise<string> {
    const options = { ...cost, maxmem: 256 * cost.N * cost.r };
    return this.queue(
      () =>
        new Promise((resolve, reject) => {
          scrypt(password.normalize('NFKC'), salt, 32, options, (error, key) =>
            error ? reject(error) : resolve(key.toString('base64url')),
          );
        }),
    );
  }
}
