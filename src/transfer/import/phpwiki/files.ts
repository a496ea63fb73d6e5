/** Reads a dump's files from a folder or zip. A zip is never extracted, so its entry names cannot affect the disk. */
import { readFile, stat } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { crc32 } from 'node:zlib';
import yauzl, { type Entry, type ZipFile } from 'yauzl';
import { Refusal } from '../../../pages/refusal.js';
import { decodeText } from '../../../pages/text.js';
import { listFiles } from '../folder.js';
import type { ImportContext } from '../importer.js';

export interface DumpFile {
  /** For messages. */
  path: string;
  /** The base name, as a Latin-1 string with one character per byte. */
  name: string;
  time: number;
  bytes: Buffer;
}

/** A page's dump is held in memory, and a small zip can claim any size. */
const MAX_BYTES = 128 * 1024 * 1024;
const TOO_LARGE = 'it is larger than 128 MB';
const IS_SYMLINK = 'it is a symbolic link';

async function* readFolder(folder: string, context: ImportContext): AsyncGenerator<DumpFile> {
  const paths = await listFiles(folder, (path) => context.reportLoss(path, IS_SYMLINK));
  for (const [done, path] of paths.entries()) {
    context.reportProgress(done, paths.length);
    try {
      const { size, mtimeMs } = await stat(join(folder, path));
      const name = Buffer.from(basename(path)).toString('latin1');
      if (size > MAX_BYTES) context.reportLoss(path, TOO_LARGE);
      else yield { path, name, time: Math.floor(mtimeMs / 1000), bytes: await readFile(join(folder, path)) };
    } catch (error) {
      context.reportLoss(path, `it cannot be read: ${(error as Error).message}`);
    }
  }
}

/**
 * Returns `undefined` for a folder, a hidden file, a symbolic link or an oversized file. Throws if it is unreadable.
 */
async function readZipEntry(zip: ZipFile, entry: Entry, context: ImportContext): Promise<DumpFile | undefined> {
  const path = decodeText(entry.fileNameRaw);
  const name = entry.fileNameRaw.toString('latin1').split(/[/\\]/).at(-1);
  if (!name || /(^|[/\\])\.[^./\\]/.test(path)) return undefined;
  const isLink = entry.externalFileAttributes >>> 28 === 0xa;
  if (isLink || entry.uncompressedSize > MAX_BYTES) {
    context.reportLoss(path, isLink ? IS_SYMLINK : TOO_LARGE);
    return undefined;
  }
  try {
    if (entry.isEncrypted()) throw new Error('it needs a password');
    const bytes = await buffer(await zip.openReadStreamPromise(entry));
    if (crc32(bytes) !== entry.crc32) throw new Error('its checksum is wrong');
    return { path, name, time: Math.floor(entry.getLastModDate({ timezone: 'UTC' }).getTime() / 1000), bytes };
  } catch (error) {
    throw new Error(`at ${path}, ${(error as Error).message}`);
  }
}

async function* readZip(source: string, context: ImportContext): AsyncGenerator<DumpFile> {
  // Decoding would make yauzl refuse a whole zip for one name with `..` in it.
  const zip = await yauzl.openPromise(source, { decodeStrings: false }).catch((error: NodeJS.ErrnoException) => {
    throw error.code
      ? new Refusal('invalid', '{source} cannot be read: {cause}.', { source, cause: error.code })
      : new Refusal('invalid', '{source} is not a zip, or is cut short: the list of files at its end is missing.', {
          source,
        });
  });
  try {
    for await (const entry of zip.eachEntry()) {
      context.reportProgress(zip.entriesRead, zip.entryCount);
      const file = await readZipEntry(zip, entry, context);
      if (file) yield file;
    }
  } catch (error) {
    throw new Refusal('invalid', 'The zip {source} cannot be read: {cause}.', {
      source,
      cause: (error as Error).message,
    });
  } finally {
    zip.close();
  }
}

/** Throws a `Refusal` if `source` does not exist or is an unreadable zip. */
export async function* readDumpFiles(source: string, context: ImportContext): AsyncGenerator<DumpFile> {
  const found = await stat(source).catch(() => undefined);
  if (!found) throw new Refusal('not_found', 'There is no folder or zip at {source}.', { source });
  yield* found.isDirectory() ? readFolder(source, context) : readZip(source, context);
}
