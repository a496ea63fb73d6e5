/** The files that wait for their page: dropping them into the editor, showing them there, and discarding them. */
import { requireFormat } from '../../../pages/conversion.js';
import { Refusal } from '../../../pages/refusal.js';
import type { UnsavedFile } from '../../../render/render-context.js';
import { spellingsOf, stageUploads } from '../../../wiki/edit/uploads/pending.js';
import { pageCalled } from '../../../wiki/read/view.js';
import { findProposal } from '../../../wiki/review/proposals.js';
import { readForm, readUploads } from '../../http/body.js';
import type { Visit } from '../../http/request-context.js';
import type { Route } from '../../http/route.js';
import { markupFor } from '../attachments.js';
import { sendContent } from '../files.js';
import { subjectOf } from './frame.js';

const MAX_IDS = 500;

/** The ids in a form's field `uploads`. */
export const postedUploads = (visit: Visit): string[] =>
  visit.field('uploads').split(' ').filter(Boolean).slice(0, MAX_IDS);

/** What a preview shows in place of the attachments that uploads will become. */
export const unsavedUploads = async ({ wiki, person, urls }: Visit, ids: string[] = []): Promise<UnsavedFile[]> =>
  (await wiki.uploads.findAll(person, ids)).map((upload) => ({
    name: upload.name,
    spellings: spellingsOf(upload),
    address: urls.route(`/uploads/${upload.id}`),
  }));

async function stage(visit: Visit): Promise<void> {
  const { ctx, view, site, person } = visit;
  const page = visit.asked('name') ?? subjectOf(visit);
  const refusal = view.refusalToChange(pageCalled(page), 'propose');
  if (refusal) throw refusal;
  if (!person.role) await site.anonymousUploadThrottle.attempt(visit.address);
  const { name: format } = requireFormat(visit.asked('format') ?? 'markdown', 'write');
  const files = await readUploads(visit);
  const proposed = visit.field('proposal') ? findProposal(view, visit.field('proposal')).paths : [];
  const staged = await stageUploads(view, { page, format, files, earlier: postedUploads(visit), proposed });
  ctx.body = { files: staged.map(({ id, name, address }) => ({ id, name, markup: markupFor(name, address, format) })) };
}

async function discard(visit: Visit): Promise<void> {
  visit.fields = await readForm(visit);
  await visit.wiki.uploads.remove(visit.person, postedUploads(visit));
  visit.ctx.body = {};
}

async function sendUpload(visit: Visit): Promise<void> {
  const [upload] = await visit.wiki.uploads.findAll(visit.person, [visit.params.id ?? '']);
  if (!upload) throw new Refusal('not_found', 'There is nothing at this address.');
  const { name, id, size, read } = upload;
  await sendContent(visit, { name, tag: id, size: async () => size, read });
}

export const uploadRoutes: Route[] = [
  { method: 'POST', path: '/wiki/*name', action: 'stage', speaks: 'json', handle: stage },
  { method: 'POST', path: '/wiki/*name', action: 'unstage', speaks: 'json', handle: discard },
  { method: 'GET', path: '/uploads/:id', handle: sendUpload },
];
