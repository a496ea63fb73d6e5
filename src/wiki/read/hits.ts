import { join } from 'node:path';
import { z } from 'zod';
import { StateFile } from '../../access/state-file.js';
import type { Indexes } from '../../indexes/indexes.js';

const schema = z.object({ counts: z.record(z.string(), z.number()).default({}) });

/** How often each page has been viewed. Views are counted in memory and added to the file now and then. */
export class Hits {
  private readonly file: StateFile<typeof schema>;
  private unsaved = new Map<string, number>();

  constructor(
    stateDirectory: string,
    private readonly indexes: Indexes,
  ) {
    this.file = new StateFile(join(stateDirectory, 'hits.json'), schema);
  }

  count(path: string): void {
    const key = this.keyOf(path);
    // Views in the moment after a start, before history is known, are not counted.
    if (key) this.unsaved.set(key, (this.unsaved.get(key) ?? 0) + 1);
  }

  /** Gives a function from a page's path to its views. */
  reader(): (path: string) => number {
    const { counts } = this.file.read();
    return (path) => {
      const key = this.keyOf(path);
      return key ? (counts[key] ?? 0) + (this.unsaved.get(key) ?? 0) : 0;
    };
  }

  async save(): Promise<void> {
    if (this.unsaved.size === 0) return;
    await this.file.update(({ counts }) => {
      for (const [key, views] of this.unsaved) counts[key] = (counts[key] ?? 0) + views;
      this.unsaved = new Map();
    });
  }

  /** A page is known by its first revision, so that its count follows it through renames. */
  private keyOf(path: string): string | undefined {
    const first = this.indexes.timeline.lineageAt(path)?.revisions[0];
    return first && `${first.commit.oid.slice(0, 7)} ${first.path}`;
  }
}
