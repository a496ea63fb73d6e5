import { existsSync, lstatSync, readdirSync, readFileSync, type Stats } from 'node:fs';
import { mkdir, readFile, rm, rmdir, writeFile } from 'node:fs/promises';
import { replaceFile, retryWhileBusy, writeTemporary } from '../../runtime/durable-file.js';
import { errorCode } from '../../runtime/error-code.js';
import { pathForDisk, pathFromBytes } from '../path-bytes.js';

/** Handing a smaller file to the thread pool keeps the main thread busy for longer than reading it does. */
export const READ_AT_ONCE = 64 * 1024;

/** `.git`, as NTFS and HFS+ also let it be spelt, and the names that lead out of a folder. */
const RESERVED = /^(\.\.?|(\.git|git~1)[. ]*(:.*)?)$/i;
const IGNORED_BY_HFS = /[\u200c-\u200f\u202a-\u202e\u206a-\u206f\ufeff]/g;
/** Windows takes these for a separator, a stream, a device or another name. */
const MISREAD_BY_WINDOWS = /[<>:"\\|?*\p{Cc}]|[. ]$|^(con|prn|aux|nul|com\d|lpt\d) *(\.|$)/iu;

const isUnsafe = (segment: string): boolean =>
  RESERVED.test(segment.replace(IGNORED_BY_HFS, '')) ||
  (process.platform === 'win32' && MISREAD_BY_WINDOWS.test(segment));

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
    if (segments.some(isUnsafe)) return 'blocked';
    for (let depth = 1; ; depth++) {
      const stats = lstatSync(this.locate(segments.slice(0, depth).join('/')), { throwIfNoEntry: false });
      if (!stats) return undefined;
      if (depth === segments.length) return stats.isFile() ? stats : 'blocked';
      if (!stats.isDirectory()) return 'blocked';
    }
  }

  /**
   * Whether a file is spelt on disk as in this path, from the segment `from` on. A file system that ignores case also
   * finds it under other spellings.
   */
  isSpeltAs(path: string, from = 0): boolean {
    const segments = path.split('/');
    return segments.every((segment, depth) => {
      if (depth < from) return true;
      const names = readdirSync(this.locate(segments.slice(0, depth).join('/')), 'buffer');
      // HFS+ lists every name decomposed.
      return names.some((name) => pathFromBytes(name).normalize() === segment.normalize());
    });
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
      await replaceFile(temporary, this.locate(path));
    } catch (error) {
      await rm(temporary, { force: true });
      if (errorCode(error) !== 'EXDEV') throw error;
      await writeFile(this.locate(path), content, { mode, flush: true });
    }
  }

  /** Removes a file, and the folders that this leaves empty. */
  async remove(path: string): Promise<void> {
    await retryWhileBusy(() => rm(this.locate(path), { force: true }));
    for (let end = path.lastIndexOf('/'); end > 0; end = path.lastIndexOf('/', end - 1)) {
      const removed = await rmdir(this.locate(path.slice(0, end))).then(
        () => true,
        () => false,
      );
      if (!removed) return;
    }
  }

  private locate(path: string): string | Buffer {
    return pathForDisk(`${this.root}/${path}`);
  }
}
