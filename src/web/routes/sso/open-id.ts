import type { JWTVerifyGetKey } from 'jose';
import type * as Client from 'openid-client';
import { isEmail } from '../../../access/account.js';
import type { OutsidePerson } from '../../../access/outside-accounts.js';
import { Refusal } from '../../../pages/refusal.js';
import { isMapping } from '../../../pages/yaml.js';
import type { Logger } from '../../../wiki/wiki.js';
import {
  type Confirmation,
  causeOf,
  type Departure,
  depart,
  isLoopback,
  notConfirmed,
  type Provider,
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

const textIn = (claim: unknown): string | undefined => (typeof claim === 'string' && claim.trim()) || undefined;

/** A claim's own name may hold dots, as the namespaced ones of Auth0 do. */
const claimAt = (claims: Claims, path: string): unknown =>
  claims[path] ?? path.split('.').reduce<unknown>((inner, key) => (isMapping(inner) ? inner[key] : undefined), claims);

/** Whether an address is verified is taken from the same answer as the address. Entra says it in `xms_edov`. */
function addressIn(sources: Claims[]): Pick<OutsidePerson, 'email' | 'verifiedEmail'> {
  const email = sources.map((claims) => textIn(claims.email)).find(Boolean);
  const verdicts = sources
    .filter((claims) => textIn(claims.email) === email)
    .map((claims) => String(claims.email_verified ?? claims.xms_edov));
  if (!email || !isEmail(email) || verdicts.some((verdict) => /^(false|0)$/i.test(verdict))) return {};
  return { email, verifiedEmail: verdicts.some((verdict) => /^(true|1)$/i.test(verdict)) ? email : undefined };
}

/** Returns the person whom an ID token and the answer from userinfo describe. */
export function personIn(token: Claims, userInfo: Claims, groupsClaims = ['groups']): OutsidePerson {
  const claims = { ...token, ...userInfo };
  const address = addressIn([userInfo, token]);
  // Anyone can give a private Google account a company's address. Only `hd` says that the company manages it.
  const isManaged = token.iss !== 'https://accounts.google.com' || textIn(token.hd) !== undefined;
  const groups = groupsClaims.flatMap((path) => [claimAt(token, path), claimAt(userInfo, path)].flat());
  return {
    ...address,
    identity: `${token.iss} ${token.sub}`,
    name:
      [claims.preferred_username, claims.name, address.email?.split('@')[0]].map(textIn).find(Boolean) ??
      String(token.sub),
    domain: isManaged ? address.verifiedEmail?.split('@')[1] : undefined,
    groups: [...new Set(groups.flatMap((group) => textIn(group) ?? []))],
    // The claim is GitLab's, where anyone can found a group.
    hasPublicGroups: 'groups_direct' in claims || token.iss === 'https://gitlab.com',
  };
}

/** The authorization code flow of OpenID Connect, with PKCE, state and nonce, and its two kinds of logout. */
export class OpenIdProvider implements Provider {
  private connection?: Promise<Connection>;
  /** Set once the provider has turned down the secret in the body, which it had offered to take. */
  private prefersBasic = false;

  constructor(
    private readonly options: OpenIdOptions,
    private readonly log: Logger,
  ) {}

  async begin(callback: string): Promise<Departure> {
    const { client, configuration } = await this.connect();
    const scope = [...new Set(['openid', 'profile', 'email', ...(this.options.scopes ?? [])])].join(' ');
    return depart(client, configuration, { redirect_uri: callback, scope });
  }

  async finish(returnedTo: string, secrets: string[]): Promise<Confirmation> {
    const { client, configuration } = await this.connect();
    const tokens = await this.redeem(returnedTo, secrets).catch((error: unknown) =>
      Promise.reject(notConfirmed(error)),
    );
    const token = tokens.claims() as Client.IDToken;
    const asksUserInfo = configuration.serverMetadata().userinfo_endpoint !== undefined;
    const userInfo = asksUserInfo
      ? await client.fetchUserInfo(configuration, tokens.access_token, token.sub).catch((error: unknown) => {
          this.log.warn({ reason: causeOf(error) }, 'The provider’s userinfo failed, so only the ID token counts');
          return {};
        })
      : {};
    if (claimAt(token, '_claim_names.groups'))
      this.log.warn({ subject: token.sub }, 'The provider left out the groups of someone who has too many');
    const person = personIn(token, userInfo, this.options.groupsClaims);
    return { person, session: textIn(token.sid), idToken: tokens.id_token };
  }

  /** No address to return to is sent, since a provider refuses the whole request if that is not registered. */
  async signOutAddress(idToken: string | undefined): Promise<string | undefined> {
    const { client, configuration } = await this.connect();
    if (!configuration.serverMetadata().end_session_endpoint) return undefined;
    return client.buildEndSessionUrl(configuration, idToken ? { id_token_hint: idToken } : {}).href;
  }

  async readLogoutToken(token: string): Promise<{ identity?: string; session?: string }> {
    const connection = await this.connect();
    const { issuer, jwks_uri: keysAddress = '' } = connection.configuration.serverMetadata();
    const { createRemoteJWKSet, jwtVerify } = await import('jose');
    try {
      connection.keys ??= createRemoteJWKSet(new URL(keysAddress));
      const expected = { issuer, audience: this.options.clientId, maxTokenAge: '10m', clockTolerance: '1m' };
      const { payload } = await jwtVerify(token, connection.keys, expected);
      const isLogout = isMapping(payload.events) && LOGOUT_EVENT in payload.events && !('nonce' in payload);
      if (!isLogout || !(payload.sub || payload.sid)) throw new Error('it is another kind of token');
      return { identity: payload.sub && `${issuer} ${payload.sub}`, session: textIn(payload.sid) };
    } catch (error) {
      throw new Refusal('invalid', 'The request is invalid: {reason}.', { reason: causeOf(error) });
    }
  }

  /** Providers offer methods for all their clients, and some hold each client to the one that it was registered with. */
  private async redeem(returnedTo: string, secrets: string[]): ReturnType<typeof Client.authorizationCodeGrant> {
    const { client, configuration } = await this.connect();
    const [pkceCodeVerifier, expectedState = '', expectedNonce] = secrets;
    const checks = { pkceCodeVerifier, expectedState, expectedNonce, idTokenExpected: true };
    const grant = (): ReturnType<typeof Client.authorizationCodeGrant> =>
      client.authorizationCodeGrant(configuration, new URL(returnedTo), checks);
    try {
      return await grant();
    } catch (error) {
      const methods = configuration.serverMetadata().token_endpoint_auth_methods_supported ?? [];
      const offersBoth = methods.includes('client_secret_post') && methods.includes('client_secret_basic');
      if (!offersBoth || !/^(invalid|unauthorized)_client|status 401/.test(causeOf(error))) throw error;
      this.prefersBasic = !this.prefersBasic;
      return grant().catch((second: unknown) => {
        this.prefersBasic = !this.prefersBasic;
        throw new Error(`${causeOf(error)}; with the secret sent the other way, ${causeOf(second)}`);
      });
    }
  }

  private connect(): Promise<Connection> {
    this.connection ??= this.discover().catch((error: unknown) => {
      this.connection = undefined;
      throw new Refusal('unavailable', 'The sign-in provider cannot be reached: {reason}.', { reason: causeOf(error) });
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
