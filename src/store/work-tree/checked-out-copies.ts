import { closeSync, constants, openSync, readSync } from 'node:fs';
import type { StoredFile } from '../objects/commit-reader.js';
import { hashObject } from '../objects/objects.js';
import { pathForDisk } from '../path-bytes.js';
import { READ_AT_ONCE } from './disk.js';

/** Something else may have been put in the file's place, such as a link or a pipe. */
const FLAGS = constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK;
const SLOW_MS = 5;
const PAUSE_MS = 200;

/**
 * Takes small blobs from the files on disk, in a tenth of the time that asking git's process does. A file counts only
 * if it has the blob's hash. These reads block, so after a slow one, as from a cold disk, git is asked for a while.
 */
export class CheckedOutCopies {
  private pausedUntil = 0;

  constructor(private readonly root: string) {}

  read({ path, oid, size }: Omit<StoredFile, 'mode'>): Buffer | undefined {
    const started = performance.now();
    if (size > READ_AT_ONCE || started < this.pausedUntil) return undefined;
    const content = readStart(pathForDisk(`${this.root}/${path}`), size);
    const ended = performance.now();
    if (ended - started > SLOW_MS) this.pausedUntil = ended + PAUSE_MS;
    return content && hashObject('blob', content) === oid ? content : undefined;
  }
}

function readStart(path: string | Buffer, length: number): Buffer | undefined {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, FLAGS);
    const content = Buffer.allocUnsafe(length);
    return readSync(descriptor, content) === length ? content : undefined;
  } catch {
    return undefined;
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}
