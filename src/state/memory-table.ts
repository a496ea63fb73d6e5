import { deepFreeze } from '../runtime/freeze.js';
import type { Table, TableDefinition } from './state-store.js';

/** The copy of a table that a process keeps in memory, with its indexes. */
export class MemoryTable<Row> implements Table<Row> {
  private readonly rows = new Map<string, Row>();
  private readonly uniqueIndexes: Map<string, { termsOf: (row: Row) => string[]; rows: Map<string, Row> }>;
  private list: readonly Row[] | undefined;

  constructor(readonly definition: TableDefinition<Row>) {
    const uniqueIndexes = Object.entries(definition.uniqueIndexes ?? {});
    this.uniqueIndexes = new Map(uniqueIndexes.map(([name, termsOf]) => [name, { termsOf, rows: new Map() }]));
  }

  get(key: string): Row | undefined {
    return this.rows.get(key);
  }

  findBy(index: string, term: string): Row | undefined {
    return this.uniqueIndexes.get(index)?.rows.get(term);
  }

  all(): readonly Row[] {
    this.list ??= Object.freeze([...this.rows.values()]);
    return this.list;
  }

  /** Stores a row under a key. `undefined` deletes the key's row. */
  set(key: string, row: Row | undefined): void {
    const previous = this.rows.get(key);
    for (const { termsOf, rows } of this.uniqueIndexes.values()) {
      // Another row may have taken over a term in the same batch.
      for (const term of previous ? termsOf(previous) : []) if (rows.get(term) === previous) rows.delete(term);
      if (row) for (const term of termsOf(row)) rows.set(term, row);
    }
    if (row) this.rows.set(key, deepFreeze(row));
    else this.rows.delete(key);
    this.list = undefined;
  }
}
