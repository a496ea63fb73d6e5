import { randomBytes } from 'node:crypto';
import { writeFile } from 'node:fs';
import { mkdir, open, rename, rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { errorCode } from './store-error.js';

/** The file handles of `fs/promises` cost the collector dearly when a push writes thousands. */
const writeNew = promisify(writeFile);

/** Makes the names in a directory durable. Windows has no such call and needs none. */
export async function syncDirectory(directory: string): Promise<void> {
  if (process.platform === 'win32') return;
  const handle = await open(directory, 'r');
  await handle.sync().finally(() => handle.close());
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
  await rename(await writeTemporary(dirname(path), data, mode), path);
  await syncDirectory(dirname(path));
}
