import type { Wiki } from '../wiki.js';

export interface PeriodicTask {
  /** Names the task in the log when it fails. */
  name: string;
  /** Does the work once, and returns the delay in milliseconds until the next run. */
  run(): Promise<number>;
  initialDelayMs?: number;
  onFailure?(error: Error): void;
}

const MAX_BACK_OFF_MS = 60_000;

/**
 * Runs a task until the wiki closes, with exponential back-off while it fails. Returns a function that triggers the
 * next run at once.
 */
export function startPeriodicTask(wiki: Wiki, task: PeriodicTask): () => void {
  let isDue = false;
  let wake = (): void => {};
  const sleep = (milliseconds: number): Promise<void> =>
    new Promise((resolve) => {
      const timer = setTimeout(resolve, isDue || wiki.signal.aborted ? 0 : milliseconds);
      wake = (): void => resolve(clearTimeout(timer));
    });
  wiki.signal.addEventListener('abort', () => wake());

  async function loop(): Promise<void> {
    let failures = 0;
    await sleep(task.initialDelayMs ?? 0);
    while (!wiki.signal.aborted) {
      isDue = false;
      try {
        const delay = await task.run();
        failures = 0;
        await sleep(delay);
      } catch (error) {
        if (wiki.signal.aborted) return;
        wiki.log.warn({ reason: (error as Error).message }, `${task.name} failed`);
        task.onFailure?.(error as Error);
        await sleep(Math.min(MAX_BACK_OFF_MS, 500 * 2 ** failures++));
      }
    }
  }

  wiki.trackTask(loop());
  return () => {
    isDue = true;
    wake();
  };
}
