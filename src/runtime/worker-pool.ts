import { availableParallelism } from 'node:os';
import { pathToFileURL } from 'node:url';
import type { Tinypool } from 'tinypool';
import { runYielding } from './pacing.js';

/** Pure, synchronous functions by name. Their arguments and results must survive a structured clone. */
export type JobTable = Record<string, (...args: never[]) => unknown>;

export interface JobRequest {
  name: string;
  args: unknown[];
}

/** Below this many bytes of input, a job is done sooner than it could be sent to a thread. */
const SMALL_JOB_BYTES = 32 * 1024;
const IDLE_MS = 3000;
/** After a job that always needs a thread, since each new thread would load that job's libraries again. */
const LONG_IDLE_MS = 30 * 60_000;

export const runJob = (jobs: JobTable, { name, args }: JobRequest): unknown =>
  (jobs[name] as (...given: unknown[]) => unknown)(...args);

/** Runs large jobs on worker threads and small ones inline. Threads start on demand and end when they are idle. */
export class WorkerPool<Jobs extends JobTable> {
  readonly capacity = Math.max(2, Math.min(4, availableParallelism()));
  private threads: Promise<Tinypool> | undefined;
  private runningCount = 0;
  private idleMs = IDLE_MS;

  /** The default export of `workerFile` is what `jobHandler` returns for the same jobs. */
  constructor(
    private readonly jobs: Jobs,
    private readonly workerFile: string,
    /** Each thread gets a copy, as the `workerData` of worker-thread.ts. */
    private readonly workerData?: unknown,
  ) {}

  /**
   * `bytes` is the rough size of the input, or `Infinity` for a job that always needs a thread. An error from a thread
   * keeps its message but loses its class.
   */
  async run<Name extends keyof Jobs & string>(
    name: Name,
    bytes: number,
    ...args: Parameters<Jobs[Name]>
  ): Promise<ReturnType<Jobs[Name]>> {
    const request = { name, args };
    if (bytes === Number.POSITIVE_INFINITY && this.idleMs !== LONG_IDLE_MS) {
      this.idleMs = LONG_IDLE_MS;
      await this.terminateIdle();
    }
    const result =
      bytes < SMALL_JOB_BYTES ? runJob(this.jobs, request) : await runYielding(bytes, () => this.runOnThread(request));
    return result as ReturnType<Jobs[Name]>;
  }

  /** Ends the threads at once if no job is running, which frees their memory. */
  async terminateIdle(): Promise<void> {
    if (this.runningCount > 0) return;
    const { threads } = this;
    this.threads = undefined;
    await (await threads)?.destroy();
  }

  private async runOnThread(request: JobRequest): Promise<unknown> {
    this.runningCount++;
    try {
      this.threads ??= this.start();
      return await (await this.threads).run(request);
    } finally {
      this.runningCount--;
    }
  }

  private async start(): Promise<Tinypool> {
    const { Tinypool } = await import('tinypool');
    const threads = new Tinypool({
      filename: pathToFileURL(this.workerFile).href,
      workerData: this.workerData,
      minThreads: 0,
      maxThreads: this.capacity,
      idleTimeout: this.idleMs,
      useAtomics: false,
      execArgv: [],
      resourceLimits: { maxYoungGenerationSizeMb: 12 },
    });
    // A job's failure rejects its promise. An idle thread that fails is dropped, and must not end the process.
    return threads.on('error', () => {});
  }
}
