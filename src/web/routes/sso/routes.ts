/** Signing in and out through a provider. */
import { resolveExternalAccount, restrictsSignIn } from '../../../access/external-accounts.js';
import { Refusal } from '../../../pages/refusal.js';
import { readForm } from '../../http/body.js';
import type { RequestContext } from '../../http/request-context.js';
import type { Route } from '../../http/route.js';
import { finishSignIn, ID_TOKEN_COOKIE } from '../accounts/sign-in.js';
import type { Provider, SignInResult } from './provider.js';

const FLOW_COOKIE = 'sheaf_open_id';
/** Browsers drop a cookie past 4 KB. Without the ID token, the provider asks before it signs anyone out. */
const MAX_ID_TOKEN_LENGTH = 3500;

function requireProvider({ site }: RequestContext): Provider {
  if (!site.provider) throw new Refusal('not_found', 'There is nothing at this address.');
  return site.provider;
}

const redirectUriOf = ({ urls }: RequestContext): string => urls.absolute(urls.route('/login/callback'));

/** Records a failed sign-in in the server log and the audit log, then rethrows the error. */
async function reportFailure(
  { wiki, site, clientAddress }: RequestContext,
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

async function redirectToProvider(request: RequestContext): Promise<void> {
  const { url, secrets } = await requireProvider(request)
    .begin(redirectUriOf(request))
    .catch((error: unknown) => reportFailure(request, error));
  const next = Buffer.from(request.safeReturnUrl(request.queryParam('next'))).toString('base64url');
  request.setCookie(FLOW_COOKIE, [next, ...secrets].join('.'), 15 * 60_000);
  request.redirect(url);
}

async function handleCallback(request: RequestContext): Promise<void> {
  const { ctx, site, wiki } = request;
  const provider = requireProvider(request);
  const [next = '', ...secrets] = ctx.cookies.get(FLOW_COOKIE)?.split('.') ?? [];
  if (secrets.length === 0) throw new Refusal('forbidden', 'This link has been used or has expired.');
  request.setCookie(FLOW_COOKIE, '', 0);
  // Throttled, since anyone can request this URL with any query, and each failure is logged.
  const refund = await site.providerThrottle.attempt(request.clientAddress);
  const {
    person,
    session,
    idToken = '',
  } = await provider
    .finish(redirectUriOf(request) + ctx.search, secrets)
    .catch((error: unknown) => reportFailure(request, error));
  await refund();
  await wiki.whenHistoryReady();
  const { sso: policy = {}, outsideRole = 'reader', github } = site.options;
  // Anyone can get a GitHub account, so wiki accounts are created only if the policy limits who may sign in.
  const role = github && !restrictsSignIn(policy) ? undefined : outsideRole;
  const accounts = wiki.accounts.by({ address: request.clientAddress });
  const account = await resolveExternalAccount(person, {
    accounts,
    access: wiki.access.readAccess,
    policy,
    role,
  }).catch((error: unknown) => reportFailure(request, error, person));
  request.setCookie(ID_TOKEN_COOKIE, idToken.length > MAX_ID_TOKEN_LENGTH ? '' : idToken, undefined, {
    path: '/logout',
  });
  await finishSignIn(request, { account, next: Buffer.from(next, 'base64url').toString(), provider: { session } });
}

/** OpenID Connect's back-channel logout: the provider reports that a user has signed out there. */
async function handleBackChannelLogout(request: RequestContext): Promise<void> {
  const { ctx, wiki } = request;
  const provider = requireProvider(request);
  if (!provider.readLogoutToken) throw new Refusal('not_found', 'There is nothing at this address.');
  const { identity, session } = await provider.readLogoutToken((await readForm(request)).get('logout_token') ?? '');
  const matchesLogout = ({ provider: via }: { provider?: { session?: string } }): boolean =>
    via !== undefined && (!session || (via.session ?? (identity && session)) === session);
  for (const account of wiki.accounts.list()) {
    if ((!identity || account.identity === identity) && account.keys.some(matchesLogout))
      await wiki.accounts.by({ address: request.clientAddress }).revoke(account.name, matchesLogout);
  }
  ctx.set('Cache-Control', 'no-store');
  ctx.body = {};
}

export const ssoRoutes: Route[] = [
  { method: 'GET', path: '/login/openid', handle: redirectToProvider },
  { method: 'GET', path: '/login/callback', handle: handleCallback },
  {
    method: 'POST',
    path: '/logout/callback',
    responseFormat: 'json',
    allowedOnMirror: true,
    handle: handleBackChannelLogout,
  },
];
