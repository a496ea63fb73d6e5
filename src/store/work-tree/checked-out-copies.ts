import { closeSync, constants, openSync, readSync } from 'node:fs';
import type { StoredFile } from '../objects/commit-reader.js';
import { hashObject } from '../objects/objects.js';
import { pathForDisk } from '../path-bytes.js';
import { MAX_SYNC_READ_BYTES } from './disk.js';

/** The file may have been replaced by something else, such as a link or a pipe. */
const FLAGS = constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK;
const SLOW_MS = 5;
const PAUSE_MS = 200;

/**
 * Reads small blobs from the work tree, in a tenth of the time that `git cat-file` takes. These reads block the event
 * loop, so they are paused for a while after a slow one, as from a cold disk.
 */
export class CheckedOutCopies {
  private pausedUntil = 0;

  constructor(private readonly root: string) {}

  /** Returns `undefined` if the file is large, missing or differs from the blob, or while reads are paused. */
  read({ path, oid, size }: Omit<StoredFile, 'mode'>): Buffer | undefined {
    const started = performance.now();
    if (size > MAX_SYNC_READ_BYTES || started < this.pausedUntil) return undefined;
    const content = readFirstBytes(pathForDisk(`${this.root}/${path}`), size);
    const ended = performance.now();
    if (ended - started > SLOW_MS) this.pausedUntil = ended + PAUSE_MS;
    return content && hashObject('blob', content) === oid ? content : undefined;
  }
}

function readFirstBytes(path: string | Buffer, length: number): Buffer | undefined {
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
