import type { Origin, WikiFile } from '../../indexes/index.js';
import { foldCase, lastSegment, normalizeName, parentOf, relativePath } from '../../pages/names.js';
import { formatOf } from '../../pages/paths.js';
import { Refusal } from '../../pages/refusal.js';
import { hashObject } from '../../store/objects/objects.js';
import type { FileEdit } from '../../store/repository.js';
import { withoutLocation } from '../read/pictures/photos.js';
import type { View } from '../read/view.js';
import { encodeLinkAddress } from './move.js';
import { pathForNewFile } from './placement.js';
import { commitChange } from './write.js';

export interface Upload {
  /** The file's own name, without folders. */
  name: string;
  content: Buffer;
}

/** What to do when the page already has a file of that name. */
export type NameConflictPolicy = 'refuse' | 'replace' | 'number';

/** Throws a `Refusal` if a file name has the extension of a page. */
export function checkAttachmentName(name: string): void {
  if (formatOf(name))
    throw new Refusal('invalid', 'A file called “{name}” would be a page. Give it another extension.', { name });
}

/** Returns the full name and the path of a page's attachment, with its blob if it already exists. */
function locateAttachment({ wiki }: View, pageName: string, fileName: string): Origin & { oid?: string } {
  const { catalog } = wiki.fullIndex;
  checkAttachmentName(fileName);
  const name = normalizeName(`${pageName}/${fileName}`);
  const existing = catalog
    .named(name)
    .find((file) => file.kind === 'attachment' && foldCase(file.name) === foldCase(name));
  return existing ?? { name, path: pathForNewFile(catalog, name) };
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
  if (format !== 'markdown') return lastSegment(file.name);
  const pagePath = view.resolver.pageNamed(pageName)?.path ?? view.pathForNewPage(pageName);
  return encodeLinkAddress(relativePath(parentOf(pagePath), file.path));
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
