/**
 * A reverse proxy may forward the base URL's path or strip it. Under the prefix `/wiki`, the path `/wiki/search` is
 * therefore ambiguous: the search route, or the page named "search". `X-Forwarded-Prefix` decides; without that header,
 * the proxy's behaviour is inferred from earlier requests.
 */

import type { Context } from 'koa';
import { ANONYMOUS } from '../../access/person.js';
import { percentDecode } from '../../markup/urls.js';
import { View } from '../../wiki/read/view.js';
import { isHealthCheck } from '../routes/health.js';
import type { Site } from '../site.js';
import type { Router } from './router.js';

export class PrefixResolver {
  /** `passes` is final: after that, a path without the prefix comes from a client that bypassed the proxy. */
  private proxyMode: 'strips' | 'passes' | undefined;

  constructor(
    private readonly site: Site,
    private readonly router: Router,
    private readonly mayLackPrefix: boolean,
  ) {}

  /** Returns the path without the prefix, or `undefined` if the request is not for this wiki. */
  resolvePath(ctx: Context): string | undefined {
    const { prefix } = this.site;
    const { path } = ctx;
    if (prefix === '') return path;
    const stripped = path === prefix || path.startsWith(`${prefix}/`) ? path.slice(prefix.length) || '/' : undefined;
    if (!this.mayLackPrefix) return stripped;
    if (stripped === undefined || !(this.isRoutable(stripped) || isHealthCheck(ctx, stripped))) {
      if (path.startsWith('/assets/') || this.isPublicPagePath(path)) this.proxyMode ??= 'strips';
      return path;
    }
    if (!this.isRoutable(path) || stripped === '/') return stripped;
    const forwardedPrefix = ctx.get('X-Forwarded-Prefix');
    if (forwardedPrefix) return forwardedPrefix.replace(/\/$/, '') === prefix ? path : stripped;
    const isPage = this.isPublicPagePath(path);
    if (!isPage && /^\/(wiki|assets)\//.test(stripped)) this.proxyMode = 'passes';
    return this.proxyMode === 'strips' || (!this.proxyMode && isPage) ? path : stripped;
  }

  private isRoutable(path: string): boolean {
    return this.router.allowedMethods(path).length > 0;
  }

  /** The request is not authenticated yet, so a private page's existence must not affect the result. */
  private isPublicPagePath(path: string): boolean {
    const name = path.startsWith('/wiki/') ? percentDecode(path.slice('/wiki/'.length)) : '';
    return new View(this.site.wiki, ANONYMOUS).resolver.pageNamed(name) !== undefined;
  }
}
