/** What keeps other sites, and other people's text, from acting as the reader. */
import { isIP } from 'node:net';
import type { Context } from 'koa';
import { sameSecret } from '../../access/secrets.js';
import { Refusal } from '../../pages/refusal.js';
import type { Visit } from './request-context.js';

const POLICY = [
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

/** KaTeX, Mermaid and CodeMirror write styles into the page. Script stays forbidden, and authors' HTML has no styles. */
export const policyFor = (inlineStyles: boolean): string => (inlineStyles ? `${POLICY} 'unsafe-inline'` : POLICY);

/** A file that is opened by its address gets an origin of its own and can run nothing. */
export const FILE_POLICY = "sandbox; default-src 'none'; img-src data:; media-src 'self'; style-src 'unsafe-inline'";

export function setProtectiveHeaders(ctx: Context): void {
  ctx.res
    .setHeader('Content-Security-Policy', POLICY)
    .setHeader('X-Content-Type-Options', 'nosniff')
    .setHeader('Referrer-Policy', 'same-origin');
}

export function refuseForeignHost({ hostname }: Context): void {
  if (/(^|\.)localhost$|^\[/.test(hostname) || isIP(hostname)) return;
  throw new Refusal(
    'forbidden',
    'This open wiki answers only as localhost. To reach it by another name, start it with --base-url.',
  );
}

/** Browsers say where a request comes from, and a page cannot make them lie. */
export function refuseCrossSite({ ctx, urls }: Visit): void {
  const [site, origin] = [ctx.get('Sec-Fetch-Site'), ctx.get('Origin')];
  const isOwnOrigin = origin === '' || origin === urls.origin || origin.replace(/^https?:\/\//, '') === ctx.host;
  if (site ? site === 'same-origin' || site === 'none' : isOwnOrigin) return;
  throw new Refusal('forbidden', 'This request came from another site, so it was refused.');
}

export function refuseWithoutToken(visit: Visit): void {
  const given = visit.field('csrf') || visit.ctx.get('X-CSRF-Token') || visit.asked('csrf') || '';
  if (visit.csrfToken && !sameSecret(given, visit.csrfToken))
    throw new Refusal('forbidden', 'This form has expired. Send it again.');
}
