import { constants } from 'node:zlib';
import Koa, { type Context, type Middleware } from 'koa';
import compress from 'koa-compress';
import { Refusal } from '../pages/refusal.js';
import { errorCode } from '../runtime/error-code.js';
import { runYielding } from '../runtime/pacing.js';
import { assertWritable } from '../wiki/edit/write.js';
import type { Wiki } from '../wiki/wiki.js';
import { readForm } from './http/body.js';
import { sendError } from './http/errors.js';
import { identify } from './http/identity.js';
import { etagOf, requireRevalidation } from './http/page-cache.js';
import { PrefixResolver } from './http/prefix.js';
import { RequestContext } from './http/request-context.js';
import type { Route } from './http/route.js';
import { Router } from './http/router.js';
import { assertCsrfToken, assertLocalHost, assertSameOrigin, setSecurityHeaders } from './http/security.js';
import { isHealthCheck, sendHealthStatus } from './routes/health.js';
import { ROUTES } from './routes/index.js';
import { Site, type SiteOptions } from './site.js';
import { Assets } from './ui/assets.js';
import { renderTemplate } from './ui/templates.js';

const router = new Router(ROUTES);
const compression = compress({ threshold: 1024, br: { params: { [constants.BROTLI_PARAM_QUALITY]: 4 } }, zstd: false });

/** Runs before any handler but a GET's: reads the form, and throws on a failed CSRF or read-only check. */
async function prepareWriteRequest(request: RequestContext, route: Route): Promise<void> {
  assertSameOrigin(request);
  if ((route.responseFormat ?? 'page') === 'page' && !route.upload) request.fields = await readForm(request);
  assertCsrfToken(request);
  if (!route.readOnly) request.assertMayWrite();
  if (!route.allowedOnMirror) assertWritable(request.wiki);
}

/** Returns a 404 refusal, or a 405 with `Allow` set if the path exists for other methods. */
function noRouteRefusal(ctx: Context, path: string): Refusal {
  const allowed = router.allowedMethods(path);
  if (allowed.length === 0 || allowed.includes(ctx.method))
    return new Refusal('not_found', 'There is nothing at this address.');
  ctx.set('Allow', allowed.join(', '));
  return new Refusal('method_not_allowed', 'This address does not answer {method}.', { method: ctx.method });
}

async function dispatch(site: Site, ctx: Context, path: string): Promise<RequestContext> {
  let request: RequestContext | undefined;
  const action = ctx.querystring ? new URLSearchParams(ctx.querystring).get('action') : null;
  const { route, params } = router.find(ctx.method, path, action) ?? {};
  try {
    if (site.options.localOnly) assertLocalHost(ctx);
    await site.wiki.state.refresh();
    request = new RequestContext(ctx, site, await identify(ctx, site, (route?.responseFormat ?? 'page') === 'page'));
    if (!route || !params) throw noRouteRefusal(ctx, path);
    request.params = params;
    if (route.method !== 'GET') await prepareWriteRequest(request, route);
    await route.handle(request);
  } catch (error) {
    request ??= new RequestContext(ctx, site, {});
    await sendError(request, route, error);
  }
  return request;
}

/**
 * Completes a response that has no ETag yet: adds one, then sends a 304 if the client's copy is fresh, or else
 * compresses the body.
 */
async function finalizeResponse(ctx: Context): Promise<void> {
  if (!ctx.res.hasHeader('Cache-Control')) requireRevalidation(ctx);
  if (ctx.res.hasHeader('ETag')) return;
  if (ctx.body?.constructor === Object) ctx.body = JSON.stringify(ctx.body);
  const { body } = ctx;
  if (typeof body !== 'string') return;
  await runYielding(body.length, () => {
    if (ctx.status === 200 && (ctx.method === 'GET' || ctx.method === 'HEAD')) ctx.etag = etagOf(body);
  });
  if (ctx.status === 200 && ctx.fresh) ctx.status = 304;
  else await compression(ctx, async () => {});
}

function createMiddleware(wiki: Wiki, options: SiteOptions, mayLackPrefix: boolean): Middleware {
  const site = new Site(wiki, options);
  const prefixes = new PrefixResolver(site, router, mayLackPrefix);
  return async (ctx, next) => {
    const path = prefixes.resolvePath(ctx);
    if (path === undefined) return next();
    if (isHealthCheck(ctx, path)) return sendHealthStatus(ctx, path, [wiki]);
    const started = performance.now();
    ctx.state.sheafPath = path;
    setSecurityHeaders(ctx);
    const { clientAddress, identity } = await dispatch(site, ctx, path);
    await finalizeResponse(ctx);
    // The query is not logged, since it may hold an invitation's secret.
    const ms = Math.round(performance.now() - started);
    wiki.log.info({
      method: ctx.method,
      path: ctx.path,
      status: ctx.status,
      ms,
      address: clientAddress,
      account: identity.account?.name,
    });
  };
}

/** Serves a wiki inside another Koa app, under the path of `baseUrl`. Mount it before any body parser. */
export const wikiMiddleware = (wiki: Wiki, options: SiteOptions = {}): Middleware =>
  createMiddleware(wiki, options, false);

function createKoaApp(log: Wiki['log']): Koa {
  return new Koa().on('error', (err: unknown) => {
    const isHangUp = ['ECONNRESET', 'EPIPE', 'ERR_STREAM_PREMATURE_CLOSE', 'HPE_INVALID_EOF_STATE'].includes(
      errorCode(err) ?? '',
    );
    if (!isHangUp) log.error({ err }, 'An answer failed');
  });
}

/** A Koa app that serves one wiki. A reverse proxy may pass the base URL's path on or strip it. */
export const createApp = (wiki: Wiki, options: SiteOptions = {}): Koa =>
  createKoaApp(wiki.log).use(createMiddleware(wiki, options, true));

/** A Koa app that serves several wikis, each under its name, with an index of them at `prefix`. */
export function createFarm(
  wikis: { name: string; wiki: Wiki; options: SiteOptions }[],
  prefix: string,
  log: Wiki['log'],
): Koa {
  const app = createKoaApp(log).use((ctx, next) => {
    if (!`${ctx.path}/`.startsWith(`${prefix}/`)) ctx.url = prefix + ctx.url;
    const path = ctx.path.slice(prefix.length);
    const isWikiName = wikis.some(({ name }) => path === `/${name}`);
    return isHealthCheck(ctx, path) && !isWikiName
      ? sendHealthStatus(
          ctx,
          path,
          wikis.map(({ wiki }) => wiki),
        )
      : next();
  });
  for (const { wiki, options } of wikis) app.use(wikiMiddleware(wiki, options));
  return app.use((ctx) => {
    const entries = wikis.map(({ name, wiki }) => ({
      title: wiki.settings.title ?? name,
      url: `${prefix}/${encodeURIComponent(name)}/`,
    }));
    setSecurityHeaders(ctx);
    ctx.status = ctx.path.replace(/\/$/, '') === prefix ? 200 : 404;
    ctx.body = renderTemplate('site/farm', {
      entries,
      styles: entries[0]?.url + new Assets().pathOf('site.css').slice(1),
    });
  });
}
