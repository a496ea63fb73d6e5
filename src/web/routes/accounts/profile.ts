import { credentialsOf, idOf } from '../../../access/account.js';
import { writablePageFormats } from '../../../pages/conversion.js';
import { Refusal } from '../../../pages/refusal.js';
import { LANGUAGES } from '../../../render/locale.js';
import { draftsOf } from '../../../wiki/edit/drafts.js';
import { formErrorData } from '../../http/errors.js';
import { LANGUAGE_COOKIE, type Visit } from '../../http/request-context.js';
import type { Route } from '../../http/route.js';
import { showTemplate, type TemplateData } from '../../ui/layout.js';

/** Returns an account's tokens and sessions as template data. */
export function credentialsData({ wiki, identity }: Visit, name: string): { tokens: object[]; sessions: object[] } {
  const all = credentialsOf(wiki.accounts.require(name)).map((key) => ({
    ...key,
    id: idOf(key),
    isCurrent: key.digest === identity.key?.digest,
  }));
  return { tokens: all.filter(({ kind }) => kind === 'token'), sessions: all.filter(({ kind }) => kind === 'session') };
}

/** Revokes what the form field `revoke` names: one credential by its id, all `tokens`, or all other `sessions`. */
export async function revokePostedCredentials(visit: Visit, name: string): Promise<void> {
  const which = visit.field('revoke');
  const kind = which === 'tokens' ? 'token' : which === 'sessions' ? 'session' : undefined;
  const current = visit.identity.session && visit.identity.key?.digest;
  await visit.accounts.revoke(name, kind ? (key) => key.kind === kind && key.digest !== current : which);
}

export async function showProfile(visit: Visit, data: Partial<TemplateData> = {}): Promise<void> {
  const account = visit.wiki.accounts.require(visit.requireAccount().name);
  const { email, language, syntax, password, codes } = account;
  visit.ctx.set('Cache-Control', 'no-store');
  await showTemplate(visit, 'account/profile', {
    title: account.name,
    account: { email, language, syntax, hasPassword: password !== undefined, recoveryCount: codes?.recovery.length },
    syntaxes: writablePageFormats(),
    ...credentialsData(visit, account.name),
    drafts: await draftsOf(visit.view),
    notice: visit.asked('saved') && visit.locale.t('Saved.'),
    ...data,
  });
}

export const redisplayProfile = (visit: Visit, refusal: Refusal): Promise<void> =>
  showProfile(visit, formErrorData(visit, refusal));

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
  // This starts a session, which a token and the password must not obtain without the one-time code.
  if (codes && !visit.identity.session) throw new Refusal('unauthenticated', 'Sign in to go on.');
  const account = await visit.site.signIn.withPassword(name, visit.field('current'), visit.clientAddress);
  await visit.accounts.setPassword(account.name, visit.field('password'));
  await showProfile(await visit.startSession(account), { isNewPassword: true });
}

async function changeTokens(visit: Visit): Promise<void> {
  const { name } = visit.requireAccount();
  if (visit.field('revoke')) {
    await revokePostedCredentials(visit, name);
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
  {
    method: 'POST',
    path: '/profile',
    allowedOnMirror: true,
    handle: changePreferences,
    redisplayForm: redisplayProfile,
  },
  {
    method: 'POST',
    path: '/profile/password',
    allowedOnMirror: true,
    handle: changePassword,
    redisplayForm: redisplayProfile,
  },
  {
    method: 'POST',
    path: '/profile/tokens',
    allowedOnMirror: true,
    handle: changeTokens,
    redisplayForm: redisplayProfile,
  },
];
