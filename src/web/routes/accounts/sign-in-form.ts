import type { RequestContext } from '../../http/request-context.js';
import { showTemplate, type TemplateData } from '../../ui/layout.js';

/** `next` is the URL to redirect to after signing in. */
export async function showSignInForm(
  request: RequestContext,
  next: string | undefined,
  data: Partial<TemplateData>,
): Promise<void> {
  const { site, wiki, locale } = request;
  await showTemplate(request, 'account/login', {
    title: locale.t('Sign in'),
    next: request.safeReturnUrl(next),
    name: request.field('name'),
    hasProvider: site.provider !== undefined,
    isGitHub: site.options.github !== undefined,
    mayRegister: wiki.settings.registration !== undefined,
    hasNoAccounts: wiki.accounts.list().length === 0,
    parts: [],
    ...data,
  });
}
