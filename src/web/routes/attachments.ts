/** The routes for listing, uploading and managing attachments. */
import { byName, type Lineage, latestOf, type WikiFile } from '../../indexes/index.js';
import { type Node, text } from '../../markup/tree.js';
import { requireFormat } from '../../pages/conversion.js';
import { lastSegment, parentOf } from '../../pages/names.js';
import { Refusal } from '../../pages/refusal.js';
import { mediaKindOf } from '../../render/links.js';
import { addressOfAttachment, attach, type WhenTaken } from '../../wiki/edit/attach.js';
import { remove } from '../../wiki/edit/remove.js';
import { RulesDiffer, rename } from '../../wiki/edit/rename.js';
import { revert } from '../../wiki/edit/revert.js';
import { authorshipOf, describeRevision } from '../../wiki/read/changes.js';
import { mayBeLarge, WIDTHS } from '../../wiki/read/pictures/thumbnails.js';
import { deletedLineage, findRevision } from '../../wiki/read/revisions.js';
import { readUploads } from '../http/body.js';
import { formErrorData } from '../http/errors.js';
import type { Visit } from '../http/request-context.js';
import type { Route } from '../http/route.js';
import { showTemplate } from '../ui/layout.js';
import { pageLayoutData } from './pages/layout-data.js';
import { requestedPageName } from './pages/requested-page.js';

export const noSuchFile = (path: string): Refusal =>
  new Refusal('not_found', 'There is no file at “{path}”.', { path });

/** Returns the history of the file in the URL, even a deleted one. Throws if the user can see none. */
export async function requireFileHistory({ view, wiki, params: { path = '' } }: Visit): Promise<Lineage> {
  await wiki.whenHistoryReady();
  const lineage = view.file(path) ? view.lineageAt(path) : deletedLineage(view, view.locate(path));
  if (!lineage) throw noSuchFile(path);
  return lineage;
}

function requireAttachment({ view, params: { path = '' } }: Visit): WikiFile {
  const file = view.file(path);
  if (file?.kind !== 'attachment') throw noSuchFile(path);
  return file;
}

/** Returns the markup, in `format`, that embeds an image or links to any other file. */
export function embedMarkup(name: string, url: string, format: string): string {
  const node: Node =
    mediaKindOf(name) === 'image' ? { type: 'image', url, alt: name } : { type: 'link', url, children: [text(name)] };
  return (
    requireFormat(format, 'write')
      .write?.({ type: 'root', children: [node] }, {})
      .text.trim() ?? ''
  );
}

function attachmentMarkup({ view }: Visit, pageName: string, file: WikiFile, syntax?: string): string {
  const { name: format } = requireFormat(syntax ?? view.resolver.pageNamed(pageName)?.format ?? 'markdown', 'write');
  return embedMarkup(lastSegment(file.name), addressOfAttachment(view, pageName, file, format), format);
}

/** Returns an image's URL, which asks for a thumbnail if it may be large. Returns `undefined` for other files. */
const imageUrl = ({ urls }: Visit, file: WikiFile, width: number): string | undefined =>
  mediaKindOf(file.path) === 'image'
    ? urls.file(file.path, { width: mayBeLarge(file) ? width : undefined })
    : undefined;

async function listAttachments(visit: Visit): Promise<void> {
  const { view, locale } = visit;
  const name = requestedPageName(visit);
  await visit.wiki.whenHistoryReady();
  const files = view
    .attachmentsOf(name)
    .sort(byName)
    .map((file) => {
      const last = view.lastRevision(file);
      return {
        file,
        change: last && authorshipOf(view, last.commit),
        markup: attachmentMarkup(visit, name, file),
        picture: imageUrl(visit, file, WIDTHS.list),
      };
    });
  const mayUpload = !view.refusalToChange({ kind: 'attachment', name: `${name}/file` }) && !visit.wiki.options.mirror;
  await showTemplate(visit, 'page/attachments', {
    ...pageLayoutData(visit, name, 'files'),
    title: locale.t('Files of {name}', { name }),
    files,
    mayUpload,
  });
}

async function upload(visit: Visit, name: string, whenTaken: WhenTaken, asName?: string): Promise<WikiFile[]> {
  const refusal = visit.view.refusalToChange({
    kind: 'attachment',
    name: `${name}/${asName ?? 'file'}`.replace(/^\//, ''),
  });
  if (refusal) throw refusal;
  const uploads = (await readUploads(visit)).map((file) => ({ ...file, name: asName ?? file.name }));
  return attach(visit.view, name, uploads, visit.field('replace') ? 'replace' : whenTaken, visit.field('summary'));
}

async function uploadFromForm(visit: Visit): Promise<void> {
  await upload(visit, requestedPageName(visit), 'refuse');
  visit.redirect(visit.urls.page(requestedPageName(visit), { action: 'files' }));
}

/** Commits the files immediately, unlike the editor, which stages them. */
async function uploadFromScript(visit: Visit): Promise<void> {
  const name = visit.asked('name') ?? requestedPageName(visit);
  const files = await upload(visit, name, 'number');
  visit.ctx.body = {
    files: files.map((file) => ({
      name: lastSegment(file.name),
      markup: attachmentMarkup(visit, name, file, visit.asked('format')),
    })),
  };
}

async function showFileInfo(visit: Visit, refusal?: Refusal): Promise<void> {
  const { view } = visit;
  const lineage = await requireFileHistory(visit);
  const { path } = latestOf(lineage);
  const location = view.locate(path);
  const file = view.file(path);
  const revisions = view
    .revisions(lineage)
    .slice(-200)
    .reverse()
    .map((one) => ({ ...authorshipOf(view, one.commit), ...describeRevision(view, one) }));
  await showTemplate(visit, 'page/file', {
    ...location,
    title: lastSegment(location.name),
    viewedPage: parentOf(location.name),
    path,
    file,
    revisions,
    picture: file && imageUrl(visit, file, WIDTHS.page),
    usedBy: file ? view.backlinks(file).sort(byName).slice(0, 200) : [],
    mayChange: location.kind === 'attachment' && !view.refusalToChange(location) && !visit.wiki.options.mirror,
    ...formErrorData(visit, refusal),
    postedName: visit.field('to'),
    rulesDiffer: refusal instanceof RulesDiffer,
  });
}

/** Builds a POST route that changes a file and redirects to its info page. `change` returns the file's new path. */
const fileActionRoute = (action: string, change: (visit: Visit) => Promise<string>, isUpload = false): Route => ({
  method: 'POST',
  path: '/files/*path',
  action,
  upload: isUpload,
  handle: async (visit) => visit.redirect(visit.urls.file(await change(visit), { action: 'info' })),
  redisplayForm: showFileInfo,
});

async function replaceFile(visit: Visit): Promise<string> {
  const { name, path } = requireAttachment(visit);
  await upload(visit, parentOf(name), 'replace', lastSegment(name));
  return path;
}

async function renameFile(visit: Visit): Promise<string> {
  const renaming = { to: visit.field('to'), acceptRules: visit.fields.has('acceptRules') };
  return (await rename(visit.view, requireAttachment(visit), renaming)).file.path;
}

async function deleteFile(visit: Visit): Promise<string> {
  const file = requireAttachment(visit);
  await remove(visit.view, file);
  return file.path;
}

const revertFile = async (visit: Visit): Promise<string> =>
  revert(visit.view, findRevision(visit.view, await requireFileHistory(visit), visit.field('version')));

export const attachmentRoutes: Route[] = [
  { method: 'GET', path: '/wiki/*name', action: 'files', handle: listAttachments },
  { method: 'POST', path: '/wiki/*name', action: 'files', upload: true, handle: uploadFromForm },
  { method: 'POST', path: '/wiki/*name', action: 'upload', speaks: 'json', handle: uploadFromScript },
  { method: 'GET', path: '/files/*path', action: 'info', handle: (visit) => showFileInfo(visit) },
  fileActionRoute('replace', replaceFile, true),
  fileActionRoute('rename', renameFile),
  fileActionRoute('delete', deleteFile),
  fileActionRoute('revert', revertFile),
];
