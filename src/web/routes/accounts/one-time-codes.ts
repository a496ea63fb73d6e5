/** Turning one-time codes on and off. */
import type { Account } from '../../../access/account.js';
import { createCodeSetup, disableCodes, enableCodes } from '../../../access/one-time-codes.js';
import { Refusal } from '../../../pages/refusal.js';
import { formErrorData } from '../../http/errors.js';
import type { RequestContext } from '../../http/request-context.js';
import type { Route } from '../../http/route.js';
import { showTemplate } from '../../ui/layout.js';
import { redisplayProfile, showProfile } from './profile.js';

/** Throws unless the request has a browser session: a token must not be enough to lock the account's owner out. */
function requireSessionAccount(request: RequestContext): Account {
  if (!request.identity.session) throw new Refusal('unauthenticated', 'Sign in to go on.');
  return request.requireAccount();
}

async function showSetup(request: RequestContext, refusal?: Refusal): Promise<void> {
  const { ctx, wiki, urls, locale } = request;
  const { name, password, codes } = requireSessionAccount(request);
  if (codes) return request.redirect(urls.route('/profile'));
  const { secret, uri } = await createCodeSetup(wiki.settings.title ?? ctx.hostname, name, request.field('secret'));
  const { renderSVG } = await import('uqr');
  ctx.set('Cache-Control', 'no-store');
  await showTemplate(request, 'account/codes', {
    title: locale.t('One-time codes'),
    secret,
    picture: `data:image/svg+xml;base64,${Buffer.from(renderSVG(uri, { border: 4 })).toString('base64')}`,
    hasPassword: password !== undefined,
    ...formErrorData(request, refusal),
    parts: [],
  });
}

async function turnOn(request: RequestContext): Promise<void> {
  const { name, password } = requireSessionAccount(request);
  if (password) await request.site.signIn.withPassword(name, request.field('current'), request.clientAddress);
  const recoveryCodes = await enableCodes(request.accounts, name, request.field('secret'), request.field('code'));
  const current = request.identity.key?.digest;
  await request.accounts.revoke(name, (key) => key.kind === 'session' && key.digest !== current);
  await showProfile(request, { recoveryCodes });
}

async function turnOff(request: RequestContext): Promise<void> {
  const account = requireSessionAccount(request);
  await request.site.signIn.withCode(account, request.field('code'), request.clientAddress);
  await disableCodes(request.accounts, account.name);
  request.redirect(request.urls.route('/profile', { saved: 1 }));
}

export const oneTimeCodeRoutes: Route[] = [
  { method: 'GET', path: '/profile/codes', handle: (request) => showSetup(request) },
  { method: 'POST', path: '/profile/codes', allowedOnMirror: true, handle: turnOn, redisplayForm: showSetup },
  {
    method: 'POST',
    path: '/profile/codes',
    action: 'off',
    allowedOnMirror: true,
    handle: turnOff,
    redisplayForm: redisplayProfile,
  },
];
