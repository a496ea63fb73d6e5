/** Signing in and out through a provider. */
import { admitOutsider, hasLimits } from '../../../access/outside-accounts.js';
import { Refusal } from '../../../pages/refusal.js';
import { readForm } from '../../http/body.js';
import type { Visit } from '../../http/request-context.js';
import type { Route } from '../../http/route.js';
import { finishSignIn, ID_TOKEN_COOKIE } from '../accounts/sign-in.js';
import type { Confirmation, Provider } from './provider.js';

const FLOW_COOKIE = 'sheaf_open_id';
/** Browsers drop a cookie past 4 KB. Without the ID token, the provider asks before it signs anyone out. */
const MAX_ID_TOKEN_LENGTH = 3500;

function providerOf({ site }: Visit): Provider {
  if (!site.provider) throw new Refusal('not_found', 'There is nothing at this address.');
  return site.provider;
}

const callbackOf = ({ urls }: Visit): string => urls.absolute(urls.route('/login/callback'));

/** Tells the operator and the admins why a sign-in failed, and throws the error on. */
async function reportFailure(
  { wiki, site, address }: Visit,
  error: unknown,
  who?: Confirmation['person'],
): Promise<never> {
  if (error instanceof Refusal) {
    const { identity, name, email, groups } = who ?? {};
    wiki.log.warn({ reason: error.message, identity, name, email, groups }, 'A sign-in through the provider failed');
    const account = identity && wiki.accounts.findByIdentity(identity)?.name;
    const detail = [name, email, error.message].filter(Boolean).join(', ');
    await site.signIn.recordOnce(address, { event: 'sign-in failed', account, detail });
  }
  throw error;
}

async function leaveForProvider(visit: Visit): Promise<void> {
  const { address, secrets } = await providerOf(visit)
    .begin(callbackOf(visit))
    .catch((error: unknown) => reportFailure(visit, error));
  const next = Buffer.from(visit.returnAddress(visit.asked('next'))).toString('base64url');
  visit.setCookie(FLOW_COOKIE, [next, ...secrets].join('.'), 15 * 60_000);
  visit.redirect(address);
}

async function returnFromProvider(visit: Visit): Promise<void> {
  const { ctx, site, wiki } = visit;
  const provider = providerOf(visit);
  const [next = '', ...secrets] = ctx.cookies.get(FLOW_COOKIE)?.split('.') ?? [];
  if (secrets.length === 0) throw new Refusal('forbidden', 'This link has been used or has expired.');
  visit.setCookie(FLOW_COOKIE, '', 0);
  // Anyone can come here with any query, and each failure is recorded.
  const refund = await site.providerThrottle.attempt(visit.address);
  const {
    person,
    session,
    idToken = '',
  } = await provider
    .finish(callbackOf(visit) + ctx.search, secrets)
    .catch((error: unknown) => reportFailure(visit, error));
  await refund();
  await wiki.whenHistoryReady();
  const { sso: policy = {}, outsideRole = 'reader', github } = site.options;
  // The whole world has accounts at GitHub.
  const role = github && !hasLimits(policy) ? undefined : outsideRole;
  const accounts = wiki.accounts.by({ address: visit.address });
  const account = await admitOutsider(person, { accounts, access: wiki.access.readAccess, policy, role }).catch(
    (error: unknown) => reportFailure(visit, error, person),
  );
  visit.setCookie(ID_TOKEN_COOKIE, idToken.length > MAX_ID_TOKEN_LENGTH ? '' : idToken, undefined, { path: '/logout' });
  await finishSignIn(visit, { account, next: Buffer.from(next, 'base64url').toString(), provider: { session } });
}

/** OpenID Connect's back-channel logout: the provider says that someone has signed out there. */
async function endSessions(visit: Visit): Promise<void> {
  const { ctx, wiki } = visit;
  const provider = providerOf(visit);
  if (!provider.readLogoutToken) throw new Refusal('not_found', 'There is nothing at this address.');
  const { identity, session } = await provider.readLogoutToken((await readForm(visit)).get('logout_token') ?? '');
  const isMeant = ({ provider: via }: { provider?: { session?: string } }): boolean =>
    via !== undefined && (!session || (via.session ?? (identity && session)) === session);
  for (const account of wiki.accounts.list()) {
    if ((!identity || account.identity === identity) && account.keys.some(isMeant))
      await wiki.accounts.by({ address: visit.address }).revoke(account.name, isMeant);
  }
  ctx.set('Cache-Control', 'no-store');
  ctx.body = {};
}

export const ssoRoutes: Route[] = [
  { method: 'GET', path: '/login/openid', handle: leaveForProvider },
  { method: 'GET', path: '/login/callback', handle: returnFromProvider },
  { method: 'POST', path: '/logout/callback', speaks: 'json', local: true, handle: endSessions },
];
