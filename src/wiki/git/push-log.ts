import { z } from 'zod';
import type { Dataset, StateStore } from '../../state/state-store.js';

const pushSchema = z.object({ account: z.string(), commits: z.array(z.string()) });

/** Records which account pushed each commit, since anyone can write any name into a commit as its author. */
export class PushLog {
  private readonly dataset: Dataset<{ pushes: z.output<typeof pushSchema> }>;

  constructor(state: StateStore) {
    this.dataset = state.dataset({
      name: 'pushes',
      tables: {
        pushes: {
          schema: pushSchema,
          key: ({ commits }) => `${commits[0]} ${commits.at(-1)} ${commits.length}`,
          uniqueIndexes: { commit: ({ commits }) => commits },
        },
      },
    });
  }

  async record(account: string, commits: string[]): Promise<void> {
    if (commits.length > 0) await this.dataset.update((batch) => batch.put('pushes', { account, commits }));
  }

  /** @deprecated Use `pusherOf`, which copies nothing. */
  read(): ReadonlyMap<string, string> {
    const pushes = this.dataset.read().pushes.all();
    return new Map(pushes.flatMap(({ account, commits }) => commits.map((commit) => [commit, account] as const)));
  }

  /** Returns the name of the account that pushed a commit, or `undefined` if its author did or it was not pushed. */
  pusherOf(commit: string): string | undefined {
    return this.dataset.read().pushes.findBy('commit', commit)?.account;
  }
}
