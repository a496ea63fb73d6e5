import { BlockList, isIPv6 } from 'node:net';
import { restrictsSignIn, type SsoPolicy } from '../access/external-accounts.js';
import type { Role } from '../access/person.js';
import { digest } from '../access/secrets.js';
import { type PendingSignIn, SignIn } from '../access/sign-in.js';
import { Throttle } from '../access/throttle.js';
import { Refusal } from '../pages/refusal.js';
import type { Plugin } from '../render/plugin.js';
import { Renderer } from '../render/renderer.js';
import type { ExpiringMap } from '../state/state-store.js';
import { Transport } from '../store/transport/transport.js';
import type { Wiki } from '../wiki/wiki.js';
import { PageCache } from './http/page-cache.js';
import { type GitHubOptions, GitHubProvider } from './routes/sso/github.js';
import { type OpenIdOptions, OpenIdProvider } from './routes/sso/open-id.js';
import type { Provider } from './routes/sso/provider.js';
import { Assets } from './ui/assets.js';

export interface SiteOptions {
  /** The public URL of the wiki, such as `https://example.org/docs/`, or only its path. */
  baseUrl?: string;
  plugins?: Plugin[];
  /** While there is no admin, `/setup?token=` with this secret makes the first admin. */
  setupSecret?: string;
  /** The IP addresses or networks of reverse proxies whose `X-Forwarded-For` and `authHeader` are trusted. */
  trustedProxies?: string[];
  /** The header in which a trusted proxy passes the name of the authenticated user. */
  authHeader?: string;
  openId?: OpenIdOptions;
  /** Signs people in through GitHub, in place of `openId`. */
  github?: GitHubOptions;
  /** Who may sign in through either, and with which groups and role. */
  sso?: SsoPolicy;
  /** The role of accounts that are made at a first sign-in through a proxy or a provider. */
  outsideRole?: Role;
  /** Accepts only requests whose host is `localhost` or an IP address, to prevent DNS rebinding. */
  localOnly?: boolean;
}

/** Splits a base URL into its origin, if any, and its path without a trailing slash. Throws if it is invalid. */
export function parseBaseUrl(baseUrl = '/'): { origin: string | undefined; prefix: string } {
  if (!/^(\/(?!\/)|https?:\/\/)/.test(baseUrl) || !URL.canParse(baseUrl, 'http://localhost')) {
    throw new Refusal('invalid', '“{url}” is no base URL. Write it like https://example.org/docs/.', { url: baseUrl });
  }
  const url = new URL(baseUrl, 'http://localhost');
  return { origin: baseUrl.startsWith('/') ? undefined : url.origin, prefix: url.pathname.replace(/\/+$/, '') };
}

function parseNetworks(addresses: string[]): BlockList {
  const networks = new BlockList();
  for (const entry of addresses) {
    const [address = '', bits] = entry.split('/');
    try {
      networks.addSubnet(address, Number(bits ?? (isIPv6(address) ? 128 : 32)), isIPv6(address) ? 'ipv6' : 'ipv4');
    } catch {
      throw new Refusal('invalid', '“{address}” is no IP address or network.', { address: entry });
    }
  }
  return networks;
}

function createProvider({ log }: Wiki, { openId, github, sso = {} }: SiteOptions): Provider | undefined {
  if (openId && github) throw new Refusal('invalid', 'A wiki has one provider. Choose OpenID Connect or GitHub.');
  if (github && sso.trustNames)
    throw new Refusal('invalid', 'People choose their own names at GitHub, so those cannot be trusted.');
  if ((openId || github) && !restrictsSignIn(sso)) {
    const who = github ? 'Only people with a prepared account' : 'Anyone with an account at the provider';
    log.warn({}, `${who} can sign in. Say who may with --sso-domain or --sso-group.`);
  }
  return github ? new GitHubProvider(github, sso.domains) : openId && new OpenIdProvider(openId, log);
}

/** The configuration and services that all requests to one wiki share. */
export class Site {
  readonly origin: string | undefined;
  readonly prefix: string;
  /** Browsers send cookies to every port of a host, so each wiki uses its own cookie name. */
  readonly cookieName: string;
  readonly viewAsCookieName: string;
  readonly renderer: Renderer;
  readonly signIn: SignIn;
  readonly transport: Transport;
  readonly provider: Provider | undefined;
  /** Sign-ins that are waiting for a one-time code, keyed by the digest of their ticket. */
  readonly pendingSignIns: ExpiringMap<PendingSignIn>;
  readonly providerThrottle: Throttle;
  readonly assets = new Assets();
  readonly pageCache = new PageCache();
  /** Limits what visitors can do without an account: proposing and registering. */
  readonly anonymousThrottle: Throttle;
  readonly anonymousUploadThrottle: Throttle;
  private readonly proxies: BlockList | undefined;

  constructor(
    readonly wiki: Wiki,
    readonly options: SiteOptions,
  ) {
    ({ origin: this.origin, prefix: this.prefix } = parseBaseUrl(options.baseUrl));
    this.cookieName = `sheaf_${digest(wiki.stateDirectory).slice(0, 8)}`;
    this.viewAsCookieName = `${this.cookieName}_as`;
    this.renderer = new Renderer(options.plugins);
    this.signIn = new SignIn(wiki.accounts, wiki.state, (err) =>
      wiki.log.error({ err }, 'The audit log was not written'),
    );
    this.pendingSignIns = wiki.state.expiringMap('pending sign-ins', 10 * 60_000);
    this.providerThrottle = new Throttle(wiki.state, 'provider sign-ins', { limit: 40, minutes: 10 });
    this.anonymousThrottle = new Throttle(wiki.state, 'anonymous changes', { limit: 10, minutes: 60 });
    this.anonymousUploadThrottle = new Throttle(wiki.state, 'anonymous uploads', { limit: 30, minutes: 60 });
    this.transport = new Transport(wiki.repository);
    this.provider = createProvider(wiki, options);
    this.proxies = options.trustedProxies?.length ? parseNetworks(options.trustedProxies) : undefined;
    if (options.authHeader && !this.proxies) {
      throw new Refusal('invalid', 'Anyone can send a header. Name the proxy that may, with --trust-proxy ADDRESS.');
    }
  }

  isTrustedProxy(address: string): boolean {
    return this.proxies?.check(address, isIPv6(address) ? 'ipv6' : 'ipv4') ?? false;
  }
}
