import { digest } from '../../access/secrets.js';
import { Refusal } from '../../pages/refusal.js';
import { LANGUAGES } from '../../render/locale.js';
import { STATUS } from '../errors.js';
import { outsideAccount } from '../identity.js';
import { show } from '../layout.js';
import type { Route } from '../route.js';
import { LANGUAGE_COOKIE, type Visit } from '../visit.js';
import type { OpenIdProvider } from './open-id-provider.js';

const YEAR_MS = 365 * 24 * 3600_000;
const OPEN_ID_COOKIE = 'sheaf_open_id';

async function showForm(visit: Visit, refusal?: Refusal): Promise<void> {
  const { site, wiki, locale } = visit;
  await show(visit, 'login', {
    title: locale.t('Sign in'),
    next: visit.returnAddress(visit.field('next') || visit.asked('next')),
    name: visit.field('name'),
    hasOpenId: site.openId !== undefined,
    mayRegister: wiki.settings.registration !== undefined,
    hasNoAccounts: wiki.accounts.list().length === 0,
    error: refusal && visit.explain(refusal),
    status: refusal && STATUS[refusal.code],
    parts: [],
  });
}

async function signIn(visit: Visit): Promise<void> {
  await visit.startSession(
    await visit.site.signIn.withPassword(visit.field('name').trim(), visit.field('password'), visit.address),
  );
  visit.redirect(visit.returnAddress(visit.field('next')));
}

async function signOut(visit: Visit): Promise<void> {
  const { account, session } = visit.identity;
  if (account && session) await visit.wiki.accounts.revoke(account.name, digest(session));
  visit.setCookie(visit.site.cookieName, '', 0);
  visit.redirect(visit.urls.route('/'));
}

function providerOf({ site }: Visit): OpenIdProvider {
  if (!site.openId) throw new Refusal('not_found', 'There is nothing at this address.');
  return site.openId;
}

const callbackOf = ({ urls }: Visit): string => urls.absolute(urls.route('/login/callback'));

async function leaveForProvider(visit: Visit): Promise<void> {
  const { address, secrets } = await providerOf(visit).begin(callbackOf(visit));
  const next = Buffer.from(visit.returnAddress(visit.asked('next'))).toString('base64url');
  visit.setCookie(OPEN_ID_COOKIE, [next, ...secrets].join('.'), 15 * 60_000);
  visit.redirect(address);
}

async function returnFromProvider(visit: Visit): Promise<void> {
  const provider = providerOf(visit);
  const [next = '', ...secrets] = visit.ctx.cookies.get(OPEN_ID_COOKIE)?.split('.') ?? [];
  if (secrets.length === 0) throw new Refusal('forbidden', 'This link has been used or has expired.');
  visit.setCookie(OPEN_ID_COOKIE, '', 0);
  const { identity, name: given, email } = await provider.finish(callbackOf(visit) + visit.ctx.search, secrets);
  const name =
    given
      .replace(/[^\p{L}\p{N}_.@' -]+/gu, '-')
      .replace(/^[^\p{L}\p{N}]+/u, '')
      .slice(0, 50)
      .trim() || 'user';
  // People can often choose their own names at a provider, so one that the access rules mention is not given out.
  const names = [name, `${name}-${digest(identity).slice(0, 6)}`].filter((one) => !visit.wiki.rules.names(one));
  await visit.startSession(await outsideAccount(visit.site, identity, names, email));
  visit.redirect(visit.returnAddress(Buffer.from(next, 'base64url').toString()));
}

async function chooseLanguage(visit: Visit): Promise<void> {
  const { account } = visit.identity;
  const language = LANGUAGES.includes(visit.field('language')) ? visit.field('language') : undefined;
  if (account) await visit.wiki.accounts.setProfile(account.name, { language });
  visit.setCookie(LANGUAGE_COOKIE, language ?? '', YEAR_MS);
  visit.redirect(visit.returnAddress(visit.field('next')));
}

export const signInRoutes: Route[] = [
  { method: 'GET', path: '/login', handle: (visit) => showForm(visit) },
  { method: 'POST', path: '/login', local: true, handle: signIn, retry: showForm },
  { method: 'POST', path: '/logout', local: true, handle: signOut },
  { method: 'GET', path: '/login/openid', handle: leaveForProvider },
  { method: 'GET', path: '/login/callback', handle: returnFromProvider },
  { method: 'POST', path: '/language', local: true, handle: chooseLanguage },
];
