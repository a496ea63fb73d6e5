import type * as Client from 'openid-client';
import { z } from 'zod';
import { type Confirmation, type Departure, depart, isLoopback, notConfirmed, type Provider } from './provider.js';

export interface GitHubOptions {
  clientId: string;
  clientSecret: string;
  /** The address of a GitHub Enterprise Server. By default `https://github.com`. */
  url?: string;
}

const PER_PAGE = 100;
const MAX_PAGES = 20;
const TIMEOUT_MS = 30_000;

const user = z.object({ id: z.number(), login: z.string() });
const address = z.object({ email: z.string(), verified: z.boolean(), primary: z.boolean() });
const organization = z.object({ login: z.string() });
const team = z.object({ slug: z.string(), organization });

/** GitHub has OAuth but no ID token, so its API is asked who signed in. Groups are `org` and `org/team`. */
export class GitHubProvider implements Provider {
  private readonly site: URL;
  private readonly api: string;

  /** Of a person's verified addresses, one in `domains` is preferred to their primary one. */
  constructor(
    private readonly options: GitHubOptions,
    private readonly domains: string[] = [],
  ) {
    this.site = new URL(options.url ?? 'https://github.com');
    const { origin, host } = this.site;
    this.api = host === 'github.com' || host.endsWith('.ghe.com') ? `https://api.${host}` : `${origin}/api/v3`;
  }

  async begin(callback: string): Promise<Departure> {
    return depart(...(await this.connect()), { redirect_uri: callback, scope: 'user:email read:org' });
  }

  async finish(returnedTo: string, [pkceCodeVerifier, expectedState = '']: string[]): Promise<Confirmation> {
    const [client, configuration] = await this.connect();
    try {
      const checks = { pkceCodeVerifier, expectedState };
      const { access_token: token } = await client.authorizationCodeGrant(configuration, new URL(returnedTo), checks);
      const [{ id, login }, addresses, organizations, teams] = await Promise.all([
        this.get(token, '/user', user),
        this.getAll(token, '/user/emails', address),
        this.getAll(token, '/user/orgs', organization),
        this.getAll(token, '/user/teams', team),
      ]);
      const verified = addresses.filter((one) => one.verified).sort((a, b) => Number(b.primary) - Number(a.primary));
      const isInDomain = ({ email }: { email: string }): boolean =>
        this.domains.some((domain) => email.toLowerCase().endsWith(`@${domain.replace(/^@/, '').toLowerCase()}`));
      const email = (verified.find(isInDomain) ?? verified[0])?.email;
      const groups = [
        ...organizations.map((one) => one.login),
        ...teams.map((one) => `${one.organization.login}/${one.slug}`),
      ];
      const identity = `${this.site.origin} ${id}`;
      const domain = email?.split('@')[1];
      return { person: { identity, name: login, email, verifiedEmail: email, domain, groups, hasPublicGroups: true } };
    } catch (error) {
      throw notConfirmed(error);
    }
  }

  private async get<Schema extends z.ZodType>(token: string, path: string, schema: Schema): Promise<z.output<Schema>> {
    const headers = { Authorization: `Bearer ${token}`, Accept: 'application/vnd.github+json', 'User-Agent': 'Sheaf' };
    const response = await fetch(this.api + path, { headers, signal: AbortSignal.timeout(TIMEOUT_MS) });
    if (!response.ok) throw new Error(`${path} answered ${response.status}`);
    return schema.parse(await response.json());
  }

  private async getAll<Item extends z.ZodType>(token: string, path: string, item: Item): Promise<z.output<Item>[]> {
    const all: z.output<Item>[] = [];
    for (let page = 1; page <= MAX_PAGES && all.length === (page - 1) * PER_PAGE; page++)
      all.push(...(await this.get(token, `${path}?per_page=${PER_PAGE}&page=${page}`, z.array(item))));
    return all;
  }

  private async connect(): Promise<[typeof Client, Client.Configuration]> {
    const client = await import('openid-client');
    const { clientId, clientSecret } = this.options;
    const issuer = `${this.site.origin}/login/oauth`;
    const server = { issuer, authorization_endpoint: `${issuer}/authorize`, token_endpoint: `${issuer}/access_token` };
    const configuration = new client.Configuration(server, clientId, undefined, client.ClientSecretPost(clientSecret));
    if (isLoopback(this.site)) client.allowInsecureRequests(configuration);
    return [client, configuration];
  }
}
