/** Staged uploads, which are committed when their page is saved: adding, serving and discarding them. */
import { Refusal } from '../../../pages/refusal.js';
import type { UnsavedFile } from '../../../render/render-context.js';
import { linkTargetsOf, stageUploads } from '../../../wiki/edit/uploads/pending.js';
import { pageLocation } from '../../../wiki/read/view.js';
import { requireProposal } from '../../../wiki/review/proposals.js';
import { readForm, readUploads } from '../../http/body.js';
import type { RequestContext } from '../../http/request-context.js';
import type { Route } from '../../http/route.js';
import { embedMarkup, requireLinkFormat } from '../attachments.js';
import { sendContent } from '../files.js';
import { requestedPageName } from './requested-page.js';

const MAX_IDS = 500;

/** Returns the ids in the form field `uploads`. */
export const postedUploadIds = (request: RequestContext): string[] =>
  request.field('uploads').split(' ').filter(Boolean).slice(0, MAX_IDS);

/** Returns staged uploads in the form that lets a preview render them as attachments. */
export const unsavedUploads = async (
  { wiki, person, urls }: RequestContext,
  ids: string[] = [],
): Promise<UnsavedFile[]> =>
  (await wiki.uploads.findAll(person, ids)).map((upload) => ({
    name: upload.name,
    spellings: linkTargetsOf(upload),
    address: urls.route(`/uploads/${upload.id}`),
  }));

async function stage(request: RequestContext): Promise<void> {
  const { ctx, view, site, person } = request;
  const page = request.queryParam('name') ?? requestedPageName(request);
  const refusal = view.refusalToChange(pageLocation(page), 'propose');
  if (refusal) throw refusal;
  if (!person.role) await site.anonymousUploadThrottle.attempt(request.clientAddress);
  const format = requireLinkFormat(request.queryParam('format') ?? 'markdown');
  const files = await readUploads(request);
  const proposed = request.field('proposal') ? requireProposal(view, request.field('proposal')).paths : [];
  const staged = await stageUploads(view, {
    page,
    format,
    files,
    existingIds: postedUploadIds(request),
    proposalPaths: proposed,
  });
  ctx.body = {
    files: staged.map(({ id, name, address }) => ({ id, name, markup: embedMarkup(name, address, format) })),
  };
}

async function discard(request: RequestContext): Promise<void> {
  request.fields = await readForm(request);
  await request.wiki.uploads.remove(request.person, postedUploadIds(request));
  request.ctx.body = {};
}

async function sendUpload(request: RequestContext): Promise<void> {
  const [upload] = await request.wiki.uploads.findAll(request.person, [request.params.id ?? '']);
  if (!upload) throw new Refusal('not_found', 'There is nothing at this address.');
  const { name, id, size, read } = upload;
  await sendContent(request, { name, etag: id, size: async () => size, read });
}

export const uploadRoutes: Route[] = [
  { method: 'POST', path: '/wiki/*name', action: 'stage', responseFormat: 'json', handle: stage },
  { method: 'POST', path: '/wiki/*name', action: 'unstage', responseFormat: 'json', handle: discard },
  { method: 'GET', path: '/uploads/:id', handle: sendUpload },
];
