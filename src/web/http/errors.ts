import { Refusal, type RefusalCode } from '../../pages/refusal.js';
import { errorCode } from '../../runtime/error-code.js';
import { translateStoreError } from '../../wiki/edit/store-refusals.js';
import { showSignInForm } from '../routes/accounts/sign-in-form.js';
import { showTemplate } from '../ui/layout.js';
import type { RequestContext } from './request-context.js';
import type { Route } from './route.js';

export const HTTP_STATUS: Record<RefusalCode, number> = {
  invalid: 400,
  unauthenticated: 401,
  forbidden: 403,
  not_found: 404,
  method_not_allowed: 405,
  exists: 409,
  conflict: 409,
  too_large: 413,
  throttled: 429,
  internal: 500,
  unavailable: 503,
  disk_full: 507,
};

export const LFS_TYPE = 'application/vnd.git-lfs+json';

/** Returns the error message and HTTP status for redisplaying a form, or `{}` without a refusal. */
export const formErrorData = (
  request: RequestContext,
  refusal: Refusal | undefined,
): { error?: string; status?: number } =>
  refusal ? { error: request.formatRefusal(refusal), status: HTTP_STATUS[refusal.code] } : {};

/** Whether the visitor is anonymous, and the wiki is private by default (some named pages may be public). */
export const needsSignInToRead = ({ wiki, person }: RequestContext): boolean =>
  !person.signedIn && !wiki.rules.may(person, 'read', { kind: 'page', name: '\0' });

/** Converts any thrown value to a `Refusal` for the user. Unexpected errors are logged, and get a generic message. */
export function toRefusal({ wiki }: RequestContext, error: unknown): Refusal {
  const translated = translateStoreError(error, wiki.log);
  if (translated instanceof Refusal) return translated;
  wiki.log.error({ err: error }, 'A request failed');
  if (['ENOSPC', 'EDQUOT', 'EFBIG'].includes(errorCode(error) ?? '')) {
    return new Refusal('disk_full', 'The server’s disk is full, so nothing was saved. Try again when there is room.');
  }
  return new Refusal('internal', 'Something went wrong on the server. Its log has the details.');
}

async function showRefusal(request: RequestContext, route: Route | undefined, refusal: Refusal): Promise<void> {
  const { ctx, urls, locale } = request;
  // Redisplaying can fail too, if the user may not see the form. The error page is the fallback.
  const redisplay = request.fields.size > 0 && route?.redisplayForm?.(request, refusal);
  if (
    redisplay &&
    (await redisplay.then(
      () => true,
      () => false,
    ))
  )
    return;
  const wantsSignIn = refusal.code === 'unauthenticated';
  const canShowSignIn = ctx.method === 'GET' && (!ctx.get('Authorization') || request.identity.hasProxyPassword);
  const mayBeHidden = refusal.code === 'not_found' && /^\/(wiki|files|commit|proposals)\//.test(route?.path ?? '');
  const next = urls.prefix + ctx.state.sheafPath + ctx.search;
  if (canShowSignIn && (wantsSignIn || (mayBeHidden && needsSignInToRead(request)))) {
    if (wantsSignIn || request.isFromBrowser) return request.redirect(urls.route('/login', { next }));
    // Keep the 404 status, so that a script does not mistake the sign-in form for the page.
    return showSignInForm(request, next, { status: HTTP_STATUS.not_found });
  }
  const title = refusal.code === 'not_found' ? locale.t('Not found') : locale.t('That did not work');
  await showTemplate(request, 'layout/error', {
    title,
    status: HTTP_STATUS[refusal.code],
    message: request.formatRefusal(refusal),
    wantsSignIn,
    parts: [],
  });
}

/** Sends an error response in the route's format: HTML, JSON, plain text for git, or Git LFS's JSON. */
export async function sendError(request: RequestContext, route: Route | undefined, error: unknown): Promise<void> {
  const { ctx } = request;
  const refusal = toRefusal(request, error);
  const format = route?.responseFormat ?? (String(ctx.state.sheafPath).startsWith('/api/') ? 'json' : 'page');
  if (refusal.code === 'throttled') ctx.set('Retry-After', String(60 * Number(refusal.values.minutes)));
  if (format === 'page') return showRefusal(request, route, refusal);

  // Omit the challenge for browsers, where a `fetch` by the page's script would open the password dialog.
  if (refusal.code === 'unauthenticated' && !ctx.get('Sec-Fetch-Site'))
    ctx.set('WWW-Authenticate', 'Basic realm="Sheaf", charset="UTF-8"');
  ctx.status = HTTP_STATUS[refusal.code];
  ctx.type = format === 'git' ? 'text' : format === 'lfs' ? LFS_TYPE : 'json';
  const message = ctx.get('Sec-Fetch-Site') ? request.formatRefusal(refusal) : refusal.message;
  if (format === 'lfs') ctx.body = JSON.stringify({ message });
  else ctx.body = format === 'git' ? `${message}\n` : { error: { code: refusal.code, message } };
}
