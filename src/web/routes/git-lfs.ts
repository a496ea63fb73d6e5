/** The batch API of Git LFS, with its basic transfer. */
import { z } from 'zod';
import { hasRole } from '../../access/person.js';
import { Refusal } from '../../pages/refusal.js';
import { formatSize } from '../../pages/settings.js';
import type { LfsPointer } from '../../store/filtering/lfs.js';
import { lfsAccessOf } from '../../wiki/git/lfs-access.js';
import { readJson } from '../http/body.js';
import { LFS_TYPE } from '../http/errors.js';
import type { RequestContext } from '../http/request-context.js';
import type { Route } from '../http/route.js';
import { sendContent } from './files.js';
import { assertWholeRepository, authorizeGit } from './git-http.js';

const OBJECTS_PATH = '/wiki.git/info/lfs/objects';
const OID = /^[\da-f]{64}$/;
const MAX_BATCH_OBJECTS = 1000;

const batchRequest = z.object({
  operation: z.enum(['download', 'upload']),
  transfers: z
    .array(z.string())
    .refine((names) => names.includes('basic'), 'Only “basic” is offered')
    .nullish(),
  hash_algo: z.literal('sha256').optional(),
  objects: z.array(z.object({ oid: z.string().regex(OID), size: z.int().min(0) })).max(MAX_BATCH_OBJECTS),
});

const signInRequired = (): Refusal => new Refusal('unauthenticated', 'Sign in to go on.');
const noSuchObject = (oid: string): Refusal => new Refusal('not_found', 'There is no Git LFS object {oid}.', { oid });

const tooLarge = ({ wiki }: RequestContext): Refusal =>
  new Refusal('too_large', 'An attachment is limited to {limit}.', {
    limit: formatSize(wiki.settings.limits.attachment),
  });

/** An object is uploaded before the push that names its path, so anyone who could push some change may upload. */
async function authorizeUpload(request: RequestContext): Promise<void> {
  const { person, view } = request;
  await authorizeGit(request, 'receive-pack');
  if (hasRole(person, 'editor')) return;
  const pages = [{ kind: 'page' as const, name: '\0' }, ...view.pages()];
  if (pages.every((page) => view.refusalToChange(page, 'propose')))
    throw new Refusal('forbidden', 'You may not change any page.');
}

async function handleBatch(request: RequestContext): Promise<void> {
  const { ctx, urls, view, wiki, person } = request;
  assertWholeRepository(request);
  const { operation, objects } = await readJson(request, batchRequest);
  if (operation === 'upload') await authorizeUpload(request);
  const mayRead = await lfsAccessOf(view);
  // The client sends its credentials only after a 401.
  if (!person.signedIn && !objects.every(({ oid }) => mayRead(oid))) throw signInRequired();

  const { lfs } = wiki.repository.blobs;
  const resultFor = (object: LfsPointer): object => {
    const actions = { [operation]: { href: urls.absolute(urls.route(`${OBJECTS_PATH}/${object.oid}`)) } };
    if (operation === 'download') {
      const isAvailable = mayRead(object.oid) && lfs.has(object);
      return isAvailable ? { actions } : { error: { code: 404, message: noSuchObject(object.oid).message } };
    }
    if (lfs.has(object)) return {};
    const fits = object.size <= wiki.settings.limits.attachment;
    return fits ? { actions } : { error: { code: 422, message: tooLarge(request).message } };
  };
  ctx.set('Cache-Control', 'no-store');
  ctx.type = LFS_TYPE;
  ctx.body = JSON.stringify({
    transfer: 'basic',
    objects: objects.map((object) => ({ ...object, ...resultFor(object) })),
  });
}

function requireObjectId({ params: { id = '' } }: RequestContext): string {
  if (!OID.test(id)) throw noSuchObject(id);
  return id;
}

async function download(request: RequestContext): Promise<void> {
  assertWholeRepository(request);
  const oid = requireObjectId(request);
  const { lfs } = request.wiki.repository.blobs;
  const mayRead = (await lfsAccessOf(request.view))(oid);
  if (!mayRead && !request.person.signedIn) throw signInRequired();
  const size = mayRead ? lfs.sizeOf(oid) : undefined;
  if (size === undefined) throw noSuchObject(oid);
  await sendContent(request, {
    name: oid,
    etag: oid,
    size: async () => size,
    stream: (start, end) => lfs.stream(oid, start, end),
  });
}

async function upload(request: RequestContext): Promise<void> {
  const { ctx, wiki } = request;
  await authorizeUpload(request);
  const limit = wiki.settings.limits.attachment;
  if (ctx.request.length > limit) throw tooLarge(request);
  async function* withinLimit(): AsyncGenerator<Buffer> {
    let received = 0;
    for await (const chunk of ctx.req.iterator({ destroyOnReturn: false })) {
      received += chunk.length;
      if (received > limit) throw tooLarge(request);
      yield chunk;
    }
  }
  if (!(await wiki.repository.blobs.lfs.write(requireObjectId(request), withinLimit())))
    throw new Refusal('invalid', 'The content does not have the SHA-256 that it was sent under.');
  ctx.body = '';
}

export const lfsRoutes: Route[] = [
  {
    method: 'POST',
    path: `${OBJECTS_PATH}/batch`,
    responseFormat: 'lfs',
    allowedOnMirror: true,
    readOnly: true,
    handle: handleBatch,
  },
  { method: 'GET', path: `${OBJECTS_PATH}/:id`, responseFormat: 'lfs', handle: download },
  { method: 'PUT', path: `${OBJECTS_PATH}/:id`, responseFormat: 'lfs', handle: upload },
];
