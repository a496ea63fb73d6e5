import { credentialsOf, idOf } from '../../../access/account.js';
import { writablePageFormats } from '../../../pages/conversion.js';
import { Refusal } from '../../../pages/refusal.js';
import { LANGUAGES } from '../../../render/locale.js';
import { draftsOf } from '../../../wiki/edit/drafts.js';
import { outcomeOf } from '../../http/errors.js';
import { LANGUAGE_COOKIE, type Visit } from '../../http/request-context.js';
import type { Route } from '../../http/route.js';
import { type Screen, show } from '../../ui/layout.js';

/** An account's tokens and sign-ins, as the templates list them. */
export function credentialsScreen({ wiki, identity }: Visit, name: string): { tokens: object[]; sessions: object[] } {
  const all = credentialsOf(wiki.accounts.require(name)).map((key) => ({
    ...key,
    id: idOf(key),
    isCurrent: key.digest === identity.key?.digest,
  }));
  return { tokens: all.filter(({ kind }) => kind === 'token'), sessions: all.filter(({ kind }) => kind === 'session') };
}

/** Ends what a form's `revoke` names: one credential by its id, all `tokens`, or all other `sessions`. */
export async function revokeAsked(visit: Visit, name: string): Promise<void> {
  const which = visit.field('revoke');
  const kind = which === 'tokens' ? 'token' : which === 'sessions' ? 'session' : undefined;
  const current = visit.identity.session && visit.identity.key?.digest;
  await visit.accounts.revoke(name, kind ? (key) => key.kind === kind && key.digest !== current : which);
}

export async function showProfile(visit: Visit, outcome: Partial<Screen> = {}): Promise<void> {
  const account = visit.wiki.accounts.require(visit.requireAccount().name);
  const { email, language, syntax, password, codes } = account;
  visit.ctx.set('Cache-Control', 'no-store');
  await show(visit, 'account/profile', {
    title: account.name,
    account: { email, language, syntax, hasPassword: password !== undefined, recoveryCount: codes?.recovery.length },
    syntaxes: writablePageFormats(),
    ...credentialsScreen(visit, account.name),
    drafts: await draftsOf(visit.view),
    done: visit.asked('saved') && visit.locale.t('Saved.'),
    ...outcome,
  });
}

export const retryProfile = (visit: Visit, refusal: Refusal): Promise<void> =>
  showProfile(visit, outcomeOf(visit, refusal));

async function changePreferences(visit: Visit): Promise<void> {
  const language = LANGUAGES.includes(visit.field('language')) ? visit.field('language') : undefined;
  const syntax = writablePageFormats().find((format) => format === visit.field('syntax'));
  await visit.accounts.setProfile(visit.requireAccount().name, {
    email: visit.field('email').trim(),
    language,
    syntax,
  });
  visit.setCookie(LANGUAGE_COOKIE, '', 0);
  visit.redirect(visit.urls.route('/profile', { saved: 1 }));
}

async function changePassword(visit: Visit): Promise<void> {
  const { name, codes } = visit.requireAccount();
  // This starts a sign-in, which a token and the password must not get without the code.
  if (codes && !visit.identity.session) throw new Refusal('unauthenticated', 'Sign in to go on.');
  const account = await visit.site.signIn.withPassword(name, visit.field('current'), visit.address);
  await visit.accounts.setPassword(account.name, visit.field('password'));
  await showProfile(await visit.startSession(account), { isNewPassword: true });
}

async function changeTokens(visit: Visit): Promise<void> {
  const { name } = visit.requireAccount();
  if (visit.field('revoke')) {
    await revokeAsked(visit, name);
    return showProfile(visit);
  }
  const { key } = visit.identity;
  if (key?.kind === 'token' && key.expires)
    throw new Refusal('forbidden', 'A token that expires cannot make other tokens.');
  const options = {
    days: visit.field('days') ? Number(visit.field('days')) : undefined,
    readOnly: visit.fields.has('readOnly') || undefined,
  };
  await showProfile(visit, { token: await visit.accounts.issue(name, 'token', visit.field('label'), options) });
}

export const profileRoutes: Route[] = [
  { method: 'GET', path: '/profile', handle: (visit) => showProfile(visit) },
  { method: 'POST', path: '/profile', local: true, handle: changePreferences, retry: retryProfile },
  { method: 'POST', path: '/profile/password', local: true, handle: changePassword, retry: retryProfile },
  { method: 'POST', path: '/profile/tokens', local: true, handle: changeTokens, retry: retryProfile },
];
