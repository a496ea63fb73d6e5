import { mkdirSync, readFileSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { z } from 'zod';
import { writeDurably } from '../runtime/durable-file.js';
import { Lock, LockTimeoutError } from '../runtime/lock.js';
import { StoreError } from '../store/store-error.js';

export const STATE_FORMAT = 1;

/**
 * One JSON file of private state. Several processes may use it at once: a read sees what another has just written,
 * and an update is made under a lock on the latest content. Every field of its schema needs a default.
 */
export class StateFile<Schema extends z.ZodObject> {
  private readonly lock: Lock;
  private loaded?: { stamp: string; value: z.output<Schema> };

  constructor(
    private readonly path: string,
    private readonly schema: Schema,
  ) {
    this.lock = new Lock(`${path}.lock`);
  }

  /** The same object for as long as the file is unchanged. Do not change it. */
  read(): z.output<Schema> {
    const stats = statSync(this.path, { throwIfNoEntry: false });
    const stamp = stats ? `${stats.ino} ${stats.mtimeMs} ${stats.size}` : '';
    if (this.loaded?.stamp !== stamp) this.loaded = { stamp, value: stats ? this.load() : this.schema.parse({}) };
    return this.loaded.value;
  }

  /** Lets `change` alter the content, and stores it durably unless that throws. */
  update<Result>(change: (value: z.output<Schema>) => Result): Promise<Result> {
    mkdirSync(dirname(this.path), { recursive: true, mode: 0o700 });
    return this.lock.hold(async () => {
      this.loaded = undefined;
      const value = structuredClone(this.read());
      const result = change(value);
      await writeDurably(this.path, `${JSON.stringify({ format: STATE_FORMAT, ...value }, null, 1)}\n`, 0o600);
      this.loaded = undefined;
      return result;
    });
  }

  private load(): z.output<Schema> {
    const text = readFileSync(this.path, 'utf8');
    try {
      const { format, ...content } = JSON.parse(text) as Record<string, unknown>;
      if (format !== STATE_FORMAT) throw new StoreError(`${this.path} has format ${format}. It needs a later Sheaf.`);
      return this.schema.parse(content);
    } catch (error) {
      if (error instanceof StoreError || error instanceof LockTimeoutError) throw error;
      const cause = error instanceof z.ZodError ? `at ${error.issues[0]?.path.join('.')}` : 'it is not JSON';
      throw new StoreError(`${this.path} is damaged (${cause}). Restore it from a backup.`);
    }
  }
}
