import { detectEncoding, detectWideEncoding } from '../../pages/encodings.js';
import type { Conflict } from '../../pages/merge.js';
import { formatOf } from '../../pages/paths.js';
import { decodeText, encodeLikeOriginal, isBinary } from '../../pages/text.js';
import { isRegularFile, type TreeEntry } from '../../store/objects/trees.js';
import type { FileEdit } from '../../store/repository.js';
import { ConversionError } from '../../store/store-error.js';
import type { Wiki } from '../wiki.js';

export interface BranchMerge {
  /** The edits to apply to `ours`. */
  edits: FileEdit[];
  renames: [from: string, to: string][];
  /** The paths whose changes on the two sides conflict. */
  conflicts: string[];
}

const asciiOnly = (text: string): string => text.replace(/\P{ASCII}/gu, '?');

/** Merges a file's base, our and their versions line by line. Returns `undefined` if it cannot be merged as text. */
async function mergeFile(
  wiki: Wiki,
  path: string,
  sides: (TreeEntry | undefined)[],
  labels: Conflict,
): Promise<{ content: Buffer; clean: boolean } | undefined> {
  const { blobs } = wiki.repository;
  const { encoding: stated, limits } = wiki.settings;
  if (sides.some((side) => side && !isRegularFile(side)) || (await blobs.findMissingFilter(path))) return undefined;
  const sizes = await Promise.all(sides.map((side) => (side ? blobs.size(side.oid) : 0)));
  if (Math.max(...sizes) > limits.page) return undefined;
  const versions = await Promise.all(
    sides.map((side) => (side ? blobs.text({ path, oid: side.oid }) : Buffer.alloc(0))),
  ).catch((error: unknown) => {
    if (!(error instanceof ConversionError)) throw error;
  });
  if (!versions || versions.some(isBinary)) return undefined;
  // If an encoding is a guess, the lines are merged as raw bytes, so that the guess never reaches the stored file.
  const isBytewise = versions.some((bytes) => detectEncoding(bytes, stated).isGuess);
  if (isBytewise && versions.some(detectWideEncoding)) return undefined;
  const readable = isBytewise ? versions.map((bytes) => Buffer.from(bytes.toString('latin1'))) : versions;
  const [base = '', ours = '', theirs = ''] = readable.map((bytes) => decodeText(bytes, stated));
  const markerLabels = isBytewise ? { mine: asciiOnly(labels.mine), theirs: asciiOnly(labels.theirs) } : labels;
  const { text, conflicts } = await wiki.workers.run(
    'mergeText',
    ours.length + theirs.length,
    base,
    ours,
    theirs,
    markerLabels,
  );
  // Markers would break any file but a page.
  if (conflicts.length > 0 && !formatOf(path)) return undefined;
  const merged = encodeLikeOriginal(readable[1] as Buffer, text, { stated });
  return { content: isBytewise ? Buffer.from(merged.toString(), 'latin1') : merged, clean: conflicts.length === 0 };
}

interface MergeOptions {
  /** The commit to compare both sides with, in place of their common ancestor. */
  base?: string;
  /** Leaves a file with a conflict as it is in `ours`. */
  skipsConflicts?: boolean;
}

/**
 * Plans the merge of one commit into another, following renames. A conflict loses no content: a page gets both versions
 * between markers, and any other file keeps our version, with theirs in the merge's second parent and, for an
 * attachment, in a copy beside it. An edit wins over a deletion.
 */
export async function mergeBranches(
  wiki: Wiki,
  ours: string,
  theirs: string,
  labels: Conflict,
  options: MergeOptions = {},
): Promise<BranchMerge> {
  const { repository } = wiki;
  const base = options.base ?? (await repository.mergeBase(ours, theirs));
  const [ourChanges, theirChanges] = await Promise.all(
    [ours, theirs].map((tip) => repository.diffWithRenames(base, tip)),
  );
  const ourRenames = new Map(ourChanges?.map(({ from, path }) => [from, path]));
  const merge: BranchMerge = { edits: [], renames: [], conflicts: [] };

  for (const { path: theirPath, from, before, after } of theirChanges ?? []) {
    const ourPath = ourRenames.get(from ?? theirPath) ?? from ?? theirPath;
    const ourEntry = await repository.entryAt(ours, ourPath);
    const mayMove = ourPath === from && !(await repository.entryAt(ours, theirPath));
    const path = mayMove ? theirPath : ourPath;
    if (mayMove && ourEntry) {
      merge.edits.push({ path: ourPath, content: undefined });
      merge.renames.push([ourPath, path]);
    }
    let content: FileEdit['content'] = ourEntry;
    if (ourEntry?.oid === before?.oid || ourEntry?.oid === after?.oid) content = after;
    else if (after?.oid !== before?.oid) {
      const merged = ourEntry && after ? await mergeFile(wiki, path, [before, ourEntry, after], labels) : undefined;
      content = merged?.content ?? ourEntry ?? after;
      if (!merged?.clean) merge.conflicts.push(path);
      if (!merged?.clean && options.skipsConflicts) content = ourEntry;
      else if (!merged && ourEntry && after && wiki.fullIndex.catalog.file(ourPath)?.kind === 'attachment') {
        merge.edits.push({ path: path.replace(/(\.[^./]*)?$/, ` (conflict ${theirs.slice(0, 7)})$1`), content: after });
      }
    }
    const isUnchanged =
      path === ourPath &&
      !Buffer.isBuffer(content) &&
      content?.oid === ourEntry?.oid &&
      content?.mode === ourEntry?.mode;
    if (!isUnchanged)
      merge.edits.push({ path, content, storedAt: content === after && path !== theirPath ? theirPath : undefined });
  }
  return merge;
}
