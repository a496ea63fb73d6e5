import pLimit from 'p-limit';
import type { Sharp } from 'sharp';

/** Past this, decoding would take gigabytes. The largest phone cameras have 200 million. */
export const MAX_PIXELS = 250_000_000;

const SIGNATURES = /^(\xff\xd8\xff|\x89PNG|RIFF....WEBP|II\*.|MM.\*|....ftyp(hei[cmsx]|hev[cx]|m[is]f1|avi[fs]))/s;

/** Whether bytes start with the signature of a JPEG, PNG, WebP, TIFF, HEIC or AVIF. Only those reach the decoders. */
export const isRaster = (bytes: Buffer): boolean => SIGNATURES.test(bytes.toString('latin1', 0, 12));

/** One picture at a time, so that pictures cannot fill the thread pool that saves need for disk access. */
const queue = pLimit(1);

/** Queues a task on a picture. sharp is loaded on first use. */
export function withPicture<Result>(bytes: Buffer, task: (picture: Sharp) => Promise<Result>): Promise<Result> {
  return queue(async () => {
    const { default: sharp } = await import('sharp');
    sharp.cache(false);
    return task(sharp(bytes, { failOn: 'none', limitInputPixels: false }));
  });
}
