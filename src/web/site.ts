import { BlockList, isIPv6 } from 'node:net';
import type { Role } from '../access/person.js';
import { digest } from '../access/secrets.js';
import { SignIn } from '../access/sign-in.js';
import { Throttle } from '../access/throttle.js';
import { Refusal } from '../pages/refusal.js';
import type { Plugin } from '../render/plugin.js';
import { Renderer } from '../render/renderer.js';
import { Transport } from '../store/transport.js';
import type { Wiki } from '../wiki/wiki.js';
import { type OpenIdOptions, OpenIdProvider } from './accounts/open-id-provider.js';
import { Assets } from './assets.js';
import { PageCache } from './page-cache.js';
import { Templates } from './templates.js';

export interface SiteOptions {
  /** The address at which people reach the wiki, such as `https://example.org/docs/`, or only its path. */
  baseUrl?: string;
  plugins?: Plugin[];
  /** While there is no account, `/setup?token=` with this secret makes the first admin. */
  setupSecret?: string;
  /** The addresses or networks of reverse proxies whose `X-Forwarded-For` and `authHeader` are believed. */
  trustedProxies?: string[];
  /** The header in which a trusted proxy names the person whom it has signed in. */
  authHeader?: string;
  openId?: OpenIdOptions;
  /** The role of accounts that are made at a first sign-in through a proxy or OpenID Connect. */
  outsideRole?: Role;
  /** Answers only requests to `localhost` or an IP address, so that no web page can rebind its name to this server. */
  localOnly?: boolean;
}

/** Splits a base URL into its origin, if it has one, and its path without the last slash. */
export function parseBaseUrl(baseUrl = '/'): { origin: string | undefined; prefix: string } {
  if (!/^(\/(?!\/)|https?:\/\/)/.test(baseUrl) || !URL.canParse(baseUrl, 'http://localhost')) {
    throw new Refusal('invalid', '“{url}” is no base URL. Write it like https://example.org/docs/.', { url: baseUrl });
  }
  const url = new URL(baseUrl, 'http://localhost');
  return { origin: baseUrl.startsWith('/') ? undefined : url.origin, prefix: url.pathname.replace(/\/+$/, '') };
}

function networksOf(addresses: string[]): BlockList {
  const networks = new BlockList();
  for (const written of addresses) {
    const [address = '', bits] = written.split('/');
    try {
      networks.addSubnet(address, Number(bits ?? (isIPv6(address) ? 128 : 32)), isIPv6(address) ? 'ipv6' : 'ipv4');
    } catch {
      throw new Refusal('invalid', '“{address}” is no IP address or network.', { address: written });
    }
  }
  return networks;
}

/** What the requests to one wiki share. */
export class Site {
  readonly origin: string | undefined;
  readonly prefix: string;
  /** Browsers send cookies to every port of a host, so each wiki's have a name of their own. */
  readonly cookieName: string;
  readonly renderer: Renderer;
  readonly signIn: SignIn;
  readonly transport: Transport;
  readonly openId: OpenIdProvider | undefined;
  readonly assets = new Assets();
  readonly templates = new Templates();
  readonly pageCache = new PageCache();
  /** For what visitors can do without an account: proposing and registering. */
  readonly strangers = new Throttle(10, 60);
  private readonly proxies: BlockList | undefined;

  constructor(
    readonly wiki: Wiki,
    readonly options: SiteOptions,
  ) {
    ({ origin: this.origin, prefix: this.prefix } = parseBaseUrl(options.baseUrl));
    this.cookieName = `sheaf_${digest(wiki.stateDirectory).slice(0, 8)}`;
    this.renderer = new Renderer(options.plugins);
    this.signIn = new SignIn(wiki.accounts);
    this.transport = new Transport(wiki.repository);
    this.openId = options.openId && new OpenIdProvider(options.openId);
    this.proxies = options.trustedProxies?.length ? networksOf(options.trustedProxies) : undefined;
    if (options.authHeader && !this.proxies) {
      throw new Refusal('invalid', 'Anyone can send a header. Name the proxy that may, with --trust-proxy ADDRESS.');
    }
  }

  isTrustedProxy(address: string): boolean {
    return this.proxies?.check(address, isIPv6(address) ? 'ipv6' : 'ipv4') ?? false;
  }
}
