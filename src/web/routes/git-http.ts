/** git's smart HTTP protocol at /wiki.git. */
import type { Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { Refusal } from '../../pages/refusal.js';
import { formatSize } from '../../pages/settings.js';
import type { PendingPush } from '../../store/transport/push-hooks.js';
import type { Service, ServiceRequest } from '../../store/transport/transport.js';
import { assertWritable } from '../../wiki/edit/write.js';
import { receivePush } from '../../wiki/git/receive-push.js';
import { toRefusal } from '../http/errors.js';
import type { RequestContext } from '../http/request-context.js';
import type { Route } from '../http/route.js';

/** Throws if the wiki is a folder of a larger repository, which is not served over git. */
export function assertWholeRepository({ wiki }: RequestContext): void {
  if (wiki.repository.folder)
    throw new Refusal(
      'forbidden',
      'This wiki is a folder of a larger repository, and cannot be cloned. Clone that one.',
    );
}

/** Throws unless the user may fetch or push, according to `service`. Also marks the response as uncacheable. */
export async function authorizeGit(request: RequestContext, service: Service): Promise<void> {
  assertWholeRepository(request);
  const { wiki, view, person, ctx } = request;
  if (!view.seesAll) await wiki.whenHistoryReady();
  if (service === 'receive-pack') {
    assertWritable(wiki);
    request.assertMayWrite();
  }
  const needsAccount = !view.seesAll || (service === 'receive-pack' && !wiki.options.open);
  if (needsAccount && !person.signedIn)
    throw new Refusal('unauthenticated', 'Sign in with your account’s name and its password or a token.');
  if (!view.seesAll)
    throw new Refusal(
      'forbidden',
      'A clone holds every page, deleted ones too, and there are pages that you may not read.',
    );
  ctx.set('Cache-Control', 'no-store');
}

function protocolOf({ ctx }: RequestContext): string {
  const protocol = ctx.get('Git-Protocol');
  return /^[\w=:.-]{1,200}$/.test(protocol) ? protocol : '';
}

function createExchange(request: RequestContext, service: Service): ServiceRequest {
  const { ctx } = request;
  // This also prevents CSRF, since an HTML form cannot send this content type.
  if (ctx.get('Content-Type') !== `application/x-git-${service}-request`)
    throw new Refusal('invalid', 'This address is for git.');
  let input: Readable = ctx.req;
  if (/gzip/.test(ctx.get('Content-Encoding'))) {
    const gunzip = createGunzip();
    input = ctx.req.once('error', (error) => gunzip.destroy(error)).pipe(gunzip);
  }
  return { protocol: protocolOf(request), input };
}

async function advertiseRefs(request: RequestContext): Promise<void> {
  const service = /^git-(upload-pack|receive-pack)$/.exec(request.queryParam('service') ?? '')?.[1] as
    | Service
    | undefined;
  if (!service) throw new Refusal('forbidden', 'Only git’s smart protocol is served. Use git 1.6.6 or later.');
  await authorizeGit(request, service);
  request.ctx.body = await request.site.transport.advertise(service, protocolOf(request));
  request.ctx.set('Content-Type', `application/x-git-${service}-advertisement`);
}

async function handleFetch(request: RequestContext): Promise<void> {
  await authorizeGit(request, 'upload-pack');
  request.ctx.body = request.site.transport.uploadPack(createExchange(request, 'upload-pack'));
  request.ctx.set('Content-Type', 'application/x-git-upload-pack-result');
}

async function handlePush(request: RequestContext): Promise<void> {
  const { ctx, site, urls, view, wiki } = request;
  await authorizeGit(request, 'receive-pack');
  const links = {
    page: ({ name }: { name: string }) => urls.absolute(urls.page(name)),
    proposal: (number: number) => urls.absolute(urls.route(`/proposals/${number}`)),
  };
  const handle = (pending: PendingPush): Promise<void> =>
    receivePush(view, pending, links).catch((error: unknown) => pending.sendMessage(toRefusal(request, error).message));
  const { push: bytes } = wiki.settings.limits;
  const limit = { bytes, message: `A push is limited to ${formatSize(bytes)}.` };
  // git's response is short. It is buffered, so that the client has finished sending before it arrives.
  ctx.body = await site.transport.receivePack(createExchange(request, 'receive-pack'), limit, handle);
  ctx.set('Content-Type', 'application/x-git-receive-pack-result');
}

export const gitRoutes: Route[] = [
  { method: 'GET', path: '/wiki.git/info/refs', responseFormat: 'git', handle: advertiseRefs },
  {
    method: 'POST',
    path: '/wiki.git/git-upload-pack',
    responseFormat: 'git',
    allowedOnMirror: true,
    readOnly: true,
    handle: handleFetch,
  },
  { method: 'POST', path: '/wiki.git/git-receive-pack', responseFormat: 'git', handle: handlePush },
];
