import { once } from 'node:events';
import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import { turnFor } from '../runtime/pacing.js';
import { packageFile } from '../runtime/package-file.js';
import { type JOBS, type JobName, type JobOutcome, runJob, WORKSHOP_THREAD } from './jobs.js';

const THREAD_FILE = packageFile('dist/indexes/jobs.js');
/** Below this many bytes of input, a job is over sooner than a thread would have it. */
const SMALL_JOB_BYTES = 32 * 1024;
const IDLE_MS = 3000;

/** Runs long jobs on other threads, so that no request waits for them. Threads come and go with the work. */
export class Workshop {
  readonly capacity = Math.max(2, Math.min(4, availableParallelism()));
  private busy = 0;
  private readonly idle = new Map<Worker, NodeJS.Timeout>();
  private readonly waiting: (() => void)[] = [];

  async run<Name extends JobName>(
    name: Name,
    bytes: number,
    ...args: Parameters<(typeof JOBS)[Name]>
  ): Promise<ReturnType<(typeof JOBS)[Name]>> {
    if (bytes < SMALL_JOB_BYTES) return runJob(name, args) as ReturnType<(typeof JOBS)[Name]>;
    await turnFor(bytes);
    const result = await this.onThread(name, args);
    await turnFor(bytes);
    return result as ReturnType<(typeof JOBS)[Name]>;
  }

  /** Ends the threads that have no work, which frees their memory. */
  async dismiss(): Promise<void> {
    await Promise.all([...this.idle.keys()].map((worker) => this.take(worker).terminate()));
  }

  private async onThread(name: JobName, args: unknown[]): Promise<unknown> {
    while (this.busy >= this.capacity) await new Promise<void>((resolve) => this.waiting.push(resolve));
    this.busy++;
    try {
      const [rested] = this.idle.keys();
      const worker = rested
        ? this.take(rested)
        : new Worker(THREAD_FILE, {
            workerData: WORKSHOP_THREAD,
            execArgv: [],
            resourceLimits: { maxYoungGenerationSizeMb: 12 },
          });
      worker.postMessage({ name, args });
      const [outcome] = (await once(worker, 'message')) as [JobOutcome];
      worker.unref();
      this.idle.set(worker, setTimeout(() => this.take(worker).terminate(), IDLE_MS).unref());
      if ('error' in outcome) throw outcome.error;
      return outcome.result;
    } finally {
      this.busy--;
      this.waiting.shift()?.();
    }
  }

  private take(worker: Worker): Worker {
    clearTimeout(this.idle.get(worker));
    this.idle.delete(worker);
    worker.ref();
    return worker;
  }
}
