import { existsSync, lstatSync, readdirSync, readFileSync, type Stats } from 'node:fs';
import { mkdir, readFile, rm, rmdir, writeFile } from 'node:fs/promises';
import { replaceFile, retryWhileBusy, writeTemporary } from '../../runtime/durable-file.js';
import { errorCode } from '../../runtime/error-code.js';
import { pathForDisk, pathFromBytes } from '../path-bytes.js';

/** Files up to this size are read synchronously, which blocks for less time than using the thread pool does. */
export const MAX_SYNC_READ_BYTES = 64 * 1024;

/** `.git` with its aliases on NTFS and HFS+, and `.` and `..`. */
const RESERVED = /^(\.\.?|(\.git|git~1)[. ]*(:.*)?)$/i;
const IGNORED_BY_HFS = /[\u200c-\u200f\u202a-\u202e\u206a-\u206f\ufeff]/g;
/** Windows interprets these as a separator, a stream, a device or another name. */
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

  /**
   * Returns a regular file's stats, or `undefined` if it is missing. Returns `blocked` if the path is unsafe, is not a
   * regular file, or leads through anything but directories.
   */
  inspect(path: string): Stats | 'blocked' | undefined {
    const segments = path.split('/');
    if (segments.some(isUnsafe)) return 'blocked';
    for (let depth = 1; ; depth++) {
      const stats = lstatSync(this.toDiskPath(segments.slice(0, depth).join('/')), { throwIfNoEntry: false });
      if (!stats) return undefined;
      if (depth === segments.length) return stats.isFile() ? stats : 'blocked';
      if (!stats.isDirectory()) return 'blocked';
    }
  }

  /**
   * Whether the names on disk match this path's letter case, from the segment at index `from` on. A case-insensitive
   * file system also finds the file under other spellings.
   */
  hasExactCase(path: string, from = 0): boolean {
    const segments = path.split('/');
    return segments.every((segment, depth) => {
      if (depth < from) return true;
      const names = readdirSync(this.toDiskPath(segments.slice(0, depth).join('/')), 'buffer');
      // HFS+ lists every name decomposed.
      return names.some((name) => pathFromBytes(name).normalize() === segment.normalize());
    });
  }

  /** Returns a file's content, or `blocked` or `undefined` as `inspect` does. */
  async read(path: string): Promise<Buffer | 'blocked' | undefined> {
    const found = this.inspect(path);
    if (typeof found !== 'object') return found;
    return found.size <= MAX_SYNC_READ_BYTES ? readFileSync(this.toDiskPath(path)) : readFile(this.toDiskPath(path));
  }

  /** Call only for a path that `inspect` did not find blocked. */
  async write(path: string, content: Buffer, executable = false): Promise<void> {
    const mode = executable ? 0o777 : 0o666;
    const folder = this.toDiskPath(path.slice(0, path.lastIndexOf('/') + 1));
    if (!existsSync(folder)) await mkdir(folder, { recursive: true });
    const temporary = await writeTemporary(this.scratch, content, mode);
    try {
      await replaceFile(temporary, this.toDiskPath(path));
    } catch (error) {
      await rm(temporary, { force: true });
      if (errorCode(error) !== 'EXDEV') throw error;
      await writeFile(this.toDiskPath(path), content, { mode, flush: true });
    }
  }

  /** Removes a file, and the folders that this leaves empty. */
  async remove(path: string): Promise<void> {
    await retryWhileBusy(() => rm(this.toDiskPath(path), { force: true }));
    for (let end = path.lastIndexOf('/'); end > 0; end = path.lastIndexOf('/', end - 1)) {
      const removed = await rmdir(this.toDiskPath(path.slice(0, end))).then(
        () => true,
        () => false,
      );
      if (!removed) return;
    }
  }

  private toDiskPath(path: string): string | Buffer {
    return pathForDisk(`${this.root}/${path}`);
  }
}
