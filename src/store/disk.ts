import type { Stats } from 'node:fs';
import { lstat, mkdir, readFile, rename, rm, rmdir, writeFile } from 'node:fs/promises';
import { writeTemporary } from './durable-file.js';
import { pathToBytes } from './path-bytes.js';
import { errorCode } from './store-error.js';

/** The files under one directory, reached by repository paths and never through a symbolic link. */
export class Disk {
  constructor(
    readonly root: string,
    /** Where files are written before they are moved into place, so that a crash leaves none half written. */
    private readonly scratch: string,
  ) {}

  /** A regular file's details; `blocked` if anything else is at the path or in the way to it; or nothing. */
  async inspect(path: string): Promise<Stats | 'blocked' | undefined> {
    const segments = path.split('/');
    if (segments.some((segment) => /^(\.\.?|\.git)$/i.test(segment))) return 'blocked';
    for (let depth = 1; ; depth++) {
      const stats = await lstat(this.locate(segments.slice(0, depth).join('/'))).catch((error: unknown) => {
        if (errorCode(error) !== 'ENOENT') throw error;
      });
      if (!stats) return undefined;
      if (depth === segments.length) return stats.isFile() ? stats : 'blocked';
      if (!stats.isDirectory()) return 'blocked';
    }
  }

  async read(path: string): Promise<Buffer | 'blocked' | undefined> {
    const found = await this.inspect(path);
    return typeof found === 'object' ? readFile(this.locate(path)) : found;
  }

  /** Call only for a path that `inspect` did not find blocked. */
  async write(path: string, content: Buffer, executable = false): Promise<void> {
    const mode = executable ? 0o777 : 0o666;
    await mkdir(this.locate(path.slice(0, path.lastIndexOf('/') + 1)), { recursive: true });
    const temporary = await writeTemporary(this.scratch, content, mode);
    try {
      await rename(temporary, this.locate(path));
    } catch (error) {
      await rm(temporary, { force: true });
      if (errorCode(error) !== 'EXDEV') throw error;
      await writeFile(this.locate(path), content, { mode, flush: true });
    }
  }

  /** Removes a file, and the folders that this leaves empty. */
  async remove(path: string): Promise<void> {
    await rm(this.locate(path), { force: true });
    for (let end = path.lastIndexOf('/'); end > 0; end = path.lastIndexOf('/', end - 1)) {
      const removed = await rmdir(this.locate(path.slice(0, end))).then(
        () => true,
        () => false,
      );
      if (!removed) return;
    }
  }

  private locate(path: string): Buffer {
    return pathToBytes(`${this.root}/${path}`);
  }
}
