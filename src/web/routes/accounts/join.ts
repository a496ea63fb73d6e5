/** The forms that set a new password: first admin, invitation, self-registration and password reset. */
import type { Account } from '../../../access/account.js';
import { digest, isSameSecret } from '../../../access/secrets.js';
import { Refusal } from '../../../pages/refusal.js';
import { formErrorData } from '../../http/errors.js';
import type { RequestContext } from '../../http/request-context.js';
import type { Route } from '../../http/route.js';
import { showTemplate } from '../../ui/layout.js';
import { finishSignIn } from './sign-in.js';

interface JoinFlow {
  title: string;
  /** Set when the account exists and only its password is asked for. */
  account?: string;
  needsNoPassword?: boolean;
  /** Returns the account to sign in, or `undefined` if it is signed in already. */
  submit(name: string, password: string, email: string): Promise<Account | undefined>;
}

/** The flows by route path. Each returns `undefined` if it is unavailable, or the token is invalid. */
const JOIN_FLOWS: Record<string, (request: RequestContext, token: string) => JoinFlow | undefined> = {
  '/setup': ({ site, accounts, identity: { account, session }, locale: { t } }, token) => {
    const { setupSecret } = site.options;
    if (!setupSecret || !isSameSecret(token, setupSecret) || accounts.hasAdmin()) return undefined;
    const title = t('Make the first admin');
    // Someone who signed in through a provider is promoted, and needs no second account.
    if (account && session && !account.password) {
      const promote = async (): Promise<undefined> => void (await accounts.setProfile(account.name, { role: 'admin' }));
      return { title, account: account.name, needsNoPassword: true, submit: promote };
    }
    return {
      title,
      submit: (name, password, email) => accounts.add(name, { role: 'admin', email }, password, { onlyFirst: true }),
    };
  },
  '/invitation': ({ accounts, locale: { t } }, token) => {
    const invited = accounts.invitations().find((invitation) => invitation.digest === digest(token));
    if (!invited) return undefined;
    const { role, groups } = invited;
    return {
      title: t('Make your account'),
      submit: (name, password, email) => accounts.add(name, { role, groups, email }, password, { invited }),
    };
  },
  '/register': ({ wiki, accounts, site, clientAddress, locale: { t } }) => {
    const role = wiki.settings.registration;
    if (!role) return undefined;
    const submit: JoinFlow['submit'] = async (name, password, email) => {
      await site.anonymousThrottle.attempt(clientAddress);
      await wiki.whenHistoryReady();
      if (wiki.access.readAccess.mentionsAccount(name))
        throw new Refusal('exists', 'There already is an account called “{name}”.', { name });
      return accounts.add(name, { role, email }, password);
    };
    return { title: t('Make your account'), submit };
  },
  '/reset': ({ accounts, locale: { t } }, token) => {
    const account = accounts.findBySecret('reset', token);
    if (!account) return undefined;
    return {
      title: t('Choose a new password'),
      account: account.name,
      submit: (_name, password) =>
        accounts.setPassword(account.name, password).then(() => accounts.require(account.name)),
    };
  },
};

export const joinRoutes: Route[] = Object.entries(JOIN_FLOWS).flatMap(([path, findFlow]): Route[] => {
  const tokenOf = (request: RequestContext): string => request.field('token') || (request.queryParam('token') ?? '');
  function requireFlow(request: RequestContext): JoinFlow {
    const found = findFlow(request, tokenOf(request));
    if (!found) throw new Refusal('not_found', 'This link has been used or has expired.');
    return found;
  }
  async function showForm(request: RequestContext, refusal?: Refusal): Promise<void> {
    const { title, account, needsNoPassword } = requireFlow(request);
    const posted = { name: request.field('name'), email: request.field('email'), token: tokenOf(request) };
    await showTemplate(request, 'account/join', {
      title,
      account,
      needsNoPassword,
      path,
      posted,
      ...formErrorData(request, refusal),
      parts: [],
    });
  }
  async function handle(request: RequestContext): Promise<void> {
    const account = await requireFlow(request).submit(
      request.field('name').trim(),
      request.field('password'),
      request.field('email').trim(),
    );
    if (account) await finishSignIn(request, { account });
    else request.redirect(request.urls.route('/admin'));
  }
  return [
    { method: 'GET', path, handle: (request) => showForm(request) },
    { method: 'POST', path, allowedOnMirror: true, handle, redisplayForm: showForm },
  ];
});
