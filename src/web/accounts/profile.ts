import { PAGE_FORMATS } from '../../pages/conversion.js';
import type { Refusal } from '../../pages/refusal.js';
import { LANGUAGES } from '../../render/locale.js';
import { draftsOf } from '../../wiki/drafts.js';
import { STATUS } from '../errors.js';
import { show } from '../layout.js';
import type { Route } from '../route.js';
import { LANGUAGE_COOKIE, type Visit } from '../visit.js';

async function showProfile(
  visit: Visit,
  outcome: { error?: string; status?: number; done?: string; token?: string } = {},
): Promise<void> {
  const account = visit.wiki.accounts.require(visit.requireAccount().name);
  const { email, language, syntax, password, keys } = account;
  await show(visit, 'profile', {
    title: account.name,
    account: { email, language, syntax, hasPassword: password !== undefined },
    syntaxes: PAGE_FORMATS,
    tokens: keys.filter(({ kind }) => kind === 'token'),
    drafts: draftsOf(visit.view),
    done: visit.asked('saved') && visit.locale.t('Saved.'),
    ...outcome,
  });
}

const retry = (visit: Visit, refusal: Refusal): Promise<void> =>
  showProfile(visit, { error: visit.explain(refusal), status: STATUS[refusal.code] });

async function changePreferences(visit: Visit): Promise<void> {
  const language = LANGUAGES.includes(visit.field('language')) ? visit.field('language') : undefined;
  const syntax = PAGE_FORMATS.find((format) => format === visit.field('syntax'));
  await visit.wiki.accounts.setProfile(visit.requireAccount().name, {
    email: visit.field('email').trim(),
    language,
    syntax,
  });
  visit.setCookie(LANGUAGE_COOKIE, '', 0);
  visit.redirect(visit.urls.route('/profile', { saved: 1 }));
}

async function changePassword(visit: Visit): Promise<void> {
  const account = await visit.site.signIn.withPassword(
    visit.requireAccount().name,
    visit.field('current'),
    visit.address,
  );
  await visit.wiki.accounts.setPassword(account.name, visit.field('password'));
  await showProfile(await visit.startSession(account), {
    done: visit.locale.t('Your password is changed, and you are signed out everywhere else.'),
  });
}

async function changeTokens(visit: Visit): Promise<void> {
  const { accounts } = visit.wiki;
  const { name } = visit.requireAccount();
  if (visit.field('revoke')) await accounts.revoke(name, visit.field('revoke'));
  visit.ctx.set('Cache-Control', 'no-store');
  await showProfile(visit, {
    token: visit.field('revoke') ? undefined : await accounts.issue(name, 'token', visit.field('label')),
  });
}

export const profileRoutes: Route[] = [
  { method: 'GET', path: '/profile', handle: (visit) => showProfile(visit) },
  { method: 'POST', path: '/profile', local: true, handle: changePreferences, retry },
  { method: 'POST', path: '/profile/password', local: true, handle: changePassword, retry },
  { method: 'POST', path: '/profile/tokens', local: true, handle: changeTokens, retry },
];
