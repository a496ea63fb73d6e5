import type { Origin, WikiFile } from '../../indexes/index.js';
import { isToolFile } from '../../pages/flavours/index.js';
import { linksByPath } from '../../pages/link-markup.js';
import { foldCase, joinPath, lastSegment, normalizeName, parentOf } from '../../pages/names.js';
import { encodeSegment, formatOf, isPageOnly, SETTINGS_PATH } from '../../pages/paths.js';
import { Refusal } from '../../pages/refusal.js';
import { hashObject } from '../../store/objects/objects.js';
import type { FileEdit } from '../../store/repository.js';
import { withoutLocation } from '../read/pictures/photos.js';
import type { View } from '../read/view.js';
import { encodeLinkAddress } from './link-changes.js';
import { addressFrom, pageOrNewPage } from './new-links.js';
import { pathForNewFile } from './placement.js';
import { commitChange } from './write.js';

export interface Upload {
  /** The file's own name, without folders. */
  name: string;
  content: Buffer;
}

/** What to do when the page already has a file of that name. */
export type NameConflictPolicy = 'refuse' | 'replace' | 'number';

/** A file in a shared folder must not be taken for a page or a tool's configuration. */
const isPlainFileName = (name: string): boolean => !formatOf(name) && !isToolFile(name) && name !== SETTINGS_PATH;

/** Throws a `Refusal` if a file name has the extension of a page. */
export function checkAttachmentName(name: string): void {
  if (isPageOnly(name))
    throw new Refusal('invalid', 'A file called “{name}” would be a page. Give it another extension.', { name });
}

/**
 * Returns the path at which the wiki's tool expects an upload, or `undefined` if it has no such place. It is not used
 * if other people could read or change the file there than under its page.
 */
function pathInUploadFolder(view: View, pageName: string, fileName: string): string | undefined {
  const { fullIndex, rules } = view.wiki;
  const { path: pagePath } = pageOrNewPage(view, pageName);
  const folder = fullIndex.sites.siteOf(pagePath)?.uploadFolder?.(pagePath);
  if (folder === undefined) return undefined;
  const path = fullIndex.catalog.withExistingFolders(joinPath(folder, encodeSegment(fileName)));
  const [own, shared] = [{ kind: 'attachment', name: `${pageName}/${fileName}` } as const, view.locate(path)];
  const isHidden = fullIndex.catalog.file(path) && !view.file(path);
  return isHidden || !isPlainFileName(fileName) || rules.moveChangesAccess(own, shared) ? undefined : path;
}

/** Returns the full name and the path of a page's attachment, with its blob if it already exists. */
function locateAttachment(view: View, pageName: string, fileName: string): Origin & { oid?: string } {
  const { catalog } = view.wiki.fullIndex;
  checkAttachmentName(fileName);
  const name = normalizeName(`${pageName}/${fileName}`);
  const findNamed = (wanted: string): WikiFile | undefined =>
    catalog.named(wanted).find((file) => file.kind === 'attachment' && foldCase(file.name) === foldCase(wanted));
  const own = findNamed(name)?.path;
  const ownPath = own ?? pathForNewFile(catalog, name);
  const path = own ?? (pageName ? pathInUploadFolder(view, pageName, lastSegment(name)) : undefined) ?? ownPath;
  const location = view.locate(path);
  return (
    findNamed(location.name) ?? { name: location.attachmentName ?? location.name, path, oid: catalog.file(path)?.oid }
  );
}

/**
 * Returns a name and path for an upload that overwrite no different file, adding a number to the name if necessary.
 * `taken` lists further file names to avoid.
 */
export function findFreeDestination(
  view: View,
  pageName: string,
  { name: given, content }: Upload,
  taken: string[],
): Origin {
  for (let number = 1; ; number++) {
    const destination = locateAttachment(
      view,
      pageName,
      number === 1 ? given : given.replace(/(\.[^.]*)?$/, `-${number}$1`),
    );
    const isTaken = taken.some((name) => foldCase(name) === foldCase(lastSegment(destination.name)));
    if (!isTaken && (!destination.oid || destination.oid === hashObject('blob', content))) return destination;
  }
}

/**
 * Returns the link target for a page's attachment. In Markdown it is a path, which also works in a clone and on GitHub.
 */
export function addressOfAttachment(view: View, pageName: string, file: Origin, format: string): string {
  if (!linksByPath(format)) return lastSegment(file.name);
  const address = addressFrom(view, pageOrNewPage(view, pageName), { path: file.path, isPage: false });
  return format === 'markdown' ? encodeLinkAddress(address) : address;
}

/** Returns the files that a page uses and that lie where its tool keeps uploads, rather than under the page. */
export function uploadsUsedBy(view: View, pageName: string): WikiFile[] {
  const page = view.resolver.pageNamed(pageName);
  const folder = page && view.wiki.fullIndex.sites.siteOf(page.path)?.uploadFolder?.(page.path);
  if (!page || folder === undefined) return [];
  const files = view.referencesFrom(page).flatMap((reference) => view.resolver.resolve(reference, page).file ?? []);
  return files.filter(({ kind, path }) => kind !== 'page' && parentOf(path) === folder);
}

/** Returns an edit for each file that is new or differs from the wiki's. */
export const editsForChangedFiles = ({ wiki }: View, files: { path: string; content: Buffer }[]): FileEdit[] =>
  files
    .filter(({ path, content }) => wiki.fullIndex.catalog.file(path)?.oid !== hashObject('blob', content))
    .map(({ path, content }) => ({ path, content }));

/**
 * Stores files as attachments of a page, which need not exist yet, in one commit. Returns the stored files. Throws a
 * `Refusal` if the person may not add one, or its name is taken and `onConflict` does not resolve that.
 */
export async function attach(
  view: View,
  pageName: string,
  given: Upload[],
  onConflict: NameConflictPolicy,
  summary?: string,
): Promise<WikiFile[]> {
  const uploads: Upload[] = [];
  for (const upload of given) uploads.push({ ...upload, content: await withoutLocation(upload) });
  const placed: (Origin & { content: Buffer })[] = [];

  function chooseDestination(upload: Upload): Origin {
    const wanted = locateAttachment(view, pageName, upload.name);
    const refusal = view.refusalToChange({ kind: 'attachment', name: wanted.name });
    if (refusal) throw refusal;
    const free = findFreeDestination(
      view,
      pageName,
      upload,
      placed.map(({ name }) => lastSegment(name)),
    );
    if (onConflict === 'number' || free.path === wanted.path) return free;
    if (onConflict === 'replace' && !placed.some(({ path }) => path === wanted.path)) return wanted;
    throw new Refusal('exists', '“{name}” already exists.', { name: wanted.name });
  }

  await commitChange(view.wiki, view.person, async () => {
    placed.length = 0;
    for (const upload of uploads) {
      const { name, path } = chooseDestination(upload);
      placed.push({ name, path, content: upload.content });
    }
    return {
      edits: editsForChangedFiles(view, placed),
      message: { summary: summary || `Upload ${uploads.map(({ name }) => name).join(', ')}` },
    };
  });
  return placed.flatMap(({ path }) => view.file(path) ?? []);
}
