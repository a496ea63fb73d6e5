/** git's lock files do not record their holder, so a stale lock is detected by inspecting the running processes. */
import { execFile } from 'node:child_process';
import { rmSync, statSync } from 'node:fs';
import { readdir, readFile, readlink } from 'node:fs/promises';
import { uptime } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { errorCode } from '../../runtime/error-code.js';
import { LockHeldError } from '../store-error.js';

/** How old a lock must be before it is removed. Its holder may be invisible to us, as in another container. */
const MIN_AGE_MS = { fromBeforeStart: 3000, sinceStart: 12_000, processesUnknown: 10 * 60_000 };
const WAIT_TIMEOUT_MS = 15_000;

const isGit = (program: string): boolean => /(^|\/)git(-[\w-]+)?$/.test(program);

async function mayHoldLock(pid: string, lock: string, directories: string[]): Promise<boolean> {
  const [, program = '', state, parent] =
    /\((.*)\) (\S) (\d+)/s.exec(await readFile(`/proc/${pid}/stat`, 'utf8')) ?? [];
  if (state === 'Z') return false;
  try {
    if (isGit(program)) {
      const command = await readFile(`/proc/${pid}/cmdline`, 'utf8');
      // These only read, and every Sheaf process keeps some running.
      if (/\0cat-file\0/.test(command) || (Number(parent) === process.pid && /upload-pack|receive-pack/.test(command)))
        return false;
      const environment = await readFile(`/proc/${pid}/environ`, 'utf8');
      const locations = [
        await readlink(`/proc/${pid}/cwd`),
        command,
        /(^|\0)GIT_DIR=[^\0]*/.exec(environment)?.[0] ?? '',
      ];
      if (locations.some((location) => directories.some((directory) => location.includes(directory)))) return true;
    }
    const descriptors = await readdir(`/proc/${pid}/fd`);
    const open = await Promise.all(descriptors.map((fd) => readlink(`/proc/${pid}/fd/${fd}`).catch(() => '')));
    return open.includes(lock);
  } catch (error) {
    // Another user's git process cannot be inspected.
    return isGit(program) && errorCode(error) === 'EACCES';
  }
}

/** Whether a process may hold a lock, or `undefined` if the system cannot report that. */
async function hasHolder(lock: string, directories: string[]): Promise<boolean | undefined> {
  try {
    if (process.platform === 'win32') return undefined;
    if (process.platform === 'linux') {
      for (const pid of (await readdir('/proc')).filter((name) => /^\d+$/.test(name)))
        if (await mayHoldLock(pid, lock, directories).catch(() => false)) return true;
      return false;
    }
    const { stdout } = await promisify(execFile)('ps', ['-A', '-o', 'ppid=', '-o', 'comm=']);
    return [...stdout.matchAll(/^ *(\d+) +(.*)$/gm)].some(
      ([, parent, program = '']) => isGit(program) && Number(parent) !== process.pid,
    );
  } catch {
    return undefined;
  }
}

/** Waits for the lock files of one repository, and removes those whose holder is gone. */
export class GitLocks {
  private readonly openedAt = Date.now();

  /** `directories` are those in which a git that works on the repository would run. */
  constructor(private readonly directories: string[]) {}

  /** Removes a stale lock. Returns true if the lock does not exist afterwards. */
  async removeIfStale(path: string): Promise<boolean> {
    const found = statSync(path, { throwIfNoEntry: false });
    if (!found) return true;
    const age = Math.abs(Date.now() - found.mtimeMs);
    if (age < (found.mtimeMs < this.openedAt ? MIN_AGE_MS.fromBeforeStart : MIN_AGE_MS.sinceStart)) return false;
    const isFromBeforeBoot = age > uptime() * 1000;
    if (!isFromBeforeBoot && ((await hasHolder(path, this.directories)) ?? age < MIN_AGE_MS.processesUnknown))
      return false;
    // Its holder may have released it meanwhile, and another process acquired it.
    const now = statSync(path, { throwIfNoEntry: false });
    if (now && (now.ino !== found.ino || now.mtimeMs !== found.mtimeMs)) return false;
    rmSync(path, { force: true });
    return true;
  }

  /** Resolves once a lock is gone. Throws a `LockHeldError` if it stays in use. */
  async waitForRelease(path: string, timeoutMs = WAIT_TIMEOUT_MS): Promise<void> {
    const started = Date.now();
    while (!(await this.removeIfStale(path))) {
      const waited = Date.now() - started;
      if (waited > timeoutMs) throw new LockHeldError(path);
      await sleep(Math.min(200, 5 + waited / 10));
    }
  }

  /** Like `waitForRelease`, but waits only long enough to detect a stale lock, and does not throw if it is held. */
  async tryWaitForRelease(path: string): Promise<void> {
    await this.waitForRelease(path, MIN_AGE_MS.fromBeforeStart).catch((error: unknown) => {
      if (!(error instanceof LockHeldError)) throw error;
    });
  }
}
