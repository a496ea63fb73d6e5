/** For load balancers and container runtimes. They send no credentials, and often a host name of their own. */
import type { Context } from 'koa';
import type { Wiki } from '../../wiki/wiki.js';

export const isProbe = ({ method }: Context, path: string): boolean =>
  (path === '/healthz' || path === '/readyz') && (method === 'GET' || method === 'HEAD');

/** `/healthz` says that the process answers. `/readyz` says that history, links and search are complete too. */
export function answerProbe(ctx: Context, path: string, wikis: Wiki[]): void {
  const isOk =
    path === '/healthz' || wikis.every(({ indexStatus, signal }) => indexStatus.hasBeenReady && !signal.aborted);
  ctx.set('Cache-Control', 'no-store');
  ctx.status = isOk ? 200 : 503;
  ctx.body = { status: isOk ? 'ok' : 'not ready' };
}
