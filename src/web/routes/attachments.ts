/** The routes for listing, uploading and managing attachments. */

import { asAttachment } from '../../access/rules.js';
import { byName, type FileHistory, latestOf, type WikiFile } from '../../indexes/index.js';
import { type Node, text } from '../../markup/tree.js';
import { requireFormat } from '../../pages/conversion.js';
import { editingFormatOf, formatLink, hasLinkMarkup } from '../../pages/link-markup.js';
import { lastSegment, parentOf } from '../../pages/names.js';
import { Refusal } from '../../pages/refusal.js';
import { mediaKindOf } from '../../render/links.js';
import { addressOfAttachment, attach, type NameConflictPolicy, uploadsUsedBy } from '../../wiki/edit/attach.js';
import { remove } from '../../wiki/edit/remove.js';
import { RulesDiffer, rename } from '../../wiki/edit/rename.js';
import { revert } from '../../wiki/edit/revert.js';
import { authorshipOf, describeRevision } from '../../wiki/read/changes.js';
import { mayNeedThumbnail, THUMBNAIL_WIDTHS } from '../../wiki/read/pictures/thumbnails.js';
import { findDeletedHistory, requireRevision } from '../../wiki/read/revisions.js';
import { readUploads } from '../http/body.js';
import { formErrorData } from '../http/errors.js';
import type { RequestContext } from '../http/request-context.js';
import type { Route } from '../http/route.js';
import { showTemplate } from '../ui/layout.js';
import { pageLayoutData } from './pages/layout-data.js';
import { requestedPageName } from './pages/requested-page.js';

export const noSuchFile = (path: string): Refusal =>
  new Refusal('not_found', 'There is no file at “{path}”.', { path });

/** Returns the history of the file in the URL, even a deleted one. Throws if the user can see none. */
export async function requireFileHistory({ view, wiki, params: { path = '' } }: RequestContext): Promise<FileHistory> {
  await wiki.whenHistoryReady();
  const history = view.file(path) ? view.historyAt(path) : findDeletedHistory(view, view.locate(path));
  if (!history) throw noSuchFile(path);
  return history;
}

function requireAttachment({ view, params: { path = '' } }: RequestContext): WikiFile {
  const file = view.file(path);
  if (!file || asAttachment(file).kind !== 'attachment') throw noSuchFile(path);
  return file;
}

/** Returns the name of the markup in which to write links for a page in `format`. Throws a `Refusal` if there is none. */
export const requireLinkFormat = (format: string): string =>
  hasLinkMarkup(format) ? format : requireFormat(editingFormatOf(format), 'write').name;

/** Returns the markup, in `format`, that embeds an image or links to any other file. */
export function embedMarkup(name: string, url: string, format: string): string {
  if (hasLinkMarkup(format)) return formatLink(format, url, name, mediaKindOf(name) === 'image');
  const node: Node =
    mediaKindOf(name) === 'image' ? { type: 'image', url, alt: name } : { type: 'link', url, children: [text(name)] };
  return (
    requireFormat(format, 'write')
      .write?.({ type: 'root', children: [node] }, {})
      .text.trim() ?? ''
  );
}

function attachmentMarkup({ view }: RequestContext, pageName: string, file: WikiFile, syntax?: string): string {
  const format = requireLinkFormat(syntax ?? view.resolver.pageNamed(pageName)?.format ?? 'markdown');
  return embedMarkup(lastSegment(file.name), addressOfAttachment(view, pageName, file, format), format);
}

/** Returns an image's URL, which asks for a thumbnail if it may be large. Returns `undefined` for other files. */
const imageUrl = ({ urls }: RequestContext, file: WikiFile, width: number): string | undefined =>
  mediaKindOf(file.path) === 'image'
    ? urls.file(file.path, { width: mayNeedThumbnail(file) ? width : undefined })
    : undefined;

async function listAttachments(request: RequestContext): Promise<void> {
  const { view, locale } = request;
  const name = requestedPageName(request);
  await request.wiki.whenHistoryReady();
  const files = [...new Set([...view.attachmentsOf(name), ...uploadsUsedBy(view, name)])].sort(byName).map((file) => {
    const last = view.lastRevision(file);
    return {
      file,
      change: last && authorshipOf(view, last.commit),
      markup: attachmentMarkup(request, name, file),
      picture: imageUrl(request, file, THUMBNAIL_WIDTHS.list),
    };
  });
  const mayUpload = !view.refusalToChange({ kind: 'attachment', name: `${name}/file` }) && !request.wiki.options.mirror;
  await showTemplate(request, 'page/attachments', {
    ...pageLayoutData(request, name, 'files'),
    title: locale.t('Files of {name}', { name }),
    files,
    mayUpload,
  });
}

async function upload(
  request: RequestContext,
  name: string,
  whenTaken: NameConflictPolicy,
  asName?: string,
): Promise<WikiFile[]> {
  const refusal = request.view.refusalToChange({
    kind: 'attachment',
    name: `${name}/${asName ?? 'file'}`.replace(/^\//, ''),
  });
  if (refusal) throw refusal;
  const uploads = (await readUploads(request)).map((file) => ({ ...file, name: asName ?? file.name }));
  return attach(
    request.view,
    name,
    uploads,
    request.field('replace') ? 'replace' : whenTaken,
    request.field('summary'),
  );
}

async function uploadFromForm(request: RequestContext): Promise<void> {
  await upload(request, requestedPageName(request), 'refuse');
  request.redirect(request.urls.page(requestedPageName(request), { action: 'files' }));
}

/** Commits the files immediately, unlike the editor, which stages them. */
async function uploadFromScript(request: RequestContext): Promise<void> {
  const name = request.queryParam('name') ?? requestedPageName(request);
  const files = await upload(request, name, 'number');
  request.ctx.body = {
    files: files.map((file) => ({
      name: lastSegment(file.name),
      markup: attachmentMarkup(request, name, file, request.queryParam('format')),
    })),
  };
}

async function showFileInfo(request: RequestContext, refusal?: Refusal): Promise<void> {
  const { view } = request;
  const history = await requireFileHistory(request);
  const { path } = latestOf(history);
  const location = view.locate(path);
  const file = view.file(path);
  const revisions = view
    .revisions(history)
    .slice(-200)
    .reverse()
    .map((one) => ({ ...authorshipOf(view, one.commit), ...describeRevision(view, one) }));
  await showTemplate(request, 'page/file', {
    ...location,
    title: lastSegment(location.name),
    viewedPage: parentOf(location.name),
    path,
    file,
    revisions,
    picture: file && imageUrl(request, file, THUMBNAIL_WIDTHS.page),
    usedBy: file ? view.backlinks(file).sort(byName).slice(0, 200) : [],
    mayChange:
      asAttachment(location).kind === 'attachment' && !view.refusalToChange(location) && !request.wiki.options.mirror,
    ...formErrorData(request, refusal),
    postedName: request.field('to'),
    rulesDiffer: refusal instanceof RulesDiffer,
  });
}

/** Builds a POST route that changes a file and redirects to its info page. `change` returns the file's new path. */
const fileActionRoute = (
  action: string,
  change: (request: RequestContext) => Promise<string>,
  isUpload = false,
): Route => ({
  method: 'POST',
  path: '/files/*path',
  action,
  upload: isUpload,
  handle: async (request) => request.redirect(request.urls.file(await change(request), { action: 'info' })),
  redisplayForm: showFileInfo,
});

async function replaceFile(request: RequestContext): Promise<string> {
  const file = requireAttachment(request);
  const [{ name }, { path }] = [asAttachment(file), file];
  await upload(request, parentOf(name), 'replace', lastSegment(name));
  return path;
}

async function renameFile(request: RequestContext): Promise<string> {
  const renaming = { to: request.field('to'), acceptRules: request.fields.has('acceptRules') };
  return (await rename(request.view, requireAttachment(request), renaming)).file.path;
}

async function deleteFile(request: RequestContext): Promise<string> {
  const file = requireAttachment(request);
  await remove(request.view, file);
  return file.path;
}

const revertFile = async (request: RequestContext): Promise<string> =>
  revert(request.view, requireRevision(request.view, await requireFileHistory(request), request.field('version')));

export const attachmentRoutes: Route[] = [
  { method: 'GET', path: '/wiki/*name', action: 'files', handle: listAttachments },
  { method: 'POST', path: '/wiki/*name', action: 'files', upload: true, handle: uploadFromForm },
  { method: 'POST', path: '/wiki/*name', action: 'upload', responseFormat: 'json', handle: uploadFromScript },
  { method: 'GET', path: '/files/*path', action: 'info', handle: (request) => showFileInfo(request) },
  fileActionRoute('replace', replaceFile, true),
  fileActionRoute('rename', renameFile),
  fileActionRoute('delete', deleteFile),
  fileActionRoute('revert', revertFile),
];
