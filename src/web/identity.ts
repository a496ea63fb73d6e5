/** Who sent a request, and from where. */
import type { Context } from 'koa';
import type { Account } from '../access/accounts.js';
import { Refusal } from '../pages/refusal.js';
import type { Site } from './site.js';

export interface Identity {
  account?: Account;
  /** The secret of the sign-in cookie. */
  session?: string;
  /**
   * Set when the browser sends the credentials by itself, so that another site could make it do so.
   * A change must then come with the token that is made from this.
   */
  csrfSeed?: string;
}

/** The client's address: the last one before the trusted proxies. */
export function addressOf(ctx: Context, site: Site): string {
  let address = ctx.req.socket.remoteAddress ?? '';
  const forwarded = site.isTrustedProxy(address) ? ctx.get('X-Forwarded-For').split(',') : [];
  while (site.isTrustedProxy(address) && forwarded.at(-1)?.trim()) address = forwarded.pop()?.trim() ?? '';
  return address;
}

/** The account of someone whom a proxy or a provider vouches for. It is made at their first visit. */
export async function outsideAccount(
  { wiki, options }: Site,
  identity: string,
  names: string[],
  email?: string,
): Promise<Account> {
  const { accounts } = wiki;
  const known = (): Account | undefined => accounts.list().find((account) => account.identity === identity);
  let refusal: unknown;
  // A name that someone else has is never taken over, whatever the other side says.
  for (const name of known() ? [] : names) {
    try {
      return await accounts.add(name, { role: options.outsideRole ?? 'reader', identity, email });
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      refusal = error;
      if (known()) break;
    }
  }
  return known() ?? Promise.reject(refusal);
}

async function fromAuthorization(ctx: Context, site: Site, header: string): Promise<Account> {
  const [scheme = '', credentials = ''] = header.split(/ +/);
  if (scheme.toLowerCase() === 'bearer') return site.signIn.withToken(credentials);
  const [, name = '', secret] = /^([^:]*):(.*)$/s.exec(Buffer.from(credentials, 'base64').toString()) ?? [];
  if (scheme.toLowerCase() !== 'basic' || secret === undefined) {
    throw new Refusal('unauthenticated', 'Sign in with HTTP Basic or a bearer token.');
  }
  return site.wiki.accounts.holderOf('token', secret) ?? site.signIn.withPassword(name, secret, addressOf(ctx, site));
}

export async function identify(ctx: Context, site: Site): Promise<Identity> {
  const { accounts } = site.wiki;
  const { authHeader } = site.options;
  const vouched = authHeader && site.isTrustedProxy(ctx.req.socket.remoteAddress ?? '') ? ctx.get(authHeader) : '';
  if (vouched) {
    // The operator trusts the proxy with every name, so that `sheaf user add` can give one a role beforehand.
    const name = Buffer.from(vouched, 'latin1').toString();
    const account = accounts.find(name) ?? (await outsideAccount(site, `proxy ${name}`, [name]));
    // A browser marks its requests. A script or git behind the same proxy has no token to send.
    return {
      account,
      csrfSeed: ctx.get('Origin') || ctx.get('Sec-Fetch-Site') || ctx.method === 'GET' ? account.id : undefined,
    };
  }
  const header = ctx.get('Authorization');
  if (header) return { account: await fromAuthorization(ctx, site, header) };
  const session = ctx.req.headers.cookie ? ctx.cookies.get(site.cookieName) : undefined;
  const account = session ? accounts.holderOf('session', session) : undefined;
  return account ? { account, session, csrfSeed: session } : {};
}
