import { asAttachment } from '../../access/rules.js';
import type { CatalogQuery, WikiFile } from '../../indexes/index.js';
import { ancestorsOf, foldCase } from '../../pages/names.js';
import { canonicalStem, extensionOf, formatOf, type Location, locate } from '../../pages/paths.js';
import { findReferences, type Reference } from '../../pages/references.js';
import { readPageDocument } from '../read/documents.js';
import type { View } from '../read/view.js';
import type { Moves } from './link-changes.js';
import { type MovePlan, planMoves } from './move.js';

/** Files that describe the repository itself, and are not meant as pages. */
const REPOSITORY_DOCUMENT =
  /^(readme|licen[cs]e|copying|notice|contributing|changelog|code_of_conduct|security|authors)$/i;

/**
 * A page outside the pages folder of a sharded wiki is invisible. Returns the location that such a page would have
 * inside it, or `undefined` for any other file.
 */
export function locateInvisiblePage({ layout }: CatalogQuery, { kind, path }: WikiFile): Location | undefined {
  const page = layout === 'sharded' && kind === 'other' ? locate(path, 'plain') : undefined;
  return page?.kind === 'page' && !page.attachmentName && !REPOSITORY_DOCUMENT.test(page.name) ? page : undefined;
}

/** Returns the files outside the pages folder that would be attachments of an invisible page. */
function attachmentsOfInvisiblePages(catalog: CatalogQuery, files: WikiFile[]): Set<WikiFile> {
  const names = new Set(files.map((file) => locateInvisiblePage(catalog, file)?.name));
  const isOwned = (file: Location): boolean =>
    asAttachment(file).kind === 'attachment' && ancestorsOf(file.name).some((above) => names.has(above));
  return new Set(files.filter(({ kind, path }) => kind === 'other' && isOwned(locate(path, 'plain'))));
}

async function readReferences(view: View, file: WikiFile): Promise<Reference[]> {
  const text = await view.text(file).catch(() => '');
  return findReferences(await readPageDocument(view.wiki, text, formatOf(file.path) ?? '')).map(
    ({ reference }) => reference,
  );
}

/** Plans to move every stray file into its shard. `blocked` lists those whose path or name is already taken. */
export async function planTidying(view: View): Promise<MovePlan & { blocked: string[] }> {
  const { catalog } = view.wiki.fullIndex;
  const files = [...catalog.allFiles()];
  const taken = new Set(files.map(({ path }) => foldCase(path)));
  const moves: Moves = new Map();
  const blocked: string[] = [];
  const invisibleAttachments = attachmentsOfInvisiblePages(catalog, files);
  for (const file of catalog.layout === 'sharded' ? files : []) {
    const invisible =
      locateInvisiblePage(catalog, file) ?? (invisibleAttachments.has(file) ? locate(file.path, 'plain') : undefined);
    const { kind, name } = invisible ?? file;
    // A file that belongs to no page has no shard of its own.
    if (kind !== 'page' && !(kind === 'attachment' && name.includes('/'))) continue;
    const path = canonicalStem(name, 'sharded') + (kind === 'page' ? `.${extensionOf(file.path)}` : '');
    if (path === file.path) continue;
    const isTaken = taken.has(foldCase(path)) && foldCase(path) !== foldCase(file.path);
    if (isTaken || (kind === 'page' && (invisible ? catalog.hasPage(name) : !file.isPage))) blocked.push(file.path);
    else moves.set(file, { name, path });
    taken.add(foldCase(path));
  }
  const unindexed = new Map<WikiFile, Reference[]>();
  for (const file of moves.keys())
    if (locateInvisiblePage(catalog, file)) unindexed.set(file, await readReferences(view, file));
  return { ...(await planMoves(view, moves, unindexed)), blocked };
}
