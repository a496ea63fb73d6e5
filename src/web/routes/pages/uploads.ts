/** Staged uploads, which are committed when their page is saved: adding, serving and discarding them. */
import { requireFormat } from '../../../pages/conversion.js';
import { Refusal } from '../../../pages/refusal.js';
import type { UnsavedFile } from '../../../render/render-context.js';
import { spellingsOf, stageUploads } from '../../../wiki/edit/uploads/pending.js';
import { pageCalled } from '../../../wiki/read/view.js';
import { findProposal } from '../../../wiki/review/proposals.js';
import { readForm, readUploads } from '../../http/body.js';
import type { Visit } from '../../http/request-context.js';
import type { Route } from '../../http/route.js';
import { embedMarkup } from '../attachments.js';
import { sendContent } from '../files.js';
import { requestedPageName } from './requested-page.js';

const MAX_IDS = 500;

/** Returns the ids in the form field `uploads`. */
export const postedUploadIds = (visit: Visit): string[] =>
  visit.field('uploads').split(' ').filter(Boolean).slice(0, MAX_IDS);

/** Returns staged uploads in the form that lets a preview render them as attachments. */
export const unsavedUploads = async ({ wiki, person, urls }: Visit, ids: string[] = []): Promise<UnsavedFile[]> =>
  (await wiki.uploads.findAll(person, ids)).map((upload) => ({
    name: upload.name,
    spellings: spellingsOf(upload),
    address: urls.route(`/uploads/${upload.id}`),
  }));

async function stage(visit: Visit): Promise<void> {
  const { ctx, view, site, person } = visit;
  const page = visit.asked('name') ?? requestedPageName(visit);
  const refusal = view.refusalToChange(pageCalled(page), 'propose');
  if (refusal) throw refusal;
  if (!person.role) await site.anonymousUploadThrottle.attempt(visit.clientAddress);
  const { name: format } = requireFormat(visit.asked('format') ?? 'markdown', 'write');
  const files = await readUploads(visit);
  const proposed = visit.field('proposal') ? findProposal(view, visit.field('proposal')).paths : [];
  const staged = await stageUploads(view, { page, format, files, earlier: postedUploadIds(visit), proposed });
  ctx.body = {
    files: staged.map(({ id, name, address }) => ({ id, name, markup: embedMarkup(name, address, format) })),
  };
}

async function discard(visit: Visit): Promise<void> {
  visit.fields = await readForm(visit);
  await visit.wiki.uploads.remove(visit.person, postedUploadIds(visit));
  visit.ctx.body = {};
}

async function sendUpload(visit: Visit): Promise<void> {
  const [upload] = await visit.wiki.uploads.findAll(visit.person, [visit.params.id ?? '']);
  if (!upload) throw new Refusal('not_found', 'There is nothing at this address.');
  const { name, id, size, read } = upload;
  await sendContent(visit, { name, etag: id, size: async () => size, read });
}

export const uploadRoutes: Route[] = [
  { method: 'POST', path: '/wiki/*name', action: 'stage', speaks: 'json', handle: stage },
  { method: 'POST', path: '/wiki/*name', action: 'unstage', speaks: 'json', handle: discard },
  { method: 'GET', path: '/uploads/:id', handle: sendUpload },
];
