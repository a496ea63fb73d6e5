import type { Settings } from '../pages/settings.js';
import { decodeText, isBinary } from '../pages/text.js';
import type { CommitReader } from '../store/objects/commit-reader.js';
import type { WikiFile } from './query.js';

/** Returns '' for a missing, oversized or binary file, so that it does not keep the others out of the index. */
export async function readIndexedText(
  { objects, blobs }: CommitReader,
  { path, oid, size }: WikiFile,
  { limits: { page: limit }, encoding }: Settings,
): Promise<string> {
  const read = async (): Promise<Buffer> => blobs.text({ path, oid }, { blob: await objects.scan(oid), limit });
  const bytes = size > limit ? undefined : await read().catch(() => undefined);
  return !bytes || bytes.length > limit || isBinary(bytes) ? '' : decodeText(bytes, encoding);
}
