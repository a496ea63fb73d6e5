import type { Visit } from '../../http/request-context.js';
import { showTemplate, type TemplateData } from '../../ui/layout.js';

/** `next` is the URL to redirect to after signing in. */
export async function showSignInForm(
  visit: Visit,
  next: string | undefined,
  data: Partial<TemplateData>,
): Promise<void> {
  const { site, wiki, locale } = visit;
  await showTemplate(visit, 'account/login', {
    title: locale.t('Sign in'),
    next: visit.safeReturnUrl(next),
    name: visit.field('name'),
    hasProvider: site.provider !== undefined,
    isGitHub: site.options.github !== undefined,
    mayRegister: wiki.settings.registration !== undefined,
    hasNoAccounts: wiki.accounts.list().length === 0,
    parts: [],
    ...data,
  });
}
