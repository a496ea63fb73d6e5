/** Smaller copies of large pictures. They are cached by blob id, and the caller must check access to the original. */

import { readdir, readFile, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import pLimit from 'p-limit';
import type { WikiFile } from '../../../indexes/index.js';
import { writeDurably } from '../../../runtime/durable-file.js';
import type { Blobs, FileVersion } from '../../../store/filtering/blobs.js';
import { isRaster, MAX_PIXELS, withPicture } from './sharp.js';

/** In pixels: for lists, and for a page's column on a high-density screen. */
export const THUMBNAIL_WIDTHS = { list: 200, page: 1600 };

const MIN_BYTES = 32 * 1024;
const MAX_BYTES = 100 * 2 ** 20;
/** A picture of this size or more is recompressed even if it already fits the width. */
const RECOMPRESS_BYTES = 512 * 1024;
const MAX_WEBP_SIDE = 16_383;
const MAX_CACHE_BYTES = 500 * 2 ** 20;

/** Whether a file's size and type make a thumbnail worth trying. Only generating it tells for sure. */
export const mayNeedThumbnail = ({ path, size }: Pick<WikiFile, 'path' | 'size'>): boolean =>
  size >= MIN_BYTES && size <= MAX_BYTES && /\.(jpe?g|png|webp|avif|tiff?)$/i.test(path);

/** Returns an empty buffer if the original should be sent: it is small, animated or cannot be decoded. */
async function shrink(original: Buffer, width: number): Promise<Buffer> {
  const none = Buffer.alloc(0);
  // libvips does not count the frames of an animated PNG.
  if (!isRaster(original) || original.subarray(0, 200).includes('acTL')) return none;
  return withPicture(original, async (picture) => {
    try {
      const { autoOrient: size, pages = 1 } = await picture.metadata();
      if (pages > 1 || size.width * size.height > MAX_PIXELS) return none;
      if (size.width <= width && original.length < RECOMPRESS_BYTES) return none;
      const box = { width, height: MAX_WEBP_SIDE, fit: 'inside', withoutEnlargement: true } as const;
      const copy = await picture
        .autoOrient()
        .resize(box)
        .webp({ quality: 82, smartSubsample: true, effort: 2 })
        .toBuffer();
      return copy.length < original.length ? copy : none;
    } catch {
      return none;
    }
  });
}

export class Thumbnails {
  private readonly folder: string;
  private readonly pending = new Map<string, Promise<Buffer>>();
  /** A gallery requests many at once, and only one original should be in memory at a time. */
  private readonly queue = pLimit(1);

  constructor(
    stateDirectory: string,
    private readonly blobs: Blobs,
    private readonly onError: (error: unknown) => void,
  ) {
    this.folder = join(stateDirectory, 'cache', 'pictures');
  }

  /** Returns a WebP of a blob at one of `THUMBNAIL_WIDTHS`, or `undefined` if the original should be sent. */
  async get(file: FileVersion, width: number): Promise<Buffer | undefined> {
    const path = join(
      this.folder,
      `${file.oid}${this.blobs.attributes.mayFilter ? this.blobs.attributes.filterVersion : ''}-${width}.webp`,
    );
    const copy = await readFile(path).catch(() => {
      const promise =
        this.pending.get(path) ?? this.generate(path, file, width).finally(() => this.pending.delete(path));
      this.pending.set(path, promise);
      return promise;
    });
    return copy.length > 0 ? copy : undefined;
  }

  /** Removes the oldest thumbnails until the cache is within its size limit. */
  async prune(): Promise<void> {
    const files = [];
    for (const name of await readdir(this.folder).catch(() => [])) {
      const stats = await stat(join(this.folder, name)).catch(() => undefined);
      if (stats) files.push({ name, size: stats.size, time: stats.mtimeMs });
    }
    let total = 0;
    for (const { name, size } of files.sort((a, b) => b.time - a.time)) {
      total += size;
      if (total > MAX_CACHE_BYTES) await rm(join(this.folder, name), { force: true });
    }
  }

  private async generate(path: string, file: FileVersion, width: number): Promise<Buffer> {
    const copy = await this.queue(async () => shrink(await this.blobs.checkout(file), width));
    await writeDurably(path, copy, 0o600).catch(this.onError);
    return copy;
  }
}
