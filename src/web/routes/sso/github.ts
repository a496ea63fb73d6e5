import type * as Client from 'openid-client';
import { z } from 'zod';
import {
  type AuthorizationRequest,
  createAuthorizationRequest,
  isLoopback,
  notConfirmed,
  type Provider,
  type SignInResult,
} from './provider.js';

export interface GitHubOptions {
  clientId: string;
  clientSecret: string;
  /** The URL of a GitHub Enterprise Server. By default `https://github.com`. */
  url?: string;
}

const PER_PAGE = 100;
const MAX_PAGES = 20;
const TIMEOUT_MS = 30_000;

const userSchema = z.object({ id: z.number(), login: z.string() });
const emailSchema = z.object({ email: z.string(), verified: z.boolean(), primary: z.boolean() });
const organizationSchema = z.object({ login: z.string() });
const teamSchema = z.object({ slug: z.string(), organization: organizationSchema });

/** GitHub's OAuth has no ID token, so the user is looked up through its API. Groups are `org` and `org/team`. */
export class GitHubProvider implements Provider {
  private readonly siteUrl: URL;
  private readonly apiUrl: string;

  /** Of a person's verified email addresses, one in `domains` is preferred to the primary one. */
  constructor(
    private readonly options: GitHubOptions,
    private readonly domains: string[] = [],
  ) {
    this.siteUrl = new URL(options.url ?? 'https://github.com');
    const { origin, host } = this.siteUrl;
    this.apiUrl = host === 'github.com' || host.endsWith('.ghe.com') ? `https://api.${host}` : `${origin}/api/v3`;
  }

  async begin(redirectUri: string): Promise<AuthorizationRequest> {
    return createAuthorizationRequest(...(await this.connect()), {
      redirect_uri: redirectUri,
      scope: 'user:email read:org',
    });
  }

  async finish(callbackUrl: string, [pkceCodeVerifier, expectedState = '']: string[]): Promise<SignInResult> {
    const [client, configuration] = await this.connect();
    try {
      const checks = { pkceCodeVerifier, expectedState };
      const { access_token: token } = await client.authorizationCodeGrant(configuration, new URL(callbackUrl), checks);
      const [{ id, login }, emails, organizations, teams] = await Promise.all([
        this.get(token, '/user', userSchema),
        this.getAll(token, '/user/emails', emailSchema),
        this.getAll(token, '/user/orgs', organizationSchema),
        this.getAll(token, '/user/teams', teamSchema),
      ]);
      const verified = emails.filter((one) => one.verified).sort((a, b) => Number(b.primary) - Number(a.primary));
      const isInDomain = ({ email }: { email: string }): boolean =>
        this.domains.some((domain) => email.toLowerCase().endsWith(`@${domain.replace(/^@/, '').toLowerCase()}`));
      const email = (verified.find(isInDomain) ?? verified[0])?.email;
      const groups = [
        ...organizations.map((one) => one.login),
        ...teams.map((one) => `${one.organization.login}/${one.slug}`),
      ];
      const identity = `${this.siteUrl.origin} ${id}`;
      const domain = email?.split('@')[1];
      return { person: { identity, name: login, email, verifiedEmail: email, domain, groups, hasPublicGroups: true } };
    } catch (error) {
      throw notConfirmed(error);
    }
  }

  private async get<Schema extends z.ZodType>(token: string, path: string, schema: Schema): Promise<z.output<Schema>> {
    const headers = { Authorization: `Bearer ${token}`, Accept: 'application/vnd.github+json', 'User-Agent': 'Sheaf' };
    const response = await fetch(this.apiUrl + path, { headers, signal: AbortSignal.timeout(TIMEOUT_MS) });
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
    const issuer = `${this.siteUrl.origin}/login/oauth`;
    const server = { issuer, authorization_endpoint: `${issuer}/authorize`, token_endpoint: `${issuer}/access_token` };
    const configuration = new client.Configuration(server, clientId, undefined, client.ClientSecretPost(clientSecret));
    if (isLoopback(this.siteUrl)) client.allowInsecureRequests(configuration);
    return [client, configuration];
  }
}
