import type { Context } from 'koa';
import { type Account, type Key, personOf, SESSION_MS } from '../../access/account.js';
import type { Accounts } from '../../access/accounts.js';
import { ANONYMOUS, hasRole, type Person } from '../../access/person.js';
import { signature } from '../../access/secrets.js';
import { Refusal } from '../../pages/refusal.js';
import { LANGUAGES, type Locale, localeOf } from '../../render/locale.js';
import type { RenderContext } from '../../render/render-context.js';
import { Urls } from '../../render/urls.js';
import { View } from '../../wiki/read/view.js';
import type { Wiki } from '../../wiki/wiki.js';
import type { Site } from '../site.js';
import { clientAddressOf, type Identity } from './identity.js';

export const LANGUAGE_COOKIE = 'sheaf_language';

/**
 * Returns the browser and system from a `User-Agent`, to label a session. Order matters: each browser's string also
 * contains the names listed after it.
 */
function describeDevice(agent: string): string {
  const found = [
    ['Edg', 'Firefox', 'Chrome', 'Safari'],
    ['Android', 'iPhone', 'iPad', 'Windows', 'Mac', 'Linux'],
  ].map((names) => names.find((name) => agent.includes(name))?.replace('Edg', 'Edge'));
  return found.filter(Boolean).join(', ');
}

function personFor({ options }: Wiki, { account, viewingAs }: Identity): Person {
  const person = viewingAs ?? (account ? personOf(account) : ANONYMOUS);
  return options.open && !hasRole(person, 'editor') ? { ...person, role: 'editor' } : person;
}

const viewingAsRefusal = (): Refusal =>
  new Refusal('forbidden', 'You are seeing the wiki as someone else does. Go back to your own view first.');

/** One request, with its sender's identity and their view of the wiki. */
export class RequestContext {
  readonly wiki: Wiki;
  readonly view: View;
  readonly urls: Urls;
  readonly locale: Locale;
  readonly query: URLSearchParams;
  /** The route's path parameters. */
  params: Partial<Record<string, string>> = {};
  /** The fields of the posted form. */
  fields = new Map<string, string>();

  constructor(
    readonly ctx: Context,
    readonly site: Site,
    readonly identity: Identity,
  ) {
    this.wiki = site.wiki;
    this.view = new View(site.wiki, personFor(site.wiki, identity));
    this.urls = new Urls(this.view, site.prefix, site.origin ?? `${ctx.protocol}://${ctx.host}`);
    this.query = new URLSearchParams(ctx.querystring);
    this.locale = localeOf(this.chooseLanguage());
  }

  get person(): Person {
    return this.view.person;
  }

  get clientAddress(): string {
    return clientAddressOf(this.ctx, this.site);
  }

  /** The account store, with changes attributed to this user in the audit log. */
  get accounts(): Accounts {
    const { name, id } = this.identity.account ?? {};
    return this.wiki.accounts.by({ name, id, address: this.clientAddress });
  }

  /** Whether the client accepts HTML, as a navigating browser does. */
  get isFromBrowser(): boolean {
    return this.ctx.get('Accept').includes('text/html');
  }

  /** The query parameter `offset`, for pagination. 0 if it is missing or invalid. */
  get offset(): number {
    return Math.max(0, Math.floor(Number(this.queryParam('offset'))) || 0);
  }

  /** The token that write requests must include, or `''` if this request needs none. */
  get csrfToken(): string {
    const { csrfSeed } = this.identity;
    return csrfSeed ? signature(csrfSeed, 'csrf').slice(7, 39) : '';
  }

  /** Returns a query parameter, or `undefined` if it is missing or empty. */
  queryParam(key: string): string | undefined {
    return this.query.get(key) || undefined;
  }

  /** Returns a posted form field, or `''` if it is missing. */
  field(key: string): string {
    return this.fields.get(key) ?? '';
  }

  renderContext(viewedPage: string, query = this.query): RenderContext {
    return { view: this.view, urls: this.urls, locale: this.locale, viewedPage, query };
  }

  /** Returns the refusal's message in the user's language. */
  formatRefusal({ template, values }: Refusal): string {
    return this.locale.t(template, values);
  }

  /** Throws if the request uses a read-only token, or comes from an admin who is viewing as someone else. */
  assertMayWrite(): void {
    const { key, viewingAs } = this.identity;
    if (key?.readOnly) throw new Refusal('forbidden', 'This token is read-only.');
    if (viewingAs) throw viewingAsRefusal();
  }

  /** Returns the signed-in account. Throws if there is none, or while viewing as someone else. */
  requireAccount(): Account {
    if (this.identity.viewingAs) throw viewingAsRefusal();
    if (!this.identity.account) throw new Refusal('unauthenticated', 'Sign in to go on.');
    return this.identity.account;
  }

  redirect(url: string): void {
    this.ctx.status = this.ctx.method === 'POST' ? 303 : 302;
    this.ctx.set('Location', url);
    this.ctx.body = '';
  }

  /** Returns `candidate` if it is a path within this wiki, and otherwise the wiki's root. Prevents open redirects. */
  safeReturnUrl(candidate: string | undefined): string {
    const isOwn = candidate?.startsWith(`${this.site.prefix}/`) && /^\/(?![/\\])[!-~]*$/.test(candidate);
    return isOwn && candidate ? candidate : this.urls.route('/');
  }

  setCookie(name: string, value: string, maxAge = SESSION_MS, { httpOnly = true, path = '/' } = {}): void {
    // Behind a proxy that terminates TLS, Koa would consider the connection insecure and refuse the cookie.
    this.ctx.cookies.secure = this.urls.origin.startsWith('https:');
    this.ctx.cookies.set(name, value, {
      path: this.site.prefix + path,
      sameSite: 'lax',
      httpOnly,
      maxAge,
      signed: false,
    });
  }

  /** Signs an account in and sets the session cookie. Returns a new context with that identity. */
  async startSession(account: Account, provider?: Key['provider']): Promise<RequestContext> {
    const address = this.clientAddress;
    const label = [describeDevice(this.ctx.get('User-Agent')), address].filter(Boolean).join(', ');
    const session = await this.wiki.accounts.by({ address }).issue(account.name, 'session', label, { provider });
    this.setCookie(this.site.cookieName, session);
    return this.withIdentity({ ...this.wiki.accounts.findKey('session', session), session, csrfSeed: session });
  }

  withIdentity(identity: Identity): RequestContext {
    return Object.assign(new RequestContext(this.ctx, this.site, identity), {
      params: this.params,
      fields: this.fields,
    });
  }

  private chooseLanguage(): string {
    const { cookie, 'accept-language': accepted } = this.ctx.req.headers;
    const chosen = this.identity.account?.language ?? (cookie && this.ctx.cookies.get(LANGUAGE_COOKIE));
    return chosen || (accepted && this.ctx.acceptsLanguages(LANGUAGES)) || 'en';
  }
}
