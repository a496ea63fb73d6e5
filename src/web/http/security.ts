/** Defences against XSS, CSRF and DNS rebinding. */
import { isIP } from 'node:net';
import type { Context } from 'koa';
import { isSameSecret } from '../../access/secrets.js';
import { Refusal } from '../../pages/refusal.js';
import type { RequestContext } from './request-context.js';

const BASE_CSP = [
  "default-src 'none'",
  "script-src 'self'",
  "connect-src 'self'",
  "font-src 'self'",
  "media-src 'self'",
  "img-src 'self' data: https: http:",
  "form-action 'self'",
  "frame-ancestors 'self'",
  "base-uri 'none'",
  "style-src 'self'",
].join('; ');

/**
 * Returns the content security policy for an HTML page. KaTeX, Mermaid and CodeMirror need inline styles. Inline script
 * stays forbidden, and authors' HTML has no styles.
 */
export const pageCsp = (allowInlineStyles: boolean, frameSources: string[] = []): string =>
  (allowInlineStyles ? `${BASE_CSP} 'unsafe-inline'` : BASE_CSP) +
  (frameSources.length > 0 ? `; frame-src ${frameSources.join(' ')}` : '');

/** The policy for served files: one that is opened directly gets a unique origin and cannot run script. */
export const FILE_CSP = "sandbox; default-src 'none'; img-src data:; media-src 'self'; style-src 'unsafe-inline'";

export function setSecurityHeaders(ctx: Context): void {
  ctx.res
    .setHeader('Content-Security-Policy', BASE_CSP)
    .setHeader('X-Content-Type-Options', 'nosniff')
    .setHeader('Referrer-Policy', 'same-origin');
}

/** Throws unless the request's host is `localhost` or an IP address, which prevents DNS rebinding. */
export function assertLocalHost({ hostname }: Context): void {
  if (/(^|\.)localhost$|^\[/.test(hostname) || isIP(hostname)) return;
  throw new Refusal(
    'forbidden',
    'This open wiki answers only as localhost. To reach it by another name, start it with --base-url.',
  );
}

/** Throws for a cross-site request, judged by `Sec-Fetch-Site` or `Origin`, which a web page cannot forge. */
export function assertSameOrigin({ ctx, urls }: RequestContext): void {
  const [site, origin] = [ctx.get('Sec-Fetch-Site'), ctx.get('Origin')];
  const isOwnOrigin = origin === '' || origin === urls.origin || origin.replace(/^https?:\/\//, '') === ctx.host;
  if (site ? site === 'same-origin' || site === 'none' : isOwnOrigin) return;
  throw new Refusal('forbidden', 'This request came from another site, so it was refused.');
}

/** Throws if the request needs a CSRF token and lacks the right one in its form, header or query. */
export function assertCsrfToken(request: RequestContext): void {
  const given = request.field('csrf') || request.ctx.get('X-CSRF-Token') || request.queryParam('csrf') || '';
  if (request.csrfToken && !isSameSecret(given, request.csrfToken))
    throw new Refusal('forbidden', 'This form has expired. Send it again.');
}
