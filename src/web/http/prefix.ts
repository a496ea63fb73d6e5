/**
 * A reverse proxy may pass the base URL's path on or strip it. Under the prefix `/wiki`, the path `/wiki/search` is
 * then either the search or the page of that name. `X-Forwarded-Prefix` settles it; without that, earlier requests do.
 */

import type { Context } from 'koa';
import { ANONYMOUS } from '../../access/person.js';
import { percentDecode } from '../../markup/urls.js';
import { View } from '../../wiki/read/view.js';
import { isProbe } from '../routes/health.js';
import type { Site } from '../site.js';
import type { Router } from './router.js';

export class PrefixResolver {
  /** Once a path has come with the prefix, one without it is from a client that went past the proxy. */
  private proxy: 'strips' | 'passes' | undefined;

  constructor(
    private readonly site: Site,
    private readonly router: Router,
    private readonly mayLackPrefix: boolean,
  ) {}

  /** The path within the wiki, or nothing for a request that is not the wiki's. */
  pathWithin(ctx: Context): string | undefined {
    const { prefix } = this.site;
    const { path } = ctx;
    if (prefix === '') return path;
    const inner = path === prefix || path.startsWith(`${prefix}/`) ? path.slice(prefix.length) || '/' : undefined;
    if (!this.mayLackPrefix) return inner;
    if (inner === undefined || !(this.knows(inner) || isProbe(ctx, inner))) {
      if (path.startsWith('/assets/') || this.namesPublicPage(path)) this.proxy ??= 'strips';
      return path;
    }
    if (!this.knows(path) || inner === '/') return inner;
    const stated = ctx.get('X-Forwarded-Prefix');
    if (stated) return stated.replace(/\/$/, '') === prefix ? path : inner;
    const isPage = this.namesPublicPage(path);
    if (!isPage && /^\/(wiki|assets)\//.test(inner)) this.proxy = 'passes';
    return this.proxy === 'strips' || (!this.proxy && isPage) ? path : inner;
  }

  private knows(path: string): boolean {
    return this.router.methodsAt(path).length > 0;
  }

  /** Who asks is not known yet, and a private page must make no difference. */
  private namesPublicPage(path: string): boolean {
    const name = path.startsWith('/wiki/') ? percentDecode(path.slice('/wiki/'.length)) : '';
    return new View(this.site.wiki, ANONYMOUS).resolver.pageNamed(name) !== undefined;
  }
}
