/** V8's collector suits a short task with memory to spare. These settings are among the few that it reads as it goes. */
import { setFlagsFromString } from 'node:v8';

/** Left alone, a heap grows to four times what is live before it is collected, in every thread. */
const allowGrowth = (percent: number): void => setFlagsFromString(`--heap-growing-percent=${percent}`);

export function tuneCollectorForIndexing(): void {
  allowGrowth(100);
  // New objects are collected in short pauses, which wait for no helper thread that a busy machine may not be running.
  setFlagsFromString('--minor-gc-task-trigger=30');
  setFlagsFromString('--no-parallel-scavenge');
}

export const tuneCollectorForServing = (): void => allowGrowth(25);
