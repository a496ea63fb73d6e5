import { randomBytes } from 'node:crypto';
import { type PathLike, writeFile } from 'node:fs';
import { chmod, mkdir, open, rename, rm, stat } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { errorCode } from './error-code.js';

/** The file handles of `fs/promises` cost the collector dearly when a push writes thousands. */
const writeNew = promisify(writeFile);

const RETRY_PAUSES_MS = [0, 10, 20, 40, 80, 160, 320, 640, 1280];

/** Windows refuses to move or remove a file while a virus scanner, an indexer or a reader has it open. */
export async function retryWhileBusy(operation: () => Promise<void>, beforeRetry?: () => Promise<void>): Promise<void> {
  for (const pause of RETRY_PAUSES_MS) {
    try {
      return await operation();
    } catch (error) {
      if (!['EPERM', 'EBUSY', 'EACCES'].includes(errorCode(error) ?? '')) throw error;
      await beforeRetry?.().catch(() => {});
      await sleep(pause);
    }
  }
  return operation();
}

/** Renames a file over another. Windows replaces no file that is read-only, as git's objects are. */
export const replaceFile = (from: PathLike, to: PathLike): Promise<void> =>
  retryWhileBusy(
    () => rename(from, to),
    async () => chmod(to, (await stat(to)).mode | 0o200),
  );

/** Makes the names in a directory durable. Windows has no such call and needs none. */
export async function syncDirectory(directory: string): Promise<void> {
  if (process.platform === 'win32') return;
  const handle = await open(directory, 'r');
  try {
    await handle.sync();
  } catch (error) {
    // Nor have some network and shared file systems.
    if (!['EINVAL', 'ENOTSUP', 'EPERM'].includes(errorCode(error) ?? '')) throw error;
  } finally {
    await handle.close();
  }
}

/** Writes a new file under a name that `git gc` clears away if we die, and gives its path. */
export async function writeTemporary(directory: string, data: Uint8Array | string, mode = 0o666): Promise<string> {
  const path = join(directory, `tmp_obj_${randomBytes(6).toString('hex')}`);
  const write = (): Promise<void> => writeNew(path, data, { flag: 'wx', mode, flush: true });
  try {
    await write().catch(async (error: unknown) => {
      if (errorCode(error) !== 'ENOENT') throw error;
      await mkdir(directory, { recursive: true });
      await syncDirectory(dirname(directory));
      await write();
    });
    return path;
  } catch (error) {
    await rm(path, { force: true });
    throw error;
  }
}

/** Replaces a file so that after any crash it is either whole and new, or as it was. */
export async function writeDurably(path: string, data: Uint8Array | string, mode?: number): Promise<void> {
  const temporary = await writeTemporary(dirname(path), data, mode);
  await replaceFile(temporary, path).catch(async (error: unknown) => {
    await rm(temporary, { force: true });
    throw error;
  });
  await syncDirectory(dirname(path));
}
