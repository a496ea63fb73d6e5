import { join } from 'node:path';
import type { Dataset, DatasetDefinition, EventLog, ExpiringMap, StateStore } from '../state-store.js';
import { FileBlobStore } from './blob-store.js';
import { FileDataset } from './dataset.js';
import { FileEventLog } from './event-log.js';
import { MemoryExpiringMap } from './expiring-map.js';

/** Private state in the files of one directory, which is made at the first write. Expiring values stay in memory. */
export class FileStateStore implements StateStore {
  readonly blobs: FileBlobStore;
  private readonly opened = new Map<string, unknown>();

  constructor(private readonly directory: string) {
    this.blobs = new FileBlobStore(directory);
  }

  dataset<Rows>(definition: DatasetDefinition<Rows>): Dataset<Rows> {
    return this.open(`dataset ${definition.name}`, () => new FileDataset(this.directory, definition));
  }

  eventLog(name: string): EventLog {
    return this.open(`log ${name}`, () => new FileEventLog(join(this.directory, name)));
  }

  expiringMap<Value>(name: string, lifetimeMs: number): ExpiringMap<Value> {
    return this.open(`map ${name}`, () => new MemoryExpiringMap<Value>(lifetimeMs));
  }

  /** A dataset checks its file at each read, so it is never behind. */
  async refresh(): Promise<void> {}

  private open<Part>(id: string, create: () => Part): Part {
    if (!this.opened.has(id)) this.opened.set(id, create());
    return this.opened.get(id) as Part;
  }
}
