import { guessedEncodingOf } from '../../../pages/encodings.js';
import { Refusal } from '../../../pages/refusal.js';
import { encodeLikeOriginal } from '../../../pages/text.js';
import { ConversionError } from '../../../store/store-error.js';
import type { Wiki } from '../../wiki.js';

/**
 * Returns the bytes for the new text of a navigation or order file, with its own line ends and encoding. Returns
 * `undefined` if the file was not read faithfully, so that it must not be written over.
 */
export async function encodeToolFile(
  { fullIndex, repository, settings }: Wiki,
  path: string,
  text: string,
): Promise<Buffer | undefined> {
  const file = fullIndex.catalog.file(path);
  if (!file) return Buffer.from(text);
  if (file.size > settings.limits.page) return undefined;
  try {
    const original = await repository.blobs.text(file);
    const isUnread = fullIndex.sites.text(path) === '' && original.length > 4;
    if (isUnread || guessedEncodingOf(original, settings.encoding)) return undefined;
    return encodeLikeOriginal(original, text, { stated: settings.encoding });
  } catch (error) {
    if (error instanceof Refusal || error instanceof ConversionError) return undefined;
    throw error;
  }
}
