import type { Wiki } from '../wiki.js';

export interface Routine {
  /** What failed, for the log. */
  name: string;
  /** Does the work once, and gives the milliseconds until it is due again. */
  run(): Promise<number>;
  firstAfterMs?: number;
  onFailure?(error: Error): void;
}

const MAX_BACK_OFF_MS = 60_000;

/** Runs a routine until the wiki closes, backing off while it fails. Gives a function that makes it due at once. */
export function repeat(wiki: Wiki, routine: Routine): () => void {
  let due = false;
  let wake = (): void => {};
  const rest = (milliseconds: number): Promise<void> =>
    new Promise((resolve) => {
      const timer = setTimeout(resolve, due || wiki.signal.aborted ? 0 : milliseconds);
      wake = (): void => resolve(clearTimeout(timer));
    });
  wiki.signal.addEventListener('abort', () => wake());

  async function loop(): Promise<void> {
    let failures = 0;
    await rest(routine.firstAfterMs ?? 0);
    while (!wiki.signal.aborted) {
      due = false;
      try {
        const pause = await routine.run();
        failures = 0;
        await rest(pause);
      } catch (error) {
        if (wiki.signal.aborted) return;
        wiki.log.warn({ reason: (error as Error).message }, `${routine.name} failed`);
        routine.onFailure?.(error as Error);
        await rest(Math.min(MAX_BACK_OFF_MS, 500 * 2 ** failures++));
      }
    }
  }

  wiki.trackTask(loop());
  return () => {
    due = true;
    wake();
  };
}
