/** Refs in git's files format, moved by git's own locking protocol so that git and Sheaf can work side by side. */
import { appendFileSync, existsSync, readFileSync, rmSync } from 'node:fs';
import { type FileHandle, mkdir, open, rename } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { type Author, identityLine } from './commits.js';
import { syncDirectory } from './durable-file.js';
import { ageOf } from './lock.js';
import { errorCode, StoreError } from './store-error.js';

export const NO_COMMIT = '0'.repeat(40);
/** git holds a ref's lock for milliseconds. One this old was left by a process that died. */
const STALE_LOCK_MS = 3000;

function readIfPresent(path: string): string | undefined {
  try {
    return readFileSync(path, 'utf8');
  } catch (error) {
    if (['ENOENT', 'ENOTDIR', 'EISDIR'].includes(errorCode(error) ?? '')) return undefined;
    throw error;
  }
}

/** Waits until one of git's lock files is gone, and removes it once it is too old to be in use. */
export async function outwaitLock(path: string): Promise<void> {
  for (let age = ageOf(path); age !== undefined; age = ageOf(path)) {
    if (age > STALE_LOCK_MS) rmSync(path, { force: true });
    else await sleep(5);
  }
}

export class Refs {
  constructor(
    private readonly gitdir: string,
    /** Where HEAD lies. It differs from `gitdir` in a linked work tree. */
    private readonly headDirectory: string,
  ) {}

  /** The ref that HEAD names, or nothing while HEAD is detached. */
  current(): string | undefined {
    return /^ref: (refs\/heads\/.+)/.exec(readIfPresent(join(this.headDirectory, 'HEAD')) ?? '')?.[1];
  }

  read(ref: string): string | undefined {
    const loose = readIfPresent(join(this.gitdir, ref))?.trim();
    if (loose === undefined) {
      const packed = readIfPresent(join(this.gitdir, 'packed-refs')) ?? '';
      const at = packed.indexOf(` ${ref}\n`);
      return at < 0 ? undefined : packed.slice(at - 40, at);
    }
    // Taking a damaged ref for an unborn branch would start a new history.
    if (/^[\da-f]{40}$/.test(loose)) return loose;
    throw new StoreError(`${ref} is damaged. Put the id of its last commit, from logs/${ref}, back into that file.`);
  }

  /** Moves a ref if it still is at `from`, durably. Gives false if someone else moved it first. */
  async move(ref: string, from: string | undefined, to: string, by: Author): Promise<boolean> {
    const path = join(this.gitdir, ref);
    const lock = await this.lock(path);
    let moved = false;
    try {
      if (this.read(ref) !== from) return false;
      await lock.writeFile(`${to}\n`);
      await lock.sync();
      this.log(ref, `${from ?? NO_COMMIT} ${to} ${identityLine(by)}\tsheaf\n`);
      await rename(`${path}.lock`, path);
      moved = true;
    } finally {
      if (!moved) rmSync(`${path}.lock`, { force: true });
      await lock.close();
    }
    await syncDirectory(dirname(path));
    return true;
  }

  /** Waits for, or clears, the locks that would keep git from moving a ref. */
  async clearLocks(ref: string): Promise<void> {
    await Promise.all(
      [join(this.gitdir, ref), join(this.headDirectory, 'HEAD')].map((path) => outwaitLock(`${path}.lock`)),
    );
  }

  private async lock(path: string): Promise<FileHandle> {
    for (;;) {
      try {
        return await open(`${path}.lock`, 'wx');
      } catch (error) {
        if (errorCode(error) === 'EEXIST') await outwaitLock(`${path}.lock`);
        else if (errorCode(error) === 'ENOENT') await mkdir(dirname(path), { recursive: true });
        else throw error;
      }
    }
  }

  private log(ref: string, line: string): void {
    const logs = [join(this.gitdir, 'logs', ref)];
    if (ref === this.current()) logs.push(join(this.headDirectory, 'logs/HEAD'));
    for (const log of logs) if (existsSync(log)) appendFileSync(log, line);
  }
}
