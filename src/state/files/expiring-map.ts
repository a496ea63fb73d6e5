import { LRUCache } from 'lru-cache';
import type { ExpiringEntry, ExpiringMap } from '../state-store.js';

const MAX_ENTRIES = 20_000;

/** Lives in this process alone. When it is full, the entry that was used least recently is dropped. */
export class MemoryExpiringMap<Value> implements ExpiringMap<Value> {
  // With `maxSize`, unlike `max`, the cache allocates nothing in advance.
  private readonly entries = new LRUCache<string, ExpiringEntry<Value>>({
    maxSize: MAX_ENTRIES,
    sizeCalculation: () => 1,
  });

  constructor(private readonly lifetimeMs: number) {}

  async get(key: string): Promise<ExpiringEntry<Value> | undefined> {
    return this.findLive(key);
  }

  async update(key: string, change: (entry: ExpiringEntry<Value> | undefined) => Value | undefined): Promise<void> {
    const entry = this.findLive(key);
    const value = change(entry);
    if (value === undefined) this.entries.delete(key);
    else this.entries.set(key, { value, expires: entry?.expires ?? Date.now() + this.lifetimeMs });
  }

  private findLive(key: string): ExpiringEntry<Value> | undefined {
    const entry = this.entries.get(key);
    return entry && entry.expires > Date.now() ? entry : undefined;
  }
}
