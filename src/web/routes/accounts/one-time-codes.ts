/** Turning one-time codes on and off. */
import type { Account } from '../../../access/account.js';
import { disableCodes, enableCodes, setupFor } from '../../../access/one-time-codes.js';
import { Refusal } from '../../../pages/refusal.js';
import { formErrorData } from '../../http/errors.js';
import type { Visit } from '../../http/request-context.js';
import type { Route } from '../../http/route.js';
import { showTemplate } from '../../ui/layout.js';
import { redisplayProfile, showProfile } from './profile.js';

/** Throws unless the request has a browser session: a token must not be enough to lock the account's owner out. */
function requireSessionAccount(visit: Visit): Account {
  if (!visit.identity.session) throw new Refusal('unauthenticated', 'Sign in to go on.');
  return visit.requireAccount();
}

async function showSetup(visit: Visit, refusal?: Refusal): Promise<void> {
  const { ctx, wiki, urls, locale } = visit;
  const { name, password, codes } = requireSessionAccount(visit);
  if (codes) return visit.redirect(urls.route('/profile'));
  const { secret, uri } = await setupFor(wiki.settings.title ?? ctx.hostname, name, visit.field('secret'));
  const { renderSVG } = await import('uqr');
  ctx.set('Cache-Control', 'no-store');
  await showTemplate(visit, 'account/codes', {
    title: locale.t('One-time codes'),
    secret,
    picture: `data:image/svg+xml;base64,${Buffer.from(renderSVG(uri, { border: 4 })).toString('base64')}`,
    hasPassword: password !== undefined,
    ...formErrorData(visit, refusal),
    parts: [],
  });
}

async function turnOn(visit: Visit): Promise<void> {
  const { name, password } = requireSessionAccount(visit);
  if (password) await visit.site.signIn.withPassword(name, visit.field('current'), visit.clientAddress);
  const recoveryCodes = await enableCodes(visit.accounts, name, visit.field('secret'), visit.field('code'));
  const current = visit.identity.key?.digest;
  await visit.accounts.revoke(name, (key) => key.kind === 'session' && key.digest !== current);
  await showProfile(visit, { recoveryCodes });
}

async function turnOff(visit: Visit): Promise<void> {
  const account = requireSessionAccount(visit);
  await visit.site.signIn.withCode(account, visit.field('code'), visit.clientAddress);
  await disableCodes(visit.accounts, account.name);
  visit.redirect(visit.urls.route('/profile', { saved: 1 }));
}

export const oneTimeCodeRoutes: Route[] = [
  { method: 'GET', path: '/profile/codes', handle: (visit) => showSetup(visit) },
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
