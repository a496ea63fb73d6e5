/** Ways to do long work on the main thread and let requests be answered meanwhile. */
import { setImmediate as nextTurn } from 'node:timers/promises';
import { Queue } from './lock.js';

const SLICE_MS = 2;
/** Decoding or copying this much takes a millisecond or more. */
const LARGE_BYTES = 256 * 1024;

/** When the work of this turn of the event loop has to pause. Loops that run side by side share it. */
let deadline: number | undefined;

function isTimeUp(): boolean {
  if (deadline === undefined) {
    deadline = performance.now() + SLICE_MS;
    setImmediate(() => {
      deadline = undefined;
    });
  }
  return performance.now() >= deadline;
}

/** Goes through many items, and pauses whenever this turn has had its share. */
export async function inSlices<Item>(items: Iterable<Item>, handle: (item: Item) => void): Promise<void> {
  for (const item of items) {
    handle(item);
    if (isTimeUp()) await nextTurn();
  }
}

/** Runs a task for each item, a few at a time. If one fails, the rest still end before the failure is passed on. */
export async function inParallel<Item>(
  items: Item[],
  task: (item: Item) => Promise<unknown>,
  width = 16,
): Promise<void> {
  const remaining = items.values();
  const work = async (): Promise<void> => {
    for (const item of remaining) {
      await task(item);
      if (isTimeUp()) await nextTurn();
    }
  };
  const results = await Promise.allSettled(Array.from({ length: Math.min(items.length, width) }, work));
  for (const result of results) if (result.status === 'rejected') throw result.reason;
}

const turns = new Queue();

/** Await this before a step that cannot be cut into slices. Steps on large texts then get a turn each. */
export const turnFor = (bytes: number): Promise<void> | undefined =>
  bytes < LARGE_BYTES ? undefined : turns.run(() => nextTurn());
