import { closeSync, openSync, readFileSync, rmSync, statSync, utimes, writeSync } from 'node:fs';
import { hostname } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import pLimit from 'p-limit';
import { retryWhileBusy } from './durable-file.js';
import { errorCode } from './error-code.js';

const HEARTBEAT_MS = 2000;
const ABANDONED_AFTER_MS = 20_000;
const PATIENCE_MS = 120_000;

/** Another process held a lock for as long as we waited. */
export class LockTimeoutError extends Error {}

/** Milliseconds since a file was last written, or nothing if it is not there. */
export function ageOf(path: string): number | undefined {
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

/** Mutual exclusion among the tasks of this process and among processes. A holder that dies leaves no obstacle. */
export class Lock {
  private readonly queue = pLimit(1);

  constructor(private readonly path: string) {}

  hold<Result>(task: () => Promise<Result>): Promise<Result> {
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

  /** Resolves when the tasks given so far have ended. */
  idle(): Promise<void> {
    return this.queue(async () => {});
  }

  private async acquire(): Promise<void> {
    const deadline = Date.now() + PATIENCE_MS;
    while (!this.create()) {
      if (Date.now() > deadline) throw new LockTimeoutError(`Another process holds ${this.path}. Try again later.`);
      if (this.isAbandoned()) rmSync(this.path, { force: true });
      else await sleep(2 + Math.random() * 8);
    }
  }

  private create(): boolean {
    let file: number;
    try {
      file = openSync(this.path, 'wx');
    } catch (error) {
      // On Windows, a file that is being removed is still in the way.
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

  private isAbandoned(): boolean {
    try {
      const holder = readFileSync(this.path, 'utf8');
      const age = ageOf(this.path) ?? 0;
      const [pid, host] = holder.split(' ');
      if (age > (holder ? ABANDONED_AFTER_MS : HEARTBEAT_MS)) return true;
      if (host !== hostname()) return false;
      // In a container, the process that died may have had the id that we have now.
      const dead = Number(pid) === process.pid ? age > process.uptime() * 1000 : !isRunning(Number(pid));
      // A holder that released the lock and then exited is dead too, so look whether the lock is still its own.
      return dead && readFileSync(this.path, 'utf8') === holder;
    } catch {
      return false;
    }
  }
}
