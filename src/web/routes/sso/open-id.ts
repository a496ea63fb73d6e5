import type { JWTVerifyGetKey } from 'jose';
import type * as Client from 'openid-client';
import { isEmail } from '../../../access/account.js';
import type { ExternalPerson } from '../../../access/external-accounts.js';
import { Refusal } from '../../../pages/refusal.js';
import { isMapping } from '../../../pages/yaml.js';
import type { Logger } from '../../../wiki/wiki.js';
import {
  type AuthorizationRequest,
  createAuthorizationRequest,
  describeError,
  isLoopback,
  notConfirmed,
  type Provider,
  type SignInResult,
} from './provider.js';

export interface OpenIdOptions {
  issuer: string;
  clientId: string;
  clientSecret?: string;
  /** Scopes to ask for besides `openid profile email`. */
  scopes?: string[];
  /** The claims that list a person's groups or roles, with dots for nested ones. By default `groups`. */
  groupsClaims?: string[];
}

type Claims = Record<string, unknown>;

interface Connection {
  client: typeof Client;
  configuration: Client.Configuration;
  keys?: JWTVerifyGetKey;
}

const LOGOUT_EVENT = 'http://schemas.openid.net/event/backchannel-logout';

const stringClaim = (claim: unknown): string | undefined => (typeof claim === 'string' && claim.trim()) || undefined;

/** A claim's own name may hold dots, as the namespaced ones of Auth0 do. */
const claimAt = (claims: Claims, path: string): unknown =>
  claims[path] ?? path.split('.').reduce<unknown>((inner, key) => (isMapping(inner) ? inner[key] : undefined), claims);

/** Reads the verified flag only from the claim sets that hold the same email address. Entra calls it `xms_edov`. */
function emailFromClaims(sources: Claims[]): Pick<ExternalPerson, 'email' | 'verifiedEmail'> {
  const email = sources.map((claims) => stringClaim(claims.email)).find(Boolean);
  const verifiedFlags = sources
    .filter((claims) => stringClaim(claims.email) === email)
    .map((claims) => String(claims.email_verified ?? claims.xms_edov));
  if (!email || !isEmail(email) || verifiedFlags.some((verdict) => /^(false|0)$/i.test(verdict))) return {};
  return { email, verifiedEmail: verifiedFlags.some((verdict) => /^(true|1)$/i.test(verdict)) ? email : undefined };
}

/** Builds a person from an ID token's claims and the userinfo response. */
export function personFromClaims(token: Claims, userInfo: Claims, groupsClaims = ['groups']): ExternalPerson {
  const claims = { ...token, ...userInfo };
  const emailFields = emailFromClaims([userInfo, token]);
  // A private Google account can use a company's email address. Only `hd` shows that the company manages it.
  const isManaged = token.iss !== 'https://accounts.google.com' || stringClaim(token.hd) !== undefined;
  const groups = groupsClaims.flatMap((path) => [claimAt(token, path), claimAt(userInfo, path)].flat());
  return {
    ...emailFields,
    identity: `${token.iss} ${token.sub}`,
    name:
      [claims.preferred_username, claims.name, emailFields.email?.split('@')[0]].map(stringClaim).find(Boolean) ??
      String(token.sub),
    domain: isManaged ? emailFields.verifiedEmail?.split('@')[1] : undefined,
    groups: [...new Set(groups.flatMap((group) => stringClaim(group) ?? []))],
    // `groups_direct` is specific to GitLab, where anyone can create a group.
    hasPublicGroups: 'groups_direct' in claims || token.iss === 'https://gitlab.com',
  };
}

/** The authorization code flow of OpenID Connect, with PKCE, state and nonce, and its two kinds of logout. */
export class OpenIdProvider implements Provider {
  private connection?: Promise<Connection>;
  /** Set once the provider has rejected `client_secret_post` despite advertising it. */
  private prefersBasic = false;

  constructor(
    private readonly options: OpenIdOptions,
    private readonly log: Logger,
  ) {}

  async begin(redirectUri: string): Promise<AuthorizationRequest> {
    const { client, configuration } = await this.connect();
    const scope = [...new Set(['openid', 'profile', 'email', ...(this.options.scopes ?? [])])].join(' ');
    return createAuthorizationRequest(client, configuration, { redirect_uri: redirectUri, scope });
  }

  async finish(callbackUrl: string, secrets: string[]): Promise<SignInResult> {
    const { client, configuration } = await this.connect();
    const tokens = await this.exchangeCode(callbackUrl, secrets).catch((error: unknown) =>
      Promise.reject(notConfirmed(error)),
    );
    const token = tokens.claims() as Client.IDToken;
    const hasUserInfo = configuration.serverMetadata().userinfo_endpoint !== undefined;
    const userInfo = hasUserInfo
      ? await client.fetchUserInfo(configuration, tokens.access_token, token.sub).catch((error: unknown) => {
          this.log.warn(
            { reason: describeError(error) },
            'The provider’s userinfo failed, so only the ID token counts',
          );
          return {};
        })
      : {};
    if (claimAt(token, '_claim_names.groups'))
      this.log.warn({ subject: token.sub }, 'The provider left out the groups of someone who has too many');
    const person = personFromClaims(token, userInfo, this.options.groupsClaims);
    return { person, session: stringClaim(token.sid), idToken: tokens.id_token };
  }

  /** Sends no post-logout redirect URI, since a provider rejects the whole request if that is not registered. */
  async signOutUrl(idToken: string | undefined): Promise<string | undefined> {
    const { client, configuration } = await this.connect();
    if (!configuration.serverMetadata().end_session_endpoint) return undefined;
    return client.buildEndSessionUrl(configuration, idToken ? { id_token_hint: idToken } : {}).href;
  }

  async readLogoutToken(token: string): Promise<{ identity?: string; session?: string }> {
    const connection = await this.connect();
    const { issuer, jwks_uri: jwksUri = '' } = connection.configuration.serverMetadata();
    const { createRemoteJWKSet, jwtVerify } = await import('jose');
    try {
      connection.keys ??= createRemoteJWKSet(new URL(jwksUri));
      const expected = { issuer, audience: this.options.clientId, maxTokenAge: '10m', clockTolerance: '1m' };
      const { payload } = await jwtVerify(token, connection.keys, expected);
      const isLogout = isMapping(payload.events) && LOGOUT_EVENT in payload.events && !('nonce' in payload);
      if (!isLogout || !(payload.sub || payload.sid)) throw new Error('it is another kind of token');
      return { identity: payload.sub && `${issuer} ${payload.sub}`, session: stringClaim(payload.sid) };
    } catch (error) {
      throw new Refusal('invalid', 'The request is invalid: {reason}.', { reason: describeError(error) });
    }
  }

  /**
   * Exchanges the authorization code for tokens. Providers advertise authentication methods for all clients, but some
   * accept only the one that a client registered, so a rejection is retried with the other method.
   */
  private async exchangeCode(callbackUrl: string, secrets: string[]): ReturnType<typeof Client.authorizationCodeGrant> {
    const { client, configuration } = await this.connect();
    const [pkceCodeVerifier, expectedState = '', expectedNonce] = secrets;
    const checks = { pkceCodeVerifier, expectedState, expectedNonce, idTokenExpected: true };
    const grant = (): ReturnType<typeof Client.authorizationCodeGrant> =>
      client.authorizationCodeGrant(configuration, new URL(callbackUrl), checks);
    try {
      return await grant();
    } catch (error) {
      const methods = configuration.serverMetadata().token_endpoint_auth_methods_supported ?? [];
      const offersBoth = methods.includes('client_secret_post') && methods.includes('client_secret_basic');
      if (!offersBoth || !/^(invalid|unauthorized)_client|status 401/.test(describeError(error))) throw error;
      this.prefersBasic = !this.prefersBasic;
      return grant().catch((second: unknown) => {
        this.prefersBasic = !this.prefersBasic;
        throw new Error(`${describeError(error)}; with the secret sent the other way, ${describeError(second)}`);
      });
    }
  }

  private connect(): Promise<Connection> {
    this.connection ??= this.discover().catch((error: unknown) => {
      this.connection = undefined;
      throw new Refusal('unavailable', 'The sign-in provider cannot be reached: {reason}.', {
        reason: describeError(error),
      });
    });
    return this.connection;
  }

  private async discover(): Promise<Connection> {
    const client = await import('openid-client');
    const { issuer, clientId, clientSecret } = this.options;
    const url = new URL(issuer);
    const execute = isLoopback(url) ? [client.allowInsecureRequests] : [];
    // HTTP Basic percent-encodes the `-` and `.` of a client id, and not every provider decodes them.
    const authenticate: Client.ClientAuth = (server, ...rest) => {
      const inBody = !this.prefersBasic && server.token_endpoint_auth_methods_supported?.includes('client_secret_post');
      const method = inBody ? client.ClientSecretPost : client.ClientSecretBasic;
      return (clientSecret ? method(clientSecret) : client.None())(server, ...rest);
    };
    return { client, configuration: await client.discovery(url, clientId, undefined, authenticate, { execute }) };
  }
}
