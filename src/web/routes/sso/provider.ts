/** The interface of a single sign-on provider, and the helpers that OpenID Connect and GitHub share. */
import type * as Client from 'openid-client';
import type { ExternalPerson } from '../../../access/external-accounts.js';
import { Refusal } from '../../../pages/refusal.js';

export interface SignInResult {
  person: ExternalPerson;
  /** The provider's session id and its ID token. Both are used for signing out. */
  session?: string;
  idToken?: string;
}

export interface AuthorizationRequest {
  /** The provider's URL to redirect the browser to. */
  url: string;
  /** The values to keep in a cookie until the callback: the PKCE verifier, the state and the nonce. */
  secrets: string[];
}

export interface Provider {
  begin(redirectUri: string): Promise<AuthorizationRequest>;
  /** Handles the callback. Throws a `Refusal` with the cause if the provider does not confirm the user's identity. */
  finish(callbackUrl: string, secrets: string[]): Promise<SignInResult>;
  /** Returns the URL that ends the provider's own session, or `undefined` if it has none. */
  signOutUrl?(idToken: string | undefined): Promise<string | undefined>;
  /** Returns the identity and session that a logout token ends. Throws unless the provider issued it for this wiki. */
  readLogoutToken?(token: string): Promise<{ identity?: string; session?: string }>;
}

/** Plain HTTP is safe only where it does not leave the machine. */
export const isLoopback = ({ hostname }: URL): boolean => ['localhost', '127.0.0.1', '[::1]'].includes(hostname);

export async function createAuthorizationRequest(
  client: typeof Client,
  configuration: Client.Configuration,
  parameters: { redirect_uri: string; scope: string },
): Promise<AuthorizationRequest> {
  const [verifier, state, nonce] = [client.randomPKCECodeVerifier(), client.randomState(), client.randomNonce()];
  const { href } = client.buildAuthorizationUrl(configuration, {
    ...parameters,
    state,
    ...(parameters.scope.split(' ').includes('openid') && { nonce }),
    code_challenge: await client.calculatePKCECodeChallenge(verifier),
    code_challenge_method: 'S256',
  });
  return { url: href, secrets: [verifier, state, nonce] };
}

/** Returns the provider's error code and description if there are any, or else the messages of the cause chain. */
export function describeError(error: unknown): string {
  const messages: unknown[] = [];
  for (let current = error, depth = 0; typeof current === 'object' && current !== null && depth < 5; depth++) {
    const {
      error: code,
      error_description: description,
      message,
      status,
      cause,
      body,
      parameters,
    } = current as Record<string, unknown>;
    if (typeof code === 'string') return [code, description].filter(Boolean).join(': ');
    messages.push(message, typeof status === 'number' && `status ${status}`);
    current = Array.isArray(current) ? current[0] : (cause ?? parameters ?? body);
  }
  return [...new Set(messages.filter(Boolean))].join(': ');
}

export const notConfirmed = (error: unknown): Refusal =>
  new Refusal('forbidden', 'The sign-in provider did not confirm who you are: {reason}.', {
    reason: describeError(error),
  });
