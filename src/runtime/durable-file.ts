import { randomBytes } from 'node:crypto';
import { type PathLike, writeFile } from 'node:fs';
import { chmod, mkdir, open, rename, rm, stat } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { errorCode, orIfMissing } from './error-code.js';

/** The file handles of `fs/promises` burden the garbage collector when a push writes thousands of files. */
const writeFileAsync = promisify(writeFile);

const RETRY_DELAYS_MS = [0, 10, 20, 40, 80, 160, 320, 640, 1280];
const MAX_CREATE_ATTEMPTS = 20;

/**
 * Retries with back-off, since Windows cannot move or remove a file that a virus scanner, indexer or reader has open.
 */
export async function retryWhileBusy(operation: () => Promise<void>, beforeRetry?: () => Promise<void>): Promise<void> {
  for (const delay of RETRY_DELAYS_MS) {
    try {
      return await operation();
    } catch (error) {
      if (!['EPERM', 'EBUSY', 'EACCES'].includes(errorCode(error) ?? '')) throw error;
      await beforeRetry?.().catch(() => {});
      await sleep(delay);
    }
  }
  return operation();
}

/** Renames a file over another. A read-only target, such as a git object, is made writable if Windows requires it. */
export const replaceFile = (from: PathLike, to: PathLike): Promise<void> =>
  retryWhileBusy(
    () => rename(from, to),
    async () => chmod(to, (await stat(to)).mode | 0o200),
  );

/** Syncs a directory, so that new names in it survive a crash. Windows has no such call and needs none. */
export async function syncDirectory(directory: string): Promise<void> {
  if (process.platform === 'win32') return;
  // git may have packed the directory's files and removed it.
  const handle = await open(directory, 'r').catch(orIfMissing(undefined));
  if (!handle) return;
  try {
    await handle.sync();
  } catch (error) {
    // Some network and shared file systems cannot sync a directory.
    if (!['EINVAL', 'ENOTSUP', 'EPERM'].includes(errorCode(error) ?? '')) throw error;
  } finally {
    await handle.close();
  }
}

/** Writes and syncs a temporary file, and returns its path. `git gc` removes files so named if a crash leaves any. */
export async function writeTemporary(directory: string, data: Uint8Array | string, mode = 0o666): Promise<string> {
  const path = join(directory, `tmp_obj_${randomBytes(6).toString('hex')}`);
  // `git gc` removes empty object directories, also one that has just been made.
  for (let attempt = 1; ; attempt++) {
    try {
      if (attempt > 1) await mkdir(directory, { recursive: true });
      await writeFileAsync(path, data, { flag: 'wx', mode, flush: true });
      if (attempt > 1) await syncDirectory(dirname(directory));
      return path;
    } catch (error) {
      if (errorCode(error) === 'ENOENT' && attempt < MAX_CREATE_ATTEMPTS) continue;
      await rm(path, { force: true });
      throw error;
    }
  }
}

/** Replaces a file atomically: after a crash it has either the old content or all of the new. */
export async function writeDurably(path: string, data: Uint8Array | string, mode?: number): Promise<void> {
  const temporary = await writeTemporary(dirname(path), data, mode);
  await replaceFile(temporary, path).catch(async (error: unknown) => {
    await rm(temporary, { force: true });
    throw error;
  });
  await syncDirectory(dirname(path));
}
