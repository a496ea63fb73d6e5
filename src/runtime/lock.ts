import { closeSync, openSync, readFileSync, rmSync, statSync, utimes, writeSync } from 'node:fs';
import { hostname } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import pLimit from 'p-limit';
import { retryWhileBusy } from './durable-file.js';
import { errorCode } from './error-code.js';

const HEARTBEAT_MS = 2000;
const STALE_AFTER_MS = 20_000;
const ACQUIRE_TIMEOUT_MS = 120_000;

/** Another process held a lock until the timeout. */
export class LockTimeoutError extends Error {}

/** Returns the milliseconds since a file was last written, or `undefined` if it does not exist. */
export function fileAgeMs(path: string): number | undefined {
  const stats = statSync(path, { throwIfNoEntry: false });
  return stats && Math.abs(Date.now() - stats.mtimeMs);
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return errorCode(error) === 'EPERM';
  }
}

/** A lock file that excludes both this process's tasks and other processes. A dead holder's lock is removed. */
export class Lock {
  private readonly queue = pLimit(1);

  constructor(private readonly path: string) {}

  /** Runs a task while holding the lock. Throws a `LockTimeoutError` if the lock cannot be acquired in time. */
  runExclusive<Result>(task: () => Promise<Result>): Promise<Result> {
    return this.queue(async () => {
      await this.acquire();
      const heartbeat = setInterval(() => utimes(this.path, new Date(), new Date(), () => {}), HEARTBEAT_MS);
      try {
        return await task();
      } finally {
        clearInterval(heartbeat);
        await retryWhileBusy(async () => rmSync(this.path, { force: true }));
      }
    });
  }

  /** Resolves when the tasks queued so far have ended. */
  idle(): Promise<void> {
    return this.queue(async () => {});
  }

  private async acquire(): Promise<void> {
    const deadline = Date.now() + ACQUIRE_TIMEOUT_MS;
    while (!this.tryAcquire()) {
      if (Date.now() > deadline) throw new LockTimeoutError(`Another process holds ${this.path}. Try again later.`);
      if (this.isStale()) rmSync(this.path, { force: true });
      else await sleep(2 + Math.random() * 8);
    }
  }

  private tryAcquire(): boolean {
    let file: number;
    try {
      file = openSync(this.path, 'wx');
    } catch (error) {
      // On Windows, a file that is being removed still blocks its name.
      if (errorCode(error) === 'EEXIST' || (errorCode(error) === 'EPERM' && process.platform === 'win32')) return false;
      throw error;
    }
    try {
      writeSync(file, `${process.pid} ${hostname()}`);
      return true;
    } catch (error) {
      rmSync(this.path, { force: true });
      throw error;
    } finally {
      closeSync(file);
    }
  }

  private isStale(): boolean {
    try {
      const holder = readFileSync(this.path, 'utf8');
      const age = fileAgeMs(this.path) ?? 0;
      const [pid, host] = holder.split(' ');
      if (age > (holder ? STALE_AFTER_MS : HEARTBEAT_MS)) return true;
      if (host !== hostname()) return false;
      // In a container, the dead holder may have had the same process id as this process.
      const dead = Number(pid) === process.pid ? age > process.uptime() * 1000 : !isRunning(Number(pid));
      // The holder may have released the lock before it exited, so check that the file is unchanged.
      return dead && readFileSync(this.path, 'utf8') === holder;
    } catch {
      return false;
    }
  }
}
