import type { Account, Key } from '../../../access/account.js';
import { digest, newSecret } from '../../../access/secrets.js';
import type { PendingSignIn } from '../../../access/sign-in.js';
import { Refusal } from '../../../pages/refusal.js';
import { LANGUAGES } from '../../../render/locale.js';
import { outcomeOf } from '../../http/errors.js';
import { LANGUAGE_COOKIE, type Visit } from '../../http/request-context.js';
import type { Route } from '../../http/route.js';
import { show } from '../../ui/layout.js';
import { showSignInForm } from './sign-in-form.js';

const YEAR_MS = 365 * 24 * 3600_000;
/** Sent only when signing out, where the provider wants it back. */
export const ID_TOKEN_COOKIE = 'sheaf_id_token';

/** Someone who has shown a password, a reset link or a provider's word. */
interface FirstStep {
  account: Account;
  next?: string;
  provider?: Key['provider'];
}

const passwordDigestOf = ({ password = '' }: Account): string => digest(password);

const postedSignIn = async (visit: Visit): Promise<PendingSignIn | undefined> =>
  (await visit.site.pendingSignIns.get(digest(visit.field('ticket'))))?.value;

const showForm = (visit: Visit, refusal?: Refusal): Promise<void> =>
  showSignInForm(visit, visit.field('next') || visit.asked('next'), outcomeOf(visit, refusal));

async function askForCode(visit: Visit, ticket: string, refusal?: Refusal): Promise<void> {
  visit.ctx.set('Cache-Control', 'no-store');
  const screen = { title: visit.locale.t('One-time code'), ticket, ...outcomeOf(visit, refusal), parts: [] };
  await show(visit, 'account/login-code', screen);
}

/** Signs the account in, or first asks for its one-time code. */
export async function finishSignIn(visit: Visit, { account, next, provider }: FirstStep): Promise<void> {
  if (!account.codes) {
    await visit.startSession(account, provider);
    return visit.redirect(visit.returnAddress(next));
  }
  const ticket = newSecret();
  const pending = { accountId: account.id, passwordDigest: passwordDigestOf(account), next, provider };
  await visit.site.pendingSignIns.update(digest(ticket), () => pending);
  await askForCode(visit, ticket);
}

async function signIn(visit: Visit): Promise<void> {
  const account = await visit.site.signIn.withPassword(
    visit.field('name').trim(),
    visit.field('password'),
    visit.address,
  );
  await finishSignIn(visit, { account, next: visit.field('next') });
}

async function checkCode(visit: Visit): Promise<void> {
  const { site, wiki } = visit;
  const pending = await postedSignIn(visit);
  const account = pending && wiki.accounts.findById(pending.accountId);
  if (!pending || !account || passwordDigestOf(account) !== pending.passwordDigest)
    throw new Refusal('unauthenticated', 'That took too long. Sign in again.');
  await site.signIn.withCode(account, visit.field('code'), visit.address);
  await site.pendingSignIns.update(digest(visit.field('ticket')), () => undefined);
  await visit.startSession(account, pending.provider);
  visit.redirect(visit.returnAddress(pending.next));
}

const retryCode = async (visit: Visit, refusal: Refusal): Promise<void> =>
  (await postedSignIn(visit)) ? askForCode(visit, visit.field('ticket'), refusal) : showForm(visit, refusal);

async function signOut(visit: Visit): Promise<void> {
  const { ctx, site, wiki, locale } = visit;
  const { account, session, key } = visit.identity;
  if (account && session) await visit.accounts.revoke(account.name, digest(session));
  visit.setCookie(site.cookieName, '', 0);
  if (!key?.provider) return visit.redirect(visit.urls.route('/'));

  visit.setCookie(ID_TOKEN_COOKIE, '', 0, { path: '/logout' });
  const onward = await site.provider?.signOutAddress?.(ctx.cookies.get(ID_TOKEN_COOKIE)).catch((error: Error) => {
    wiki.log.warn({ reason: error.message }, 'Signing out at the provider failed');
    return undefined;
  });
  if (!onward || !visit.isFromBrowser) return visit.redirect(onward ?? visit.urls.route('/'));
  // The content security policy keeps a browser from following a form's redirect to another site.
  ctx.set({ Refresh: `0; url=${onward}`, 'Cache-Control': 'no-store' });
  await show(visit.withIdentity({}), 'account/signed-out', { title: locale.t('Signed out'), onward, parts: [] });
}

async function chooseLanguage(visit: Visit): Promise<void> {
  const { account } = visit.identity;
  const language = LANGUAGES.includes(visit.field('language')) ? visit.field('language') : undefined;
  if (account) await visit.accounts.setProfile(account.name, { language });
  visit.setCookie(LANGUAGE_COOKIE, language ?? '', YEAR_MS);
  visit.redirect(visit.returnAddress(visit.field('next')));
}

export const signInRoutes: Route[] = [
  { method: 'GET', path: '/login', handle: (visit) => showForm(visit) },
  { method: 'POST', path: '/login', local: true, handle: signIn, retry: showForm },
  { method: 'POST', path: '/login/code', local: true, handle: checkCode, retry: retryCode },
  { method: 'POST', path: '/logout', local: true, readOnly: true, handle: signOut },
  { method: 'POST', path: '/language', local: true, handle: chooseLanguage },
];
