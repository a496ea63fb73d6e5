import type { Account, Key } from '../../../access/account.js';
import { digest, newSecret } from '../../../access/secrets.js';
import type { PendingSignIn } from '../../../access/sign-in.js';
import { Refusal } from '../../../pages/refusal.js';
import { LANGUAGES } from '../../../render/locale.js';
import { formErrorData } from '../../http/errors.js';
import { LANGUAGE_COOKIE, type RequestContext } from '../../http/request-context.js';
import type { Route } from '../../http/route.js';
import { showTemplate } from '../../ui/layout.js';
import { showSignInForm } from './sign-in-form.js';

const YEAR_MS = 365 * 24 * 3600_000;
/** Holds the OpenID Connect ID token, which the provider needs at sign-out. Sent only to `/logout`. */
export const ID_TOKEN_COOKIE = 'sheaf_id_token';

/** A user who has authenticated by password, reset link or provider, and may still need a one-time code. */
interface FirstFactorResult {
  account: Account;
  next?: string;
  provider?: Key['provider'];
}

const passwordDigestOf = ({ password = '' }: Account): string => digest(password);

const findPendingSignIn = async (request: RequestContext): Promise<PendingSignIn | undefined> =>
  (await request.site.pendingSignIns.get(digest(request.field('ticket'))))?.value;

const showForm = (request: RequestContext, refusal?: Refusal): Promise<void> =>
  showSignInForm(request, request.field('next') || request.queryParam('next'), formErrorData(request, refusal));

async function showCodeForm(request: RequestContext, ticket: string, refusal?: Refusal): Promise<void> {
  request.ctx.set('Cache-Control', 'no-store');
  const data = { title: request.locale.t('One-time code'), ticket, ...formErrorData(request, refusal), parts: [] };
  await showTemplate(request, 'account/login-code', data);
}

/** Signs the account in, or first asks for its one-time code. */
export async function finishSignIn(
  request: RequestContext,
  { account, next, provider }: FirstFactorResult,
): Promise<void> {
  if (!account.codes) {
    await request.startSession(account, provider);
    return request.redirect(request.safeReturnUrl(next));
  }
  const ticket = newSecret();
  const pending = { accountId: account.id, passwordDigest: passwordDigestOf(account), next, provider };
  await request.site.pendingSignIns.update(digest(ticket), () => pending);
  await showCodeForm(request, ticket);
}

async function signIn(request: RequestContext): Promise<void> {
  const account = await request.site.signIn.withPassword(
    request.field('name').trim(),
    request.field('password'),
    request.clientAddress,
  );
  await finishSignIn(request, { account, next: request.field('next') });
}

async function checkCode(request: RequestContext): Promise<void> {
  const { site, wiki } = request;
  const pending = await findPendingSignIn(request);
  const account = pending && wiki.accounts.findById(pending.accountId);
  if (!pending || !account || passwordDigestOf(account) !== pending.passwordDigest)
    throw new Refusal('unauthenticated', 'That took too long. Sign in again.');
  await site.signIn.withCode(account, request.field('code'), request.clientAddress);
  await site.pendingSignIns.update(digest(request.field('ticket')), () => undefined);
  await request.startSession(account, pending.provider);
  request.redirect(request.safeReturnUrl(pending.next));
}

const redisplayCodeForm = async (request: RequestContext, refusal: Refusal): Promise<void> =>
  (await findPendingSignIn(request))
    ? showCodeForm(request, request.field('ticket'), refusal)
    : showForm(request, refusal);

async function signOut(request: RequestContext): Promise<void> {
  const { ctx, site, wiki, locale } = request;
  const { account, session, key } = request.identity;
  if (account && session) await request.accounts.revoke(account.name, digest(session));
  request.setCookie(site.cookieName, '', 0);
  if (!key?.provider) return request.redirect(request.urls.route('/'));

  request.setCookie(ID_TOKEN_COOKIE, '', 0, { path: '/logout' });
  const signOutUrl = await site.provider?.signOutUrl?.(ctx.cookies.get(ID_TOKEN_COOKIE)).catch((error: Error) => {
    wiki.log.warn({ reason: error.message }, 'Signing out at the provider failed');
    return undefined;
  });
  if (!signOutUrl || !request.isFromBrowser) return request.redirect(signOutUrl ?? request.urls.route('/'));
  // The content security policy keeps a browser from following a form's redirect to another site.
  ctx.set({ Refresh: `0; url=${signOutUrl}`, 'Cache-Control': 'no-store' });
  await showTemplate(request.withIdentity({}), 'account/signed-out', {
    title: locale.t('Signed out'),
    signOutUrl,
    parts: [],
  });
}

async function chooseLanguage(request: RequestContext): Promise<void> {
  const { account } = request.identity;
  const language = LANGUAGES.includes(request.field('language')) ? request.field('language') : undefined;
  if (account) await request.accounts.setProfile(account.name, { language });
  request.setCookie(LANGUAGE_COOKIE, language ?? '', YEAR_MS);
  request.redirect(request.safeReturnUrl(request.field('next')));
}

export const signInRoutes: Route[] = [
  { method: 'GET', path: '/login', handle: (request) => showForm(request) },
  { method: 'POST', path: '/login', allowedOnMirror: true, handle: signIn, redisplayForm: showForm },
  { method: 'POST', path: '/login/code', allowedOnMirror: true, handle: checkCode, redisplayForm: redisplayCodeForm },
  { method: 'POST', path: '/logout', allowedOnMirror: true, readOnly: true, handle: signOut },
  { method: 'POST', path: '/language', allowedOnMirror: true, handle: chooseLanguage },
];
