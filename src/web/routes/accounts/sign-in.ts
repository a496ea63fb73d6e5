import type { Account, Key } from '../../../access/account.js';
import { digest, newSecret } from '../../../access/secrets.js';
import type { PendingSignIn } from '../../../access/sign-in.js';
import { Refusal } from '../../../pages/refusal.js';
import { LANGUAGES } from '../../../render/locale.js';
import { formErrorData } from '../../http/errors.js';
import { LANGUAGE_COOKIE, type Visit } from '../../http/request-context.js';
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

const findPendingSignIn = async (visit: Visit): Promise<PendingSignIn | undefined> =>
  (await visit.site.pendingSignIns.get(digest(visit.field('ticket'))))?.value;

const showForm = (visit: Visit, refusal?: Refusal): Promise<void> =>
  showSignInForm(visit, visit.field('next') || visit.asked('next'), formErrorData(visit, refusal));

async function showCodeForm(visit: Visit, ticket: string, refusal?: Refusal): Promise<void> {
  visit.ctx.set('Cache-Control', 'no-store');
  const data = { title: visit.locale.t('One-time code'), ticket, ...formErrorData(visit, refusal), parts: [] };
  await showTemplate(visit, 'account/login-code', data);
}

/** Signs the account in, or first asks for its one-time code. */
export async function finishSignIn(visit: Visit, { account, next, provider }: FirstFactorResult): Promise<void> {
  if (!account.codes) {
    await visit.startSession(account, provider);
    return visit.redirect(visit.safeReturnUrl(next));
  }
  const ticket = newSecret();
  const pending = { accountId: account.id, passwordDigest: passwordDigestOf(account), next, provider };
  await visit.site.pendingSignIns.update(digest(ticket), () => pending);
  await showCodeForm(visit, ticket);
}

async function signIn(visit: Visit): Promise<void> {
  const account = await visit.site.signIn.withPassword(
    visit.field('name').trim(),
    visit.field('password'),
    visit.clientAddress,
  );
  await finishSignIn(visit, { account, next: visit.field('next') });
}

async function checkCode(visit: Visit): Promise<void> {
  const { site, wiki } = visit;
  const pending = await findPendingSignIn(visit);
  const account = pending && wiki.accounts.findById(pending.accountId);
  if (!pending || !account || passwordDigestOf(account) !== pending.passwordDigest)
    throw new Refusal('unauthenticated', 'That took too long. Sign in again.');
  await site.signIn.withCode(account, visit.field('code'), visit.clientAddress);
  await site.pendingSignIns.update(digest(visit.field('ticket')), () => undefined);
  await visit.startSession(account, pending.provider);
  visit.redirect(visit.safeReturnUrl(pending.next));
}

const redisplayCodeForm = async (visit: Visit, refusal: Refusal): Promise<void> =>
  (await findPendingSignIn(visit)) ? showCodeForm(visit, visit.field('ticket'), refusal) : showForm(visit, refusal);

async function signOut(visit: Visit): Promise<void> {
  const { ctx, site, wiki, locale } = visit;
  const { account, session, key } = visit.identity;
  if (account && session) await visit.accounts.revoke(account.name, digest(session));
  visit.setCookie(site.cookieName, '', 0);
  if (!key?.provider) return visit.redirect(visit.urls.route('/'));

  visit.setCookie(ID_TOKEN_COOKIE, '', 0, { path: '/logout' });
  const signOutUrl = await site.provider?.signOutUrl?.(ctx.cookies.get(ID_TOKEN_COOKIE)).catch((error: Error) => {
    wiki.log.warn({ reason: error.message }, 'Signing out at the provider failed');
    return undefined;
  });
  if (!signOutUrl || !visit.isFromBrowser) return visit.redirect(signOutUrl ?? visit.urls.route('/'));
  // The content security policy keeps a browser from following a form's redirect to another site.
  ctx.set({ Refresh: `0; url=${signOutUrl}`, 'Cache-Control': 'no-store' });
  await showTemplate(visit.withIdentity({}), 'account/signed-out', {
    title: locale.t('Signed out'),
    signOutUrl,
    parts: [],
  });
}

async function chooseLanguage(visit: Visit): Promise<void> {
  const { account } = visit.identity;
  const language = LANGUAGES.includes(visit.field('language')) ? visit.field('language') : undefined;
  if (account) await visit.accounts.setProfile(account.name, { language });
  visit.setCookie(LANGUAGE_COOKIE, language ?? '', YEAR_MS);
  visit.redirect(visit.safeReturnUrl(visit.field('next')));
}

export const signInRoutes: Route[] = [
  { method: 'GET', path: '/login', handle: (visit) => showForm(visit) },
  { method: 'POST', path: '/login', allowedOnMirror: true, handle: signIn, redisplayForm: showForm },
  { method: 'POST', path: '/login/code', allowedOnMirror: true, handle: checkCode, redisplayForm: redisplayCodeForm },
  { method: 'POST', path: '/logout', allowedOnMirror: true, readOnly: true, handle: signOut },
  { method: 'POST', path: '/language', allowedOnMirror: true, handle: chooseLanguage },
];
