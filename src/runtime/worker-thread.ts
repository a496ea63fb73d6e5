/** The side of a `WorkerPool` that runs on its threads. */
import { constants, getPriority, setPriority } from 'node:os';
import { Tinypool } from 'tinypool';
import { type JobRequest, type JobTable, runJob } from './worker-pool.js';

/** The `workerData` that was passed to the `WorkerPool`. */
export const workerData: unknown = Tinypool.workerData;

/** Lowers this thread's priority, and returns the function that its main file exports by default. */
export function jobHandler(jobs: JobTable): (request: JobRequest) => unknown {
  // Requests go first. Only Linux has a priority for each thread; elsewhere this would lower the whole server's.
  if (process.platform === 'linux') setPriority(Math.max(getPriority(), constants.priority.PRIORITY_BELOW_NORMAL));
  return (request) => {
    const result = runJob(jobs, request) as object;
    // Typed arrays are transferred. If copied, their memory would stay with the process after the thread ends.
    const buffers = Object.values(result).flatMap((value) => (value instanceof Uint32Array ? [value.buffer] : []));
    const transferable = { [Tinypool.transferableSymbol]: buffers, [Tinypool.valueSymbol]: result };
    return Tinypool.move(transferable as unknown as Parameters<typeof Tinypool.move>[0]);
  };
}
