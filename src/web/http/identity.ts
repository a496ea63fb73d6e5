/** Who sent a request, and from where. */
import type { Context } from 'koa';
import { type Account, type Key, personOf } from '../../access/account.js';
import { addOutsideAccount } from '../../access/outside-accounts.js';
import { ANONYMOUS, type Person } from '../../access/person.js';
import { Refusal } from '../../pages/refusal.js';
import type { Site } from '../site.js';

export interface Identity {
  account?: Account;
  /** The token or the sign-in that the request came with. */
  key?: Key;
  /** The secret of the sign-in cookie. */
  session?: string;
  /**
   * Set when the browser sends the credentials by itself, so that another site could make it do so.
   * A change must then come with the token that is made from this.
   */
  csrfSeed?: string;
  /** Set when the request's password was taken for one that a proxy has passed on, and ignored. */
  hasProxysPassword?: boolean;
  /** Set while an admin sees the wiki as this person does. It has no id, so their drafts stay theirs. */
  viewingAs?: Person;
}

/** The client's address: the last one before the trusted proxies. */
export function addressOf(ctx: Context, site: Site): string {
  let address = ctx.req.socket.remoteAddress ?? '';
  const forwarded = site.isTrustedProxy(address) ? ctx.get('X-Forwarded-For').split(',') : [];
  while (site.isTrustedProxy(address) && forwarded.at(-1)?.trim()) address = forwarded.pop()?.trim() ?? '';
  return address;
}

/** The operator trusts the proxy with every name, so that `sheaf user add` can give one a role beforehand. */
async function fromProxy(ctx: Context, site: Site, name: string): Promise<Identity> {
  const address = addressOf(ctx, site);
  const accounts = site.wiki.accounts.by({ address });
  const profile = { role: site.options.outsideRole ?? 'reader', identity: `proxy ${name}` };
  const account = accounts.find(name) ?? (await addOutsideAccount(accounts, [name], profile));
  await site.signIn.unlessBlocked(account, address);
  await site.signIn.recordOnce(address, { event: 'signed in', account: account.name, detail: 'through the proxy' });
  // A browser marks its requests. A script or git behind the same proxy has no token to send.
  const isBrowser = ctx.get('Origin') || ctx.get('Sec-Fetch-Site') || ctx.method === 'GET';
  return { account, csrfSeed: isBrowser ? account.id : undefined };
}

function fromCookie(ctx: Context, site: Site): Identity | undefined {
  const session = ctx.req.headers.cookie ? ctx.cookies.get(site.cookieName) : undefined;
  const found = session ? site.wiki.accounts.findKey('session', session) : undefined;
  return found && { ...found, session, csrfSeed: session };
}

/** `mayBeProxys` says that a password in the header may be meant for a proxy that has passed it on. */
async function fromAuthorization(ctx: Context, site: Site, mayBeProxys: boolean): Promise<Identity> {
  const { signIn, wiki } = site;
  const address = addressOf(ctx, site);
  const [scheme = '', credentials = ''] = ctx.get('Authorization').split(/ +/);
  if (scheme.toLowerCase() === 'bearer') return signIn.withToken(credentials, address);
  const [, name = '', secret] = /^([^:]*):(.*)$/s.exec(Buffer.from(credentials, 'base64').toString()) ?? [];
  if (scheme.toLowerCase() !== 'basic' || secret === undefined) {
    throw new Refusal('unauthenticated', 'Sign in with HTTP Basic or a bearer token.');
  }
  if (/^sheaf_[\w-]{32}$/.test(secret) || wiki.accounts.findKey('token', secret))
    return signIn.withToken(secret, address);
  if (!mayBeProxys) return { account: await signIn.withBasicPassword(name, secret, address) };
  const identity = fromCookie(ctx, site) ?? { account: await signIn.withPasswordIfOurs(name, secret, address) };
  return { ...identity, hasProxysPassword: !identity.account };
}

function withViewingAs(ctx: Context, site: Site, identity: Identity): Identity {
  const isAdminsBrowser = identity.account?.role === 'admin' && identity.csrfSeed;
  const [owner, id] = (isAdminsBrowser && ctx.cookies.get(site.viewAsCookieName)?.split('.')) || [];
  if (owner === undefined || owner !== viewAsOwner(identity)) return identity;
  const account = site.wiki.accounts.findById(id ?? '');
  return { ...identity, viewingAs: account && !account.blocked ? { ...personOf(account), id: undefined } : ANONYMOUS };
}

/** Ties the cookie for viewing as someone else to one sign-in, so that it does not outlast it. */
export const viewAsOwner = ({ key, account }: Identity): string | undefined => key?.digest.slice(0, 16) ?? account?.id;

/** Throws a `Refusal` if the request has credentials that are wrong. `isPageRoute` is false for git and the API. */
export async function identify(ctx: Context, site: Site, isPageRoute: boolean): Promise<Identity> {
  const { authHeader } = site.options;
  const isProxied = site.isTrustedProxy(ctx.req.socket.remoteAddress ?? '');
  const vouched = authHeader && isProxied ? ctx.get(authHeader) : '';
  if (vouched) return withViewingAs(ctx, site, await fromProxy(ctx, site, Buffer.from(vouched, 'latin1').toString()));
  if (!ctx.get('Authorization')) return withViewingAs(ctx, site, fromCookie(ctx, site) ?? {});
  // git and scripts need to hear that a password is wrong. A browser sends the proxy's with every request.
  const isBrowsing = isPageRoute || ctx.get('Referer') !== '';
  return withViewingAs(ctx, site, await fromAuthorization(ctx, site, isProxied && isBrowsing));
}
