/** Removes location data from photos. */
import type { Metadata, Sharp } from 'sharp';
import { Refusal } from '../../../pages/refusal.js';
import { isRaster, MAX_PIXELS, withPicture } from './sharp.js';

const LOCATION_IN_XMP = /GPS(Dest)?L(at|ong)itude|drone-dji:\w*L(at|ong?t?)itude|photoshop:City|Iptc4xmp\w+:Location/i;
/** IPTC's datasets for the city and the sublocation. */
const LOCATION_IN_IPTC = [Buffer.of(0x1c, 2, 90), Buffer.of(0x1c, 2, 92)];
/** A TIFF header, and a directory that has no entry. */
const EMPTY_EXIF = Buffer.from('49492a0008000000000000000000', 'hex');
const HIGH_QUALITY = {
  jpeg: { quality: 92 },
  webp: { quality: 92 },
  png: {},
  tiff: { compression: 'deflate' },
} as const;

async function hasLocation(bytes: Buffer, { format, exif, xmp, iptc }: Metadata): Promise<boolean> {
  if (LOCATION_IN_XMP.test(String(xmp)) || LOCATION_IN_IPTC.some((dataset) => iptc?.includes(dataset))) return true;
  // A TIFF is laid out as Exif is.
  const tags = format === 'tiff' ? bytes : exif;
  if (!tags) return false;
  const { default: readExif } = await import('exif-reader');
  try {
    return Object.keys(readExif(tags).GPSInfo ?? {}).some((tag) => tag !== 'GPSVersionID');
  } catch {
    return format !== 'tiff';
  }
}

/**
 * Overwrites the metadata in place. HEIC cannot be encoded here, and needs no rotating, since its orientation is stored
 * outside Exif.
 */
function withBlankMetadata(bytes: Buffer, { exif, xmp }: Metadata): Buffer {
  const copy = Buffer.from(bytes);
  const tags = exif?.subarray(exif.toString('latin1', 0, 4) === 'Exif' ? 6 : 0);
  for (const block of [tags, xmp].filter((one) => one !== undefined)) {
    const at = copy.indexOf(block);
    if (at < 0) throw new Error('its metadata is in pieces');
    copy.fill(block === xmp ? ' ' : 0, at, at + block.length);
    if (block === tags) EMPTY_EXIF.copy(copy, at, 0, block.length);
  }
  return copy;
}

async function stripMetadata(bytes: Buffer, picture: Sharp, metadata: Metadata): Promise<Buffer> {
  const { format, width, height, pages = 1 } = metadata;
  if (format === 'heif') return withBlankMetadata(bytes, metadata);
  if (width * height > MAX_PIXELS) throw new Error(`it has more than ${MAX_PIXELS / 1e6} million pixels`);
  if (pages > 1) throw new Error('it has several frames');
  const written = format as keyof typeof HIGH_QUALITY;
  return picture.autoOrient().keepIccProfile().toFormat(written, HIGH_QUALITY[written]).toBuffer();
}

/**
 * Returns a photo that has location data rotated upright and without its metadata, and any other file unchanged. Throws
 * a `Refusal` if the location cannot be removed.
 */
export async function withoutLocation({ name, content }: { name: string; content: Buffer }): Promise<Buffer> {
  if (!isRaster(content)) return content;
  return withPicture(content, async (picture) => {
    const metadata = await picture.metadata().catch(() => undefined);
    const isDamagedPhoto = !metadata && content.subarray(0, 2 ** 17).includes('Exif\0\0');
    if (!isDamagedPhoto && !(metadata && (await hasLocation(content, metadata)))) return content;
    try {
      if (!metadata) throw new Error('it is damaged');
      return await stripMetadata(content, picture, metadata);
    } catch (error) {
      const values = { name, reason: (error as Error).message };
      throw new Refusal(
        'invalid',
        '“{name}” may say where it was taken, and that cannot be removed: {reason}.',
        values,
      );
    }
  });
}
