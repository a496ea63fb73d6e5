/**
 * Tunes V8's garbage collector, whose defaults suit a short task with memory to spare. These flags are among the few
 * that take effect after start-up.
 */
import { setFlagsFromString } from 'node:v8';

/** By default, each thread's heap grows to four times its live size before it is collected. */
const setHeapGrowth = (percent: number): void => setFlagsFromString(`--heap-growing-percent=${percent}`);

export function tuneGcForIndexing(): void {
  setHeapGrowth(100);
  // Keep minor collections short and single-threaded: on a busy machine, waiting for a helper thread prolongs a pause.
  setFlagsFromString('--minor-gc-task-trigger=30');
  setFlagsFromString('--no-parallel-scavenge');
}

export const tuneGcForServing = (): void => setHeapGrowth(25);
