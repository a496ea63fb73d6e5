/** Helpers for long work on the main thread. They yield to the event loop, so that requests are answered meanwhile. */
import { setImmediate as nextTurn } from 'node:timers/promises';
import pLimit from 'p-limit';

const SLICE_MS = 2;
/** Decoding or copying this much takes a millisecond or more. */
const LARGE_BYTES = 256 * 1024;

/** When loops have to yield in this turn of the event loop. Concurrent loops share one time slice. */
let deadline: number | undefined;

function isSliceUsedUp(): boolean {
  if (deadline === undefined) {
    deadline = performance.now() + SLICE_MS;
    setImmediate(() => {
      deadline = undefined;
    });
  }
  return performance.now() >= deadline;
}

/** Calls a synchronous function for each item, and yields whenever the time slice is used up. */
export async function forEachYielding<Item>(items: Iterable<Item>, handle: (item: Item) => void): Promise<void> {
  for (const item of items) {
    handle(item);
    if (isSliceUsedUp()) await nextTurn();
  }
}

/** Runs a task for each item, `concurrency` at a time. Throws the first failure once all have ended. */
export async function forEachConcurrently<Item>(
  items: readonly Item[],
  task: (item: Item) => Promise<unknown>,
  concurrency = 16,
): Promise<void> {
  const limit = pLimit(concurrency);
  const run = async (item: Item): Promise<void> => {
    await task(item);
    if (isSliceUsedUp()) await nextTurn();
  };
  const failures: unknown[] = [];
  const tasks: Promise<unknown>[] = [];
  await forEachYielding(items, (item) => tasks.push(limit(run, item).catch((error: unknown) => failures.push(error))));
  await Promise.all(tasks);
  if (failures.length > 0) throw failures[0];
}

const oneAtATime = pLimit(1);

/** Waits for a turn of the event loop that no other large step shares. Returns `undefined` for a small input. */
export const yieldIfLarge = (bytes: number): Promise<void> | undefined =>
  bytes < LARGE_BYTES ? undefined : oneAtATime(() => nextTurn());

/** Runs a step that cannot be sliced. With a large input, it yields before and after the step. */
export async function runYielding<Result>(bytes: number, step: () => Result): Promise<Awaited<Result>> {
  await yieldIfLarge(bytes);
  const result = await step();
  await yieldIfLarge(bytes);
  return result;
}
