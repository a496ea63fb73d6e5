import { z } from 'zod';
import type { IndexQuery } from '../../indexes/index.js';
import type { Dataset, StateStore } from '../../state/state-store.js';

const countSchema = z.object({ page: z.string(), views: z.number() });

/** How often each page has been viewed. Views are counted in memory and stored periodically. */
export class Hits {
  private readonly dataset: Dataset<{ hits: z.output<typeof countSchema> }>;
  private unsaved = new Map<string, number>();

  constructor(
    state: StateStore,
    private readonly index: IndexQuery,
  ) {
    this.dataset = state.dataset({ name: 'hits', tables: { hits: { schema: countSchema, key: ({ page }) => page } } });
  }

  count(path: string): void {
    const key = this.keyOf(path);
    // Views in the moment after a start, before history is known, are not counted.
    if (key) this.unsaved.set(key, (this.unsaved.get(key) ?? 0) + 1);
  }

  /** Returns a function from a page's path to its number of views. */
  reader(): (path: string) => number {
    const { hits } = this.dataset.read();
    return (path) => {
      const key = this.keyOf(path);
      return key ? (hits.get(key)?.views ?? 0) + (this.unsaved.get(key) ?? 0) : 0;
    };
  }

  async save(): Promise<void> {
    if (this.unsaved.size === 0) return;
    await this.dataset.update((batch, { hits }) => {
      for (const [page, views] of this.unsaved)
        batch.put('hits', { page, views: views + (hits.get(page)?.views ?? 0) });
      this.unsaved = new Map();
    });
  }

  /** A page is keyed by its first revision, so that its count survives renames. */
  private keyOf(path: string): string | undefined {
    const first = this.index.timeline.historyAt(path)?.revisions[0];
    return first && `${first.commit.oid.slice(0, 7)} ${first.path}`;
  }
}
