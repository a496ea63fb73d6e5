/** Health checks for load balancers and container runtimes, which send no credentials and often their own `Host`. */
import type { Context } from 'koa';
import type { Wiki } from '../../wiki/wiki.js';

export const isHealthCheck = ({ method }: Context, path: string): boolean =>
  (path === '/healthz' || path === '/readyz') && (method === 'GET' || method === 'HEAD');

/** `/healthz` reports that the process responds. `/readyz` also requires complete history, link and search indexes. */
export function sendHealthStatus(ctx: Context, path: string, wikis: Wiki[]): void {
  const isOk =
    path === '/healthz' || wikis.every(({ indexStatus, signal }) => indexStatus.hasBeenReady && !signal.aborted);
  ctx.set('Cache-Control', 'no-store');
  ctx.status = isOk ? 200 : 503;
  ctx.body = { status: isOk ? 'ok' : 'not ready' };
}
