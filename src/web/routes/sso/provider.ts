/** What the routes need of a provider of sign-ins, and what OpenID Connect and GitHub have in common. */
import type * as Client from 'openid-client';
import type { OutsidePerson } from '../../../access/outside-accounts.js';
import { Refusal } from '../../../pages/refusal.js';

export interface Confirmation {
  person: OutsidePerson;
  /** The provider's id for its own session, and its ID token. Both serve for signing out. */
  session?: string;
  idToken?: string;
}

export interface Departure {
  /** Where to send the browser. */
  address: string;
  /** What the browser must keep until it returns: the PKCE verifier, the state and the nonce. */
  secrets: string[];
}

export interface Provider {
  begin(callback: string): Promise<Departure>;
  /** Throws a refusal that names the cause if the provider does not confirm who has returned. */
  finish(returnedTo: string, secrets: string[]): Promise<Confirmation>;
  /** Returns the address that ends the provider's own session, or `undefined` if it has none. */
  signOutAddress?(idToken: string | undefined): Promise<string | undefined>;
  /** Returns whose sign-ins a logout token ends. Throws unless it is the provider's, and meant for this wiki. */
  readLogoutToken?(token: string): Promise<{ identity?: string; session?: string }>;
}

/** Plain HTTP is safe only where it does not leave the machine. */
export const isLoopback = ({ hostname }: URL): boolean => ['localhost', '127.0.0.1', '[::1]'].includes(hostname);

export async function depart(
  client: typeof Client,
  configuration: Client.Configuration,
  parameters: { redirect_uri: string; scope: string },
): Promise<Departure> {
  const [verifier, state, nonce] = [client.randomPKCECodeVerifier(), client.randomState(), client.randomNonce()];
  const { href } = client.buildAuthorizationUrl(configuration, {
    ...parameters,
    state,
    ...(parameters.scope.split(' ').includes('openid') && { nonce }),
    code_challenge: await client.calculatePKCECodeChallenge(verifier),
    code_challenge_method: 'S256',
  });
  return { address: href, secrets: [verifier, state, nonce] };
}

/** The provider's own error code and description where it gave any, or else the chain of messages. */
export function causeOf(error: unknown): string {
  const words: unknown[] = [];
  for (let link = error, depth = 0; typeof link === 'object' && link !== null && depth < 5; depth++) {
    const {
      error: code,
      error_description: description,
      message,
      status,
      cause,
      body,
      parameters,
    } = link as Record<string, unknown>;
    if (typeof code === 'string') return [code, description].filter(Boolean).join(': ');
    words.push(message, typeof status === 'number' && `status ${status}`);
    link = Array.isArray(link) ? link[0] : (cause ?? parameters ?? body);
  }
  return [...new Set(words.filter(Boolean))].join(': ');
}

export const notConfirmed = (error: unknown): Refusal =>
  new Refusal('forbidden', 'The sign-in provider did not confirm who you are: {reason}.', { reason: causeOf(error) });
