import type * as Client from 'openid-client';
import { Refusal } from '../../pages/refusal.js';

export interface OpenIdOptions {
  issuer: string;
  clientId: string;
  clientSecret?: string;
}

export interface OutsidePerson {
  /** The issuer and the subject, which together never change. */
  identity: string;
  name: string;
  email?: string;
}

/** The authorization code flow of OpenID Connect, with PKCE, state and nonce. */
export class OpenIdProvider {
  private connection?: Promise<[typeof Client, Client.Configuration]>;

  constructor(private readonly options: OpenIdOptions) {}

  /** Gives the address to send the browser to, and what the browser must keep until it returns. */
  async begin(callback: string): Promise<{ address: string; secrets: string[] }> {
    const [client, configuration] = await this.connect();
    const [verifier, state, nonce] = [client.randomPKCECodeVerifier(), client.randomState(), client.randomNonce()];
    const challenge = {
      code_challenge: await client.calculatePKCECodeChallenge(verifier),
      code_challenge_method: 'S256',
    };
    const { href } = client.buildAuthorizationUrl(configuration, {
      redirect_uri: callback,
      scope: 'openid profile email',
      state,
      nonce,
      ...challenge,
    });
    return { address: href, secrets: [verifier, state, nonce] };
  }

  async finish(
    returnedTo: string,
    [pkceCodeVerifier, expectedState = '', expectedNonce]: string[],
  ): Promise<OutsidePerson> {
    const [client, configuration] = await this.connect();
    try {
      const tokens = await client.authorizationCodeGrant(configuration, new URL(returnedTo), {
        pkceCodeVerifier,
        expectedState,
        expectedNonce,
        idTokenExpected: true,
      });
      const token = tokens.claims() as Client.IDToken;
      const profile = configuration.serverMetadata().userinfo_endpoint
        ? await client.fetchUserInfo(configuration, tokens.access_token, token.sub)
        : {};
      const claims: Record<string, unknown> = { ...token, ...profile };
      const email = typeof claims.email === 'string' ? claims.email : undefined;
      return {
        identity: `${token.iss} ${token.sub}`,
        name: String(claims.preferred_username ?? claims.name ?? email?.split('@')[0] ?? token.sub),
        email,
      };
    } catch (error) {
      throw new Refusal('forbidden', 'The sign-in provider did not confirm who you are: {reason}.', {
        reason: (error as Error).message,
      });
    }
  }

  private connect(): Promise<[typeof Client, Client.Configuration]> {
    this.connection ??= this.discover().catch((error: Error) => {
      this.connection = undefined;
      throw new Refusal('unavailable', 'The sign-in provider cannot be reached: {reason}.', { reason: error.message });
    });
    return this.connection;
  }

  private async discover(): Promise<[typeof Client, Client.Configuration]> {
    const client = await import('openid-client');
    const { issuer, clientId, clientSecret } = this.options;
    const url = new URL(issuer);
    // Plain HTTP is safe only where it does not leave the machine.
    const execute = ['localhost', '127.0.0.1', '[::1]'].includes(url.hostname) ? [client.allowInsecureRequests] : [];
    const authentication = clientSecret ? client.ClientSecretBasic(clientSecret) : client.None();
    return [client, await client.discovery(url, clientId, undefined, authentication, { execute })];
  }
}
