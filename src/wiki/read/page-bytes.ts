/** Reads a page's bytes, under the size limit and through git's filters. `View` decides who may. */
import { Refusal } from '../../pages/refusal.js';
import { formatSize } from '../../pages/settings.js';
import { isBinary } from '../../pages/text.js';
import type { FileVersion } from '../../store/filtering/blobs.js';
import { ConversionError } from '../../store/store-error.js';
import { refusalOfConversion, translateStoreError } from '../edit/store-refusals.js';
import type { Wiki } from '../wiki.js';

export function checkPageSize({ settings }: Wiki, bytes: number): void {
  const limit = settings.limits.page;
  if (bytes > limit) throw new Refusal('too_large', 'A page is limited to {limit}.', { limit: formatSize(limit) });
}

export async function refusalToStore({ repository }: Wiki, path: string): Promise<Refusal | undefined> {
  const filter = await repository.blobs.findMissingFilter(path);
  return filter ? refusalOfConversion(new ConversionError('filter-missing', path, filter)) : undefined;
}

export async function readPageBytes(wiki: Wiki, { path, oid }: FileVersion): Promise<Buffer> {
  const { repository, fullIndex, settings } = wiki;
  const file = fullIndex.catalog.file(path);
  const isCurrent = file?.oid === oid;
  checkPageSize(wiki, isCurrent ? file.size : await repository.objects.size(oid));
  const blob = await (isCurrent ? repository.readFile({ path, oid, size: file.size }) : repository.objects.read(oid));
  const bytes = await repository.blobs
    .text({ path, oid }, { blob, limit: settings.limits.page })
    .catch((error: unknown) => {
      throw translateStoreError(error, wiki.log);
    });
  checkPageSize(wiki, bytes.length);
  const unfiltered = repository.blobs.attributes.mayFilter && isBinary(bytes) && (await refusalToStore(wiki, path));
  if (unfiltered) throw unfiltered;
  return bytes;
}
