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
import { addressOf, type Identity } from './identity.js';

export const LANGUAGE_COOKIE = 'sheaf_language';

/** Enough of a `User-Agent` for someone to tell their sign-ins apart. Each browser also names those after it here. */
function deviceOf(agent: string): string {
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

const viewingAsSomeoneElse = (): Refusal =>
  new Refusal('forbidden', 'You are seeing the wiki as someone else does. Go back to your own view first.');

/** One request, with who sent it and the wiki as they may see it. */
export class Visit {
  readonly wiki: Wiki;
  readonly view: View;
  readonly urls: Urls;
  readonly locale: Locale;
  readonly query: URLSearchParams;
  /** The parts of the path that the route names. */
  params: Partial<Record<string, string>> = {};
  /** The fields of the form that was sent. */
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
    this.locale = localeOf(this.language());
  }

  get person(): Person {
    return this.view.person;
  }

  get address(): string {
    return addressOf(this.ctx, this.site);
  }

  /** The accounts, for changes that the audit log is to show as this person's. */
  get accounts(): Accounts {
    const { name, id } = this.identity.account ?? {};
    return this.wiki.accounts.by({ name, id, address: this.address });
  }

  /** Whether a browser is to show the answer as a page. */
  get isFromBrowser(): boolean {
    return this.ctx.get('Accept').includes('text/html');
  }

  /** Where a list starts, from `offset` in the query. */
  get offset(): number {
    return Math.max(0, Math.floor(Number(this.asked('offset'))) || 0);
  }

  get csrfToken(): string {
    const { csrfSeed } = this.identity;
    return csrfSeed ? signature(csrfSeed, 'csrf').slice(7, 39) : '';
  }

  /** A value of the query, or nothing if it is missing or empty. */
  asked(key: string): string | undefined {
    return this.query.get(key) || undefined;
  }

  field(key: string): string {
    return this.fields.get(key) ?? '';
  }

  occasion(subject: string, query = this.query): RenderContext {
    return { view: this.view, urls: this.urls, locale: this.locale, viewedPage: subject, query };
  }

  explain({ template, values }: Refusal): string {
    return this.locale.t(template, values);
  }

  /** Throws unless the request may change anything. */
  refuseIfReadOnly(): void {
    const { key, viewingAs } = this.identity;
    if (key?.readOnly) throw new Refusal('forbidden', 'This token is read-only.');
    if (viewingAs) throw viewingAsSomeoneElse();
  }

  requireAccount(): Account {
    if (this.identity.viewingAs) throw viewingAsSomeoneElse();
    if (!this.identity.account) throw new Refusal('unauthenticated', 'Sign in to go on.');
    return this.identity.account;
  }

  redirect(address: string): void {
    this.ctx.status = this.ctx.method === 'POST' ? 303 : 302;
    this.ctx.set('Location', address);
    this.ctx.body = '';
  }

  /** An address that was passed along to return to, if it is within this wiki. */
  returnAddress(given: string | undefined): string {
    const isOwn = given?.startsWith(`${this.site.prefix}/`) && /^\/(?![/\\])[!-~]*$/.test(given);
    return isOwn && given ? given : this.urls.route('/');
  }

  setCookie(name: string, value: string, maxAge = SESSION_MS, { httpOnly = true, path = '/' } = {}): void {
    // Behind a proxy that ends TLS, Koa would take the connection for insecure and refuse the cookie.
    this.ctx.cookies.secure = this.urls.origin.startsWith('https:');
    this.ctx.cookies.set(name, value, {
      path: this.site.prefix + path,
      sameSite: 'lax',
      httpOnly,
      maxAge,
      signed: false,
    });
  }

  /** Signs an account in, and gives the visit as it is from now on. */
  async startSession(account: Account, provider?: Key['provider']): Promise<Visit> {
    const { address } = this;
    const label = [deviceOf(this.ctx.get('User-Agent')), address].filter(Boolean).join(', ');
    const session = await this.wiki.accounts.by({ address }).issue(account.name, 'session', label, { provider });
    this.setCookie(this.site.cookieName, session);
    return this.withIdentity({ ...this.wiki.accounts.findKey('session', session), session, csrfSeed: session });
  }

  withIdentity(identity: Identity): Visit {
    return Object.assign(new Visit(this.ctx, this.site, identity), { params: this.params, fields: this.fields });
  }

  private language(): string {
    const { cookie, 'accept-language': accepted } = this.ctx.req.headers;
    const chosen = this.identity.account?.language ?? (cookie && this.ctx.cookies.get(LANGUAGE_COOKIE));
    return chosen || (accepted && this.ctx.acceptsLanguages(LANGUAGES)) || 'en';
  }
}
