/** Authenticates a request, and finds the client's IP address. */
import type { Context } from 'koa';
import { type Account, type Key, personOf } from '../../access/account.js';
import { addExternalAccount } from '../../access/external-accounts.js';
import { ANONYMOUS, type Person } from '../../access/person.js';
import { Refusal } from '../../pages/refusal.js';
import type { Site } from '../site.js';

export interface Identity {
  account?: Account;
  /** The token or session that authenticated the request. */
  key?: Key;
  /** The value of the session cookie. */
  session?: string;
  /**
   * Set when the browser sends the credentials automatically, which makes CSRF possible. A write request must then
   * include the CSRF token derived from this value.
   */
  csrfSeed?: string;
  /** Set when the HTTP Basic password was assumed to be meant for the reverse proxy, and was ignored. */
  hasProxyPassword?: boolean;
  /** Set while an admin views the wiki as this person. It has no id, so that the person's drafts stay private. */
  viewingAs?: Person;
}

/** Returns the client's IP address: the last hop before the trusted proxies. */
export function clientAddressOf(ctx: Context, site: Site): string {
  let address = ctx.req.socket.remoteAddress ?? '';
  const forwarded = site.isTrustedProxy(address) ? ctx.get('X-Forwarded-For').split(',') : [];
  while (site.isTrustedProxy(address) && forwarded.at(-1)?.trim()) address = forwarded.pop()?.trim() ?? '';
  return address;
}

/** The proxy may name any account, so that `sheaf user add` can assign a role before the first sign-in. */
async function fromProxy(ctx: Context, site: Site, name: string): Promise<Identity> {
  const address = clientAddressOf(ctx, site);
  const accounts = site.wiki.accounts.by({ address });
  const profile = { role: site.options.outsideRole ?? 'reader', identity: `proxy ${name}` };
  const account = accounts.find(name) ?? (await addExternalAccount(accounts, [name], profile));
  await site.signIn.requireUnblocked(account, address);
  await site.signIn.recordOnce(address, { event: 'signed in', account: account.name, detail: 'through the proxy' });
  // Only browsers send these headers. A script or git behind the same proxy has no CSRF token to send.
  const isBrowser = ctx.get('Origin') || ctx.get('Sec-Fetch-Site') || ctx.method === 'GET';
  return { account, csrfSeed: isBrowser ? account.id : undefined };
}

function fromCookie(ctx: Context, site: Site): Identity | undefined {
  const session = ctx.req.headers.cookie ? ctx.cookies.get(site.cookieName) : undefined;
  const found = session ? site.wiki.accounts.findKey('session', session) : undefined;
  return found && { ...found, session, csrfSeed: session };
}

/** `mayBeProxyPassword` is set when a Basic password may be the proxy's own, forwarded with the request. */
async function fromAuthorization(ctx: Context, site: Site, mayBeProxyPassword: boolean): Promise<Identity> {
  const { signIn, wiki } = site;
  const address = clientAddressOf(ctx, site);
  const [scheme = '', credentials = ''] = ctx.get('Authorization').split(/ +/);
  if (scheme.toLowerCase() === 'bearer') return signIn.withToken(credentials, address);
  const [, name = '', secret] = /^([^:]*):(.*)$/s.exec(Buffer.from(credentials, 'base64').toString()) ?? [];
  if (scheme.toLowerCase() !== 'basic' || secret === undefined) {
    throw new Refusal('unauthenticated', 'Sign in with HTTP Basic or a bearer token.');
  }
  if (/^sheaf_[\w-]{32}$/.test(secret) || wiki.accounts.findKey('token', secret))
    return signIn.withToken(secret, address);
  if (!mayBeProxyPassword) return { account: await signIn.withBasicPassword(name, secret, address) };
  const identity = fromCookie(ctx, site) ?? { account: await signIn.tryBasicPassword(name, secret, address) };
  return { ...identity, hasProxyPassword: !identity.account };
}

function withViewingAs(ctx: Context, site: Site, identity: Identity): Identity {
  const isAdminBrowser = identity.account?.role === 'admin' && identity.csrfSeed;
  const [owner, id] = (isAdminBrowser && ctx.cookies.get(site.viewAsCookieName)?.split('.')) || [];
  if (owner === undefined || owner !== viewAsOwnerId(identity)) return identity;
  const account = site.wiki.accounts.findById(id ?? '');
  return { ...identity, viewingAs: account && !account.blocked ? { ...personOf(account), id: undefined } : ANONYMOUS };
}

/** Returns the id that binds the view-as cookie to one session, so that the cookie does not outlive it. */
export const viewAsOwnerId = ({ key, account }: Identity): string | undefined =>
  key?.digest.slice(0, 16) ?? account?.id;

/**
 * Returns who sent the request, or `{}` for an anonymous one. Throws a `Refusal` if its credentials are wrong.
 * `isPageRoute` is false for git and the API.
 */
export async function identify(ctx: Context, site: Site, isPageRoute: boolean): Promise<Identity> {
  const { authHeader } = site.options;
  const isProxied = site.isTrustedProxy(ctx.req.socket.remoteAddress ?? '');
  const proxyUser = authHeader && isProxied ? ctx.get(authHeader) : '';
  if (proxyUser)
    return withViewingAs(ctx, site, await fromProxy(ctx, site, Buffer.from(proxyUser, 'latin1').toString()));
  if (!ctx.get('Authorization')) return withViewingAs(ctx, site, fromCookie(ctx, site) ?? {});
  // git and scripts must get an error for a wrong password. A browser sends the proxy's with every request.
  const isBrowsing = isPageRoute || ctx.get('Referer') !== '';
  return withViewingAs(ctx, site, await fromAuthorization(ctx, site, isProxied && isBrowsing));
}
