/**
 * The interface to private state: what a wiki keeps outside its repository. Several processes may share one state.
 * Every write is asynchronous, and is durable when its promise resolves. `test/state/contract.js` tests these contracts.
 */
import type { z } from 'zod';

export interface StateStore {
  /** Small rows that requests look up all the time: accounts with their sign-ins, proposals, hit counts. */
  dataset<Rows>(definition: DatasetDefinition<Rows>): Dataset<Rows>;
  /** Content that is too large to keep in memory: drafts and uploads. */
  readonly blobs: BlobStore;
  eventLog(name: string): EventLog;
  /** Short-lived values, such as the counters of throttles. A restart may lose them. */
  expiringMap<Value>(name: string, lifetimeMs: number): ExpiringMap<Value>;
  /** Resolves when datasets show every write that any process had completed before the call. Each request awaits it. */
  refresh(): Promise<void>;
}

/** The state is damaged, or is in a later format. The message names the place and the remedy. */
export class StateError extends Error {}

export interface TableDefinition<Row> {
  schema: z.ZodType<Row>;
  key(row: Row): string;
  /** Unique indexes for `findBy`. Each returns the terms under which a row is found. */
  uniqueIndexes?: Record<string, (row: Row) => string[]>;
}

/** `Rows` maps the name of each table to the type of its rows. */
export interface DatasetDefinition<Rows> {
  name: string;
  tables: { [Name in keyof Rows]: TableDefinition<Rows[Name]> };
}

/** Rows are deeply frozen. */
export interface Table<Row> {
  get(key: string): Row | undefined;
  findBy(index: string, term: string): Row | undefined;
  /** Returns the rows in the order in which their keys were first stored. */
  all(): readonly Row[];
}

export type Tables<Rows> = { readonly [Name in keyof Rows]: Table<Rows[Name]> };

/** Collects the changes of one update. Reads do not show them until the update has resolved. */
export interface WriteBatch<Rows> {
  put<Name extends keyof Rows & string>(table: Name, row: Rows[Name]): void;
  delete(table: keyof Rows & string, key: string): void;
}

/** Tables that are read from memory and changed together. A write takes time in proportion to the rows that it changes. */
export interface Dataset<Rows> {
  /** Throws a `StateError` if the dataset cannot be read whole. */
  read(): Tables<Rows>;
  /**
   * Calls `change` with the latest rows while no other update runs, and stores its batch atomically.
   * Stores nothing if `change` throws.
   */
  update<Result>(change: (batch: WriteBatch<Rows>, tables: Tables<Rows>) => Result): Promise<Result>;
}

/** Keys are paths of letters, digits, `_`, `-` and `.`, such as `drafts/1f2e/9a.json`. Any other key is rejected. */
export interface BlobStore {
  read(key: string): Promise<Buffer | undefined>;
  write(key: string, content: Buffer): Promise<void>;
  /** Replaces the content with what `change` returns, while no other update of this key runs. */
  update(key: string, change: (content: Buffer | undefined) => Buffer): Promise<void>;
  /** Removes the blob at a key, and all those below it. */
  remove(key: string): Promise<void>;
  /** Lists the blobs below a key, at any depth. `modified` is in milliseconds since 1970. */
  list(parent: string): Promise<{ key: string; modified: number }[]>;
}

/** An append-only log of JSON objects. The oldest may be dropped once it holds tens of megabytes. */
export interface EventLog {
  append(entry: object): Promise<void>;
  /** Yields the entries in batches, the newest first. */
  readNewestFirst(): AsyncIterable<unknown[]>;
}

export interface ExpiringEntry<Value> {
  value: Value;
  /** In milliseconds since 1970. */
  expires: number;
}

/** Values are plain JSON data. An entry's lifetime starts when its key is first stored, and an update does not extend it. */
export interface ExpiringMap<Value> {
  get(key: string): Promise<ExpiringEntry<Value> | undefined>;
  /** Atomically replaces a value with what `change` returns. `undefined` stands for no entry, both ways. */
  update(key: string, change: (entry: ExpiringEntry<Value> | undefined) => Value | undefined): Promise<void>;
}
