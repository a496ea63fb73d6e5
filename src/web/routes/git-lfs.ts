/** The batch API of Git LFS, with its basic transfer. */
import { z } from 'zod';
import { hasRole } from '../../access/person.js';
import { Refusal } from '../../pages/refusal.js';
import { formatSize } from '../../pages/settings.js';
import type { LfsPointer } from '../../store/filtering/lfs.js';
import { lfsAccessOf } from '../../wiki/git/lfs-access.js';
import { readJson } from '../http/body.js';
import { LFS_TYPE } from '../http/errors.js';
import type { Visit } from '../http/request-context.js';
import type { Route } from '../http/route.js';
import { sendContent } from './files.js';
import { admitGit, refuseForFolder } from './git-http.js';

const OBJECTS = '/wiki.git/info/lfs/objects';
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

const signInFirst = (): Refusal => new Refusal('unauthenticated', 'Sign in to go on.');
const noSuchObject = (oid: string): Refusal => new Refusal('not_found', 'There is no Git LFS object {oid}.', { oid });

const tooLarge = ({ wiki }: Visit): Refusal =>
  new Refusal('too_large', 'An attachment is limited to {limit}.', {
    limit: formatSize(wiki.settings.limits.attachment),
  });

/** An object is sent before the push that names its path. So whoever could push some change may send one. */
async function admitUpload(visit: Visit): Promise<void> {
  const { person, view } = visit;
  await admitGit(visit, 'receive-pack');
  if (hasRole(person, 'editor')) return;
  const places = [{ kind: 'page' as const, name: '\0' }, ...view.pages()];
  if (places.every((page) => view.refusalToChange(page, 'propose')))
    throw new Refusal('forbidden', 'You may not change any page.');
}

async function answerBatch(visit: Visit): Promise<void> {
  const { ctx, urls, view, wiki, person } = visit;
  refuseForFolder(visit);
  const { operation, objects } = await readJson(visit, batchRequest);
  if (operation === 'upload') await admitUpload(visit);
  const mayHave = await lfsAccessOf(view);
  // The client sends its credentials only when it is asked for them.
  if (!person.signedIn && !objects.every(({ oid }) => mayHave(oid))) throw signInFirst();

  const { lfs } = wiki.repository.blobs;
  const outcomeFor = (object: LfsPointer): object => {
    const actions = { [operation]: { href: urls.absolute(urls.route(`${OBJECTS}/${object.oid}`)) } };
    if (operation === 'download') {
      const isThere = mayHave(object.oid) && lfs.has(object);
      return isThere ? { actions } : { error: { code: 404, message: noSuchObject(object.oid).message } };
    }
    if (lfs.has(object)) return {};
    const fits = object.size <= wiki.settings.limits.attachment;
    return fits ? { actions } : { error: { code: 422, message: tooLarge(visit).message } };
  };
  ctx.set('Cache-Control', 'no-store');
  ctx.type = LFS_TYPE;
  ctx.body = JSON.stringify({
    transfer: 'basic',
    objects: objects.map((object) => ({ ...object, ...outcomeFor(object) })),
  });
}

function objectIdOf({ params: { id = '' } }: Visit): string {
  if (!OID.test(id)) throw noSuchObject(id);
  return id;
}

async function download(visit: Visit): Promise<void> {
  refuseForFolder(visit);
  const oid = objectIdOf(visit);
  const { lfs } = visit.wiki.repository.blobs;
  const mayHave = (await lfsAccessOf(visit.view))(oid);
  if (!mayHave && !visit.person.signedIn) throw signInFirst();
  const size = mayHave ? lfs.sizeOf(oid) : undefined;
  if (size === undefined) throw noSuchObject(oid);
  await sendContent(visit, {
    name: oid,
    tag: oid,
    size: async () => size,
    stream: (start, end) => lfs.stream(oid, start, end),
  });
}

async function upload(visit: Visit): Promise<void> {
  const { ctx, wiki } = visit;
  await admitUpload(visit);
  const limit = wiki.settings.limits.attachment;
  if (ctx.request.length > limit) throw tooLarge(visit);
  async function* withinLimit(): AsyncGenerator<Buffer> {
    let received = 0;
    for await (const chunk of ctx.req.iterator({ destroyOnReturn: false })) {
      received += chunk.length;
      if (received > limit) throw tooLarge(visit);
      yield chunk;
    }
  }
  if (!(await wiki.repository.blobs.lfs.write(objectIdOf(visit), withinLimit())))
    throw new Refusal('invalid', 'The content does not have the SHA-256 that it was sent under.');
  ctx.body = '';
}

export const lfsRoutes: Route[] = [
  { method: 'POST', path: `${OBJECTS}/batch`, speaks: 'lfs', local: true, readOnly: true, handle: answerBatch },
  { method: 'GET', path: `${OBJECTS}/:id`, speaks: 'lfs', handle: download },
  { method: 'PUT', path: `${OBJECTS}/:id`, speaks: 'lfs', handle: upload },
];
