/** Lists files with the sizes of their content, which for Git LFS are not those of their blobs. */
import type { Layout } from '../pages/paths.js';
import { forEachConcurrently } from '../runtime/pacing.js';
import { isAttributesFile } from '../store/filtering/attributes.js';
import { mayBePointer } from '../store/filtering/lfs.js';
import type { StoredFile } from '../store/objects/commit-reader.js';
import { type FileChange, isRegularFile } from '../store/objects/trees.js';
import type { Repository } from '../store/repository.js';
import { Catalog } from './catalog.js';
import type { WikiFile } from './query.js';

const SIZE_LOOKUP_CONCURRENCY = 200;

/** Returns a catalog of a commit's files, and makes the repository follow that commit's attributes. */
export async function listFiles(repository: Repository, head: string | undefined, layout: Layout): Promise<Catalog> {
  const { blobs } = repository;
  const catalog = new Catalog(layout);
  const attributeFiles: StoredFile[] = [];
  for await (const files of head ? repository.files(head) : []) {
    for (const file of files) {
      if (isAttributesFile(file.path)) attributeFiles.push(file);
      if (isRegularFile(file)) catalog.put(file.path, file.oid, file.size);
    }
  }
  blobs.attributes.clearTracked();
  for (const file of attributeFiles) blobs.attributes.track(file.path, file);
  await blobs.attributes.refresh();
  if (!blobs.attributes.usesLfs) return catalog;
  const small = [...catalog.allFiles()].filter(({ kind, size }) => kind !== 'page' && mayBePointer(size));
  const resize = async ({ path, oid, size }: WikiFile): Promise<WikiFile> =>
    catalog.put(path, oid, await blobs.size(oid).catch(() => size));
  await forEachConcurrently(small, resize, SIZE_LOOKUP_CONCURRENCY);
  return catalog;
}

/** Returns the size of each changed file, or 0 if it was removed. */
export async function sizesAfter({ blobs, objects }: Repository, changes: FileChange[]): Promise<number[]> {
  const sizeOf = ({ after }: FileChange): Promise<number> | number =>
    isRegularFile(after) ? (blobs.attributes.usesLfs ? blobs : objects).size(after.oid) : 0;
  const sizes: number[] = [];
  for (let at = 0; at < changes.length; at += SIZE_LOOKUP_CONCURRENCY)
    sizes.push(...(await Promise.all(changes.slice(at, at + SIZE_LOOKUP_CONCURRENCY).map(sizeOf))));
  return sizes;
}
