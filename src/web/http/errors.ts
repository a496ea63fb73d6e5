import { Refusal, type RefusalCode } from '../../pages/refusal.js';
import { errorCode } from '../../runtime/error-code.js';
import { withStoreRefusal } from '../../wiki/edit/store-refusals.js';
import { showSignInForm } from '../routes/accounts/sign-in-form.js';
import { show } from '../ui/layout.js';
import type { Visit } from './request-context.js';
import type { Route } from './route.js';

export const STATUS: Record<RefusalCode, number> = {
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

/** What a form shows, and its status, when it comes back with a refusal. */
export const outcomeOf = (visit: Visit, refusal: Refusal | undefined): { error?: string; status?: number } =>
  refusal ? { error: visit.explain(refusal), status: STATUS[refusal.code] } : {};

/** Whether a visitor who has not signed in is in a wiki that is private but for some named pages. */
export const isShutOut = ({ wiki, person }: Visit): boolean =>
  !person.signedIn && !wiki.rules.may(person, 'read', { kind: 'page', name: '\0' });

/** Anything that was thrown, as something to tell the person. What they cannot act on goes to the log. */
export function asRefusal({ wiki }: Visit, error: unknown): Refusal {
  const explained = withStoreRefusal(error, wiki.log);
  if (explained instanceof Refusal) return explained;
  wiki.log.error({ err: error }, 'A request failed');
  if (['ENOSPC', 'EDQUOT', 'EFBIG'].includes(errorCode(error) ?? '')) {
    return new Refusal('disk_full', 'The server’s disk is full, so nothing was saved. Try again when there is room.');
  }
  return new Refusal('internal', 'Something went wrong on the server. Its log has the details.');
}

async function showRefusal(visit: Visit, route: Route | undefined, refusal: Refusal): Promise<void> {
  const { ctx, urls, locale } = visit;
  // The form itself may be what this person cannot have.
  const retrying = visit.fields.size > 0 && route?.retry?.(visit, refusal);
  if (
    retrying &&
    (await retrying.then(
      () => true,
      () => false,
    ))
  )
    return;
  const wantsSignIn = refusal.code === 'unauthenticated';
  const maySignIn = ctx.method === 'GET' && (!ctx.get('Authorization') || visit.identity.hasProxysPassword);
  const mayBeHidden = refusal.code === 'not_found' && /^\/(wiki|files|commit|proposals)\//.test(route?.path ?? '');
  const next = urls.prefix + ctx.state.sheafPath + ctx.search;
  if (maySignIn && (wantsSignIn || (mayBeHidden && isShutOut(visit)))) {
    if (wantsSignIn || visit.isFromBrowser) return visit.redirect(urls.route('/login', { next }));
    // A script must not take the form for the page.
    return showSignInForm(visit, next, { status: STATUS.not_found });
  }
  const title = refusal.code === 'not_found' ? locale.t('Not found') : locale.t('That did not work');
  await show(visit, 'layout/error', {
    title,
    status: STATUS[refusal.code],
    message: visit.explain(refusal),
    wantsSignIn,
    parts: [],
  });
}

export async function answerError(visit: Visit, route: Route | undefined, error: unknown): Promise<void> {
  const { ctx } = visit;
  const refusal = asRefusal(visit, error);
  const speaks = route?.speaks ?? (String(ctx.state.sheafPath).startsWith('/api/') ? 'json' : 'page');
  if (refusal.code === 'throttled') ctx.set('Retry-After', String(60 * Number(refusal.values.minutes)));
  if (speaks === 'page') return showRefusal(visit, route, refusal);

  // A page's own script is not to be met with the browser's password box.
  if (refusal.code === 'unauthenticated' && !ctx.get('Sec-Fetch-Site'))
    ctx.set('WWW-Authenticate', 'Basic realm="Sheaf", charset="UTF-8"');
  ctx.status = STATUS[refusal.code];
  ctx.type = speaks === 'git' ? 'text' : speaks === 'lfs' ? LFS_TYPE : 'json';
  const message = ctx.get('Sec-Fetch-Site') ? visit.explain(refusal) : refusal.message;
  if (speaks === 'lfs') ctx.body = JSON.stringify({ message });
  else ctx.body = speaks === 'git' ? `${message}\n` : { error: { code: refusal.code, message } };
}
