import { credentialsOf, keyIdOf } from '../../../access/account.js';
import { writablePageFormats } from '../../../pages/conversion.js';
import { Refusal } from '../../../pages/refusal.js';
import { LANGUAGES } from '../../../render/locale.js';
import { listDrafts } from '../../../wiki/edit/drafts.js';
import { formErrorData } from '../../http/errors.js';
import { LANGUAGE_COOKIE, type RequestContext } from '../../http/request-context.js';
import type { Route } from '../../http/route.js';
import { showTemplate, type TemplateData } from '../../ui/layout.js';

/** Returns an account's tokens and sessions as template data. */
export function credentialsData(
  { wiki, identity }: RequestContext,
  name: string,
): { tokens: object[]; sessions: object[] } {
  const all = credentialsOf(wiki.accounts.require(name)).map((key) => ({
    ...key,
    id: keyIdOf(key),
    isCurrent: key.digest === identity.key?.digest,
  }));
  return { tokens: all.filter(({ kind }) => kind === 'token'), sessions: all.filter(({ kind }) => kind === 'session') };
}

/** Revokes what the form field `revoke` names: one credential by its id, all `tokens`, or all other `sessions`. */
export async function revokePostedCredentials(request: RequestContext, name: string): Promise<void> {
  const which = request.field('revoke');
  const kind = which === 'tokens' ? 'token' : which === 'sessions' ? 'session' : undefined;
  const current = request.identity.session && request.identity.key?.digest;
  await request.accounts.revoke(name, kind ? (key) => key.kind === kind && key.digest !== current : which);
}

export async function showProfile(request: RequestContext, data: Partial<TemplateData> = {}): Promise<void> {
  const account = request.wiki.accounts.require(request.requireAccount().name);
  const { email, language, syntax, password, codes } = account;
  request.ctx.set('Cache-Control', 'no-store');
  await showTemplate(request, 'account/profile', {
    title: account.name,
    account: { email, language, syntax, hasPassword: password !== undefined, recoveryCount: codes?.recovery.length },
    syntaxes: writablePageFormats(),
    ...credentialsData(request, account.name),
    drafts: await listDrafts(request.view),
    notice: request.queryParam('saved') && request.locale.t('Saved.'),
    ...data,
  });
}

export const redisplayProfile = (request: RequestContext, refusal: Refusal): Promise<void> =>
  showProfile(request, formErrorData(request, refusal));

async function changePreferences(request: RequestContext): Promise<void> {
  const language = LANGUAGES.includes(request.field('language')) ? request.field('language') : undefined;
  const syntax = writablePageFormats().find((format) => format === request.field('syntax'));
  await request.accounts.setProfile(request.requireAccount().name, {
    email: request.field('email').trim(),
    language,
    syntax,
  });
  request.setCookie(LANGUAGE_COOKIE, '', 0);
  request.redirect(request.urls.route('/profile', { saved: 1 }));
}

async function changePassword(request: RequestContext): Promise<void> {
  const { name, codes } = request.requireAccount();
  // This starts a session, which a token and the password must not obtain without the one-time code.
  if (codes && !request.identity.session) throw new Refusal('unauthenticated', 'Sign in to go on.');
  const account = await request.site.signIn.withPassword(name, request.field('current'), request.clientAddress);
  await request.accounts.setPassword(account.name, request.field('password'));
  await showProfile(await request.startSession(account), { isNewPassword: true });
}

async function changeTokens(request: RequestContext): Promise<void> {
  const { name } = request.requireAccount();
  if (request.field('revoke')) {
    await revokePostedCredentials(request, name);
    return showProfile(request);
  }
  const { key } = request.identity;
  if (key?.kind === 'token' && key.expires)
    throw new Refusal('forbidden', 'A token that expires cannot make other tokens.');
  const options = {
    days: request.field('days') ? Number(request.field('days')) : undefined,
    readOnly: request.fields.has('readOnly') || undefined,
  };
  await showProfile(request, { token: await request.accounts.issue(name, 'token', request.field('label'), options) });
}

export const profileRoutes: Route[] = [
  { method: 'GET', path: '/profile', handle: (request) => showProfile(request) },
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
