import { readdir, readFile, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { orIfMissing } from '../../runtime/error-code.js';
import { Lock } from '../../runtime/lock.js';
import type { BlobStore } from '../state-store.js';
import { makeFolderFor, writePrivate } from './private-files.js';

const SEGMENT = /^[\w-][\w.-]*$/;
const LOCK_SUFFIX = '.lock';

/** Each blob is the file at its key. The temporary file of a write that crashed is listed too, so that it can be removed. */
export class FileBlobStore implements BlobStore {
  constructor(private readonly directory: string) {}

  async read(key: string): Promise<Buffer | undefined> {
    return readFile(this.pathOf(key)).catch(orIfMissing(undefined));
  }

  async write(key: string, content: Buffer): Promise<void> {
    await writePrivate(this.pathOf(key), content);
  }

  async update(key: string, change: (content: Buffer | undefined) => Buffer): Promise<void> {
    const path = this.pathOf(key);
    await makeFolderFor(path);
    await new Lock(path + LOCK_SUFFIX).runExclusive(async () => this.write(key, change(await this.read(key))));
  }

  async remove(key: string): Promise<void> {
    await rm(this.pathOf(key), { recursive: true, force: true });
  }

  async list(parent: string): ReturnType<BlobStore['list']> {
    const found: Awaited<ReturnType<BlobStore['list']>> = [];
    for (const name of await readdir(this.pathOf(parent)).catch(orIfMissing([]))) {
      if (!SEGMENT.test(name) || name.endsWith(LOCK_SUFFIX)) continue;
      const key = `${parent}/${name}`;
      const stats = await stat(this.pathOf(key)).catch(orIfMissing(undefined));
      if (stats?.isDirectory()) found.push(...(await this.list(key)));
      else if (stats) found.push({ key, modified: stats.mtimeMs });
    }
    return found;
  }

  private pathOf(key: string): string {
    if (!key.split('/').every((segment) => SEGMENT.test(segment))) throw new RangeError(`Invalid blob key: ${key}`);
    return join(this.directory, key);
  }
}
