/** The pure functions that may take long. This module is also the main file of the threads that run them. */
import { constants, getPriority, setPriority } from 'node:os';
import { parentPort, workerData } from 'node:worker_threads';
import { traceLines } from '../pages/blame.js';
import { convert } from '../pages/conversion.js';
import { diffTexts } from '../pages/diff.js';
import { readInBlocks } from '../pages/document.js';
import { readFacts } from '../pages/extract.js';
import { mergeText } from '../pages/merge.js';

export const JOBS = { readFacts, readInBlocks, convert, diffTexts, mergeText, traceLines };
export const WORKSHOP_THREAD = 'sheaf-workshop';

export type JobName = keyof typeof JOBS;
export type JobOutcome = { result: unknown } | { error: unknown };

export const runJob = (name: JobName, args: unknown[]): unknown =>
  (JOBS[name] as (...given: unknown[]) => unknown)(...args);

if (workerData === WORKSHOP_THREAD) {
  // Requests go first. Only Linux has a priority for each thread; elsewhere this would lower the whole server's.
  if (process.platform === 'linux') setPriority(Math.max(getPriority(), constants.priority.PRIORITY_BELOW_NORMAL));
  parentPort?.on('message', ({ name, args }: { name: JobName; args: unknown[] }) => {
    try {
      const result = runJob(name, args) as object;
      // Arrays of numbers are handed over. Left here, their memory would stay with the process after the thread ends.
      const arrays = Object.values(result).filter((value) => value instanceof Uint32Array);
      parentPort?.postMessage(
        { result },
        arrays.map(({ buffer }) => buffer as ArrayBuffer),
      );
    } catch (error) {
      parentPort?.postMessage({ error });
    }
  });
}
