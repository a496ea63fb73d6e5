import { existsSync, lstatSync, readFileSync, type Stats } from 'node:fs';
import { mkdir, readFile, rename, rm, rmdir, writeFile } from 'node:fs/promises';
import { writeTemporary } from './durable-file.js';
import { pathToBytes } from './path-bytes.js';
import { errorCode } from './store-error.js';

/** Handing a smaller file to the thread pool keeps the main thread busy for longer than reading it does. */
export const READ_AT_ONCE = 64 * 1024;

/** The files under one directory, reached by repository paths and never through a symbolic link. */
export class Disk {
  constructor(
    readonly root: string,
    /** Where files are written before they are moved into place, so that a crash leaves none half written. */
    private readonly scratch: string,
  ) {}

  /** A regular file's details; `blocked` if anything else is at the path or in the way to it; or nothing. */
  inspect(path: string): Stats | 'blocked' | undefined {
    const segments = path.split('/');
    if (segments.some((segment) => /^(\.\.?|\.git)$/i.test(segment))) return 'blocked';
    for (let depth = 1; ; depth++) {
      const stats = lstatSync(this.locate(segments.slice(0, depth).join('/')), { throwIfNoEntry: false });
      if (!stats) return undefined;
      if (depth === segments.length) return stats.isFile() ? stats : 'blocked';
      if (!stats.isDirectory()) return 'blocked';
    }
  }

  async read(path: string): Promise<Buffer | 'blocked' | undefined> {
    const found = this.inspect(path);
    if (typeof found !== 'object') return found;
    return found.size <= READ_AT_ONCE ? readFileSync(this.locate(path)) : readFile(this.locate(path));
  }

  /** Call only for a path that `inspect` did not find blocked. */
  async write(path: string, content: Buffer, executable = false): Promise<void> {
    const mode = executable ? 0o777 : 0o666;
    const folder = this.locate(path.slice(0, path.lastIndexOf('/') + 1));
    if (!existsSync(folder)) await mkdir(folder, { recursive: true });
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
