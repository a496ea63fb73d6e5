/** Stages the files that are dropped into the editor, and later adds them to their page's commit. */

import type { Origin } from '../../../indexes/index.js';
import { percentDecode } from '../../../markup/urls.js';
import { editingFormatOf } from '../../../pages/link-markup.js';
import { foldName, lastSegment, normalizeName } from '../../../pages/names.js';
import { assertValidName, formatOf } from '../../../pages/paths.js';
import { findReferences, type Reference, splitAnchor } from '../../../pages/references.js';
import { Refusal } from '../../../pages/refusal.js';
import { type LinkChange, relink } from '../../../pages/relink.js';
import { withUnixLineEnds } from '../../../pages/text.js';
import type { FileEdit } from '../../../store/repository.js';
import { readPageDocument } from '../../read/documents.js';
import { withoutLocation } from '../../read/pictures/photos.js';
import { pageLocation, type View } from '../../read/view.js';
import { addressOfAttachment, editsForChangedFiles, findFreeDestination, type Upload } from '../attach.js';
import { encodeLinkAddress } from '../link-changes.js';
import { addressFrom } from '../new-links.js';
import type { PendingUpload } from './store.js';

/** Only Markdown can escape these in a file name. Other markups would read them as link syntax. */
const LINK_SYNTAX_CHARACTERS = /[#%|{}[\]<>"!?,:&^~*]+/g;

/** Some of an edit's uploads have expired. Saving again with only the `remaining` ones works. */
export class UploadsExpired extends Refusal {
  constructor(readonly remaining: string[]) {
    super('conflict', 'A file that you dropped into this text has expired. Drop it in again, or save without it.');
  }
}

/** Returns the link targets by which a text may refer to an upload. */
export const linkTargetsOf = ({ address, name }: PendingUpload): string[] => [percentDecode(address), name];

/** Whether a link or picture points to one of these targets. */
export function refersTo({ kind, target }: Reference, targets: string[]): boolean {
  const written = [target, splitAnchor(target)[0]].map((one) => foldName(kind === 'url' ? percentDecode(one) : one));
  return kind !== 'template' && targets.some((candidate) => written.includes(foldName(candidate)));
}

const fileNamesOf = (view: View, paths: string[]): string[] => paths.map((path) => lastSegment(view.locate(path).name));

export interface UploadRequest {
  /** The page's name. For a new page, it is the name that the editor has so far. */
  page: string;
  /** The markup in which the person is writing. */
  format: string;
  files: Upload[];
  /** The ids of the uploads that the text already has. */
  existingIds: string[];
  /** The paths in the proposal that is being edited, if any. */
  proposalPaths?: string[];
}

/**
 * Stores files until their page is saved, each under a name that no other file of the page has. If one fails, none is
 * kept. Throws a `Refusal` if the person may not propose changes to the page, or is over their quota.
 */
export async function stageUploads(view: View, request: UploadRequest): Promise<PendingUpload[]> {
  const { format, files, existingIds, proposalPaths = [] } = request;
  const { person, wiki } = view;
  const page = normalizeName(request.page);
  assertValidName(page);
  const refusal = view.refusalToChange(pageLocation(page), 'propose');
  if (refusal) throw refusal;
  const taken = [
    ...(await wiki.uploads.findAll(person, existingIds)).map(({ name }) => name),
    ...fileNamesOf(view, proposalPaths),
  ];
  const staged: PendingUpload[] = [];
  try {
    for (const file of files) {
      const content = await withoutLocation(file);
      const name = format === 'markdown' ? file.name : file.name.replace(LINK_SYNTAX_CHARACTERS, '-');
      const destination = findFreeDestination(view, page, { name, content }, taken);
      const named = {
        name: lastSegment(destination.name),
        address: addressOfAttachment(view, page, destination, format),
      };
      staged.push(await wiki.uploads.add(person, named, content, wiki.settings.limits.uploads));
      taken.push(named.name);
    }
    return staged;
  } catch (error) {
    await wiki.uploads.remove(
      person,
      staged.map(({ id }) => id),
    );
    throw error;
  }
}

export interface UploadPlan {
  /** The text, with its links to the uploads rewritten to their final paths. */
  text: string;
  edits: FileEdit[];
  /** Stages the uploads again under the names in `text`, so that editing can go on from it. Returns their ids. */
  restage(): Promise<string[]>;
}

/**
 * Plans to commit the uploads that a text refers to as attachments of its page. The page's name and its other files may
 * have changed since they were staged. An upload that the text no longer refers to is omitted. `proposalPaths` are a
 * proposal's files, whose names are taken too. Throws `UploadsExpired` if an upload is gone.
 */
export async function planUploads(
  view: View,
  page: Origin,
  text: string,
  ids: string[] = [],
  proposalPaths: string[] = [],
): Promise<UploadPlan> {
  const { person, wiki } = view;
  if (ids.length === 0) return { text, edits: [], restage: async () => [] };
  const uploads = await wiki.uploads.findAll(person, ids);
  if (uploads.length < new Set(ids).size) throw new UploadsExpired(uploads.map(({ id }) => id));
  const [source, format] = [withUnixLineEnds(text), formatOf(page.path) ?? 'markdown'];
  const sitePage = { meta: {}, ...page };
  const references = findReferences(await readPageDocument(wiki, source, format)).map(({ reference }) => reference);

  const planned: { upload: PendingUpload; path: string; name: string; relative: string; content: Buffer }[] = [];
  for (const upload of uploads) {
    if (!references.some((reference) => refersTo(reference, linkTargetsOf(upload)))) continue;
    const content = await upload.read();
    const taken = [...planned.map(({ name }) => name), ...fileNamesOf(view, proposalPaths)];
    const { path, name } = findFreeDestination(view, page.name, { name: upload.name, content }, taken);
    planned.push({
      upload,
      path,
      content,
      name: lastSegment(name),
      relative: addressFrom(view, sitePage, { path, isPage: false }),
    });
  }

  function linkChangeFor(reference: Reference): LinkChange | undefined {
    const file = planned.find(({ upload }) => refersTo(reference, linkTargetsOf(upload)));
    if (!file) return undefined;
    const from = file.upload.name.includes('#') ? reference.target : splitAnchor(reference.target)[0];
    const to = from.includes('/') ? file.relative : file.name;
    if (to === (reference.kind === 'url' ? percentDecode(from) : from)) return undefined;
    const isEncoded = reference.kind === 'url' && (editingFormatOf(format) === 'markdown' || from.includes('%'));
    return { side: 'target', from, to: isEncoded ? encodeLinkAddress(to) : to, isVerbatim: to === file.name };
  }
  const relinked = references.some(linkChangeFor) ? relink(source, format, wiki.settings, linkChangeFor) : text;
  if (relinked === undefined)
    throw new Refusal(
      'conflict',
      'The links to your files cannot be rewritten. Remove them, and drop the files in again.',
    );

  async function restage(): Promise<string[]> {
    const stagedIds: string[] = [];
    for (const { upload, name, relative, content } of planned) {
      const named = { name, address: upload.address.includes('/') ? encodeLinkAddress(relative) : name };
      const isSame = name === upload.name && named.address === upload.address;
      stagedIds.push(
        isSame ? upload.id : (await wiki.uploads.add(person, named, content, Number.POSITIVE_INFINITY)).id,
      );
    }
    return stagedIds;
  }
  return { text: relinked, edits: editsForChangedFiles(view, planned), restage };
}
