/** Signing in and out through a provider. */
import { admitOutsider, hasLimits } from '../../../access/outside-accounts.js';
import { Refusal } from '../../../pages/refusal.js';
import { readForm } from '../../http/body.js';
import type { Visit } from '../../http/request-context.js';
import type { Route } from '../../http/route.js';
import { finishSignIn, ID_TOKEN_COOKIE } from '../accounts/sign-in.js';
import type { Provider, SignInResult } from './provider.js';

const FLOW_COOKIE = 'sheaf_open_id';
/** Browsers drop a cookie past 4 KB. Without the ID token, the provider asks before it signs anyone out. */
const MAX_ID_TOKEN_LENGTH = 3500;

function requireProvider({ site }: Visit): Provider {
  if (!site.provider) throw new Refusal('not_found', 'There is nothing at this address.');
  return site.provider;
}

const redirectUriOf = ({ urls }: Visit): string => urls.absolute(urls.route('/login/callback'));

/** Records a failed sign-in in the server log and the audit log, then rethrows the error. */
async function reportFailure(
  { wiki, site, clientAddress }: Visit,
  error: unknown,
  person?: SignInResult['person'],
): Promise<never> {
  if (error instanceof Refusal) {
    const { identity, name, email, groups } = person ?? {};
    wiki.log.warn({ reason: error.message, identity, name, email, groups }, 'A sign-in through the provider failed');
    const account = identity && wiki.accounts.findByIdentity(identity)?.name;
    const detail = [name, email, error.message].filter(Boolean).join(', ');
    await site.signIn.recordOnce(clientAddress, { event: 'sign-in failed', account, detail });
  }
  throw error;
}

async function redirectToProvider(visit: Visit): Promise<void> {
  const { url, secrets } = await requireProvider(visit)
    .begin(redirectUriOf(visit))
    .catch((error: unknown) => reportFailure(visit, error));
  const next = Buffer.from(visit.safeReturnUrl(visit.asked('next'))).toString('base64url');
  visit.setCookie(FLOW_COOKIE, [next, ...secrets].join('.'), 15 * 60_000);
  visit.redirect(url);
}

async function handleCallback(visit: Visit): Promise<void> {
  const { ctx, site, wiki } = visit;
  const provider = requireProvider(visit);
  const [next = '', ...secrets] = ctx.cookies.get(FLOW_COOKIE)?.split('.') ?? [];
  if (secrets.length === 0) throw new Refusal('forbidden', 'This link has been used or has expired.');
  visit.setCookie(FLOW_COOKIE, '', 0);
  // Throttled, since anyone can request this URL with any query, and each failure is logged.
  const refund = await site.providerThrottle.attempt(visit.clientAddress);
  const {
    person,
    session,
    idToken = '',
  } = await provider
    .finish(redirectUriOf(visit) + ctx.search, secrets)
    .catch((error: unknown) => reportFailure(visit, error));
  await refund();
  await wiki.whenHistoryReady();
  const { sso: policy = {}, outsideRole = 'reader', github } = site.options;
  // Anyone can get a GitHub account, so wiki accounts are created only if the policy limits who may sign in.
  const role = github && !hasLimits(policy) ? undefined : outsideRole;
  const accounts = wiki.accounts.by({ address: visit.clientAddress });
  const account = await admitOutsider(person, { accounts, access: wiki.access.readAccess, policy, role }).catch(
    (error: unknown) => reportFailure(visit, error, person),
  );
  visit.setCookie(ID_TOKEN_COOKIE, idToken.length > MAX_ID_TOKEN_LENGTH ? '' : idToken, undefined, { path: '/logout' });
  await finishSignIn(visit, { account, next: Buffer.from(next, 'base64url').toString(), provider: { session } });
}

/** OpenID Connect's back-channel logout: the provider reports that a user has signed out there. */
async function handleBackChannelLogout(visit: Visit): Promise<void> {
  const { ctx, wiki } = visit;
  const provider = requireProvider(visit);
  if (!provider.readLogoutToken) throw new Refusal('not_found', 'There is nothing at this address.');
  const { identity, session } = await provider.readLogoutToken((await readForm(visit)).get('logout_token') ?? '');
  const matchesLogout = ({ provider: via }: { provider?: { session?: string } }): boolean =>
    via !== undefined && (!session || (via.session ?? (identity && session)) === session);
  for (const account of wiki.accounts.list()) {
    if ((!identity || account.identity === identity) && account.keys.some(matchesLogout))
      await wiki.accounts.by({ address: visit.clientAddress }).revoke(account.name, matchesLogout);
  }
  ctx.set('Cache-Control', 'no-store');
  ctx.body = {};
}

export const ssoRoutes: Route[] = [
  { method: 'GET', path: '/login/openid', handle: redirectToProvider },
  { method: 'GET', path: '/login/callback', handle: handleCallback },
  { method: 'POST', path: '/logout/callback', speaks: 'json', allowedOnMirror: true, handle: handleBackChannelLogout },
];
