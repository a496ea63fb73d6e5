/** Refs in git's files format, moved by git's own locking protocol so that git and Sheaf can work side by side. */
import { appendFileSync, existsSync, readFileSync, rmSync } from 'node:fs';
import { type FileHandle, mkdir, open } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { replaceFile, syncDirectory } from '../../runtime/durable-file.js';
import { errorCode } from '../../runtime/error-code.js';
import { type Author, formatIdentity } from '../objects/commits.js';
import { type ApplyPermissions, KEEP_PERMISSIONS } from '../permissions.js';
import { StoreError } from '../store-error.js';
import { GitLocks } from './git-locks.js';

export const ZERO_OID = '0'.repeat(40);

function readIfPresent(path: string): string | undefined {
  try {
    return readFileSync(path, 'utf8');
  } catch (error) {
    if (['ENOENT', 'ENOTDIR', 'EISDIR'].includes(errorCode(error) ?? '')) return undefined;
    throw error;
  }
}

export class Refs {
  constructor(
    private readonly gitdir: string,
    /** Contains HEAD. It differs from `gitdir` in a linked work tree. */
    private readonly headDirectory: string,
    private readonly locks = new GitLocks([gitdir]),
    private readonly applyPermissions: ApplyPermissions = KEEP_PERMISSIONS,
  ) {}

  /** Returns the ref that HEAD names, or `undefined` while HEAD is detached. */
  currentBranch(): string | undefined {
    return /^ref: (refs\/heads\/.+)/.exec(readIfPresent(join(this.headDirectory, 'HEAD')) ?? '')?.[1];
  }

  /** Returns a ref's object id, or `undefined` if it does not exist. Throws a `StoreError` if it is damaged. */
  read(ref: string): string | undefined {
    const loose = readIfPresent(join(this.gitdir, ref))?.trim();
    if (loose === undefined) {
      const packed = readIfPresent(join(this.gitdir, 'packed-refs')) ?? '';
      const at = packed.indexOf(` ${ref}\n`);
      return at < 0 ? undefined : packed.slice(at - 40, at);
    }
    // Treating a damaged ref as an unborn branch would start a new history.
    if (/^[\da-f]{40}$/.test(loose)) return loose;
    throw new StoreError(`${ref} is damaged. Put the id of its last commit, from logs/${ref}, back into that file.`);
  }

  /** Moves a ref durably, by compare-and-swap. Returns false if it is no longer at `from`. */
  async move(ref: string, from: string | undefined, to: string, by: Author): Promise<boolean> {
    const path = join(this.gitdir, ref);
    const lock = await this.lock(path);
    let moved = false;
    try {
      if (this.read(ref) !== from) return false;
      await lock.writeFile(`${to}\n`);
      await lock.sync();
      this.appendReflog(ref, `${from ?? ZERO_OID} ${to} ${formatIdentity(by)}\tsheaf\n`);
      await lock.close();
      this.applyPermissions(`${path}.lock`);
      await replaceFile(`${path}.lock`, path);
      moved = true;
    } finally {
      await lock.close();
      if (!moved) rmSync(`${path}.lock`, { force: true });
    }
    await syncDirectory(dirname(path));
    return true;
  }

  /** Waits for the locks that would stop git from moving a ref, and removes stale ones. May throw `LockHeldError`. */
  async waitForLocks(ref: string): Promise<void> {
    await Promise.all(
      [join(this.gitdir, ref), join(this.headDirectory, 'HEAD')].map((path) =>
        this.locks.waitForRelease(`${path}.lock`),
      ),
    );
  }

  private async lock(path: string): Promise<FileHandle> {
    for (;;) {
      try {
        return await open(`${path}.lock`, 'wx');
      } catch (error) {
        if (errorCode(error) === 'EEXIST') await this.locks.waitForRelease(`${path}.lock`);
        else if (errorCode(error) === 'ENOENT') await this.makeFolder(dirname(path));
        else throw error;
      }
    }
  }

  private async makeFolder(folder: string): Promise<void> {
    await mkdir(folder, { recursive: true });
    for (let made = folder; made.length > this.gitdir.length; made = dirname(made)) this.applyPermissions(made);
  }

  private appendReflog(ref: string, line: string): void {
    const logs = [join(this.gitdir, 'logs', ref)];
    if (ref === this.currentBranch()) logs.push(join(this.headDirectory, 'logs/HEAD'));
    for (const log of logs) if (existsSync(log)) appendFileSync(log, line);
  }
}
