import type { Visit } from '../../http/request-context.js';
import { type Screen, show } from '../../ui/layout.js';

/** `next` is the address to go on to afterwards. */
export async function showSignInForm(visit: Visit, next: string | undefined, outcome: Partial<Screen>): Promise<void> {
  const { site, wiki, locale } = visit;
  await show(visit, 'account/login', {
    title: locale.t('Sign in'),
    next: visit.returnAddress(next),
    name: visit.field('name'),
    hasProvider: site.provider !== undefined,
    isGitHub: site.options.github !== undefined,
    mayRegister: wiki.settings.registration !== undefined,
    hasNoAccounts: wiki.accounts.list().length === 0,
    parts: [],
    ...outcome,
  });
}
