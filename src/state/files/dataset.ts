import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { Lock } from '../../runtime/lock.js';
import { statFingerprint } from '../../runtime/stat-fingerprint.js';
import { MemoryTable } from '../memory-table.js';
import type { Dataset, DatasetDefinition, TableDefinition, Tables, WriteBatch } from '../state-store.js';
import { damaged, parseStored } from '../stored-json.js';
import { markerFileOf, readFormat1, writeMarker } from './format-1.js';
import {
  appendToJournal,
  canAppend,
  type JournalPosition,
  type RowChange,
  readAppended,
  readJournal,
  writeJournal,
} from './journal.js';
import { makeFolderFor } from './private-files.js';

type MemoryTables = Record<string, MemoryTable<unknown>>;

interface Loaded {
  tables: MemoryTables;
  /** `undefined` until the dataset has a journal. */
  position?: JournalPosition;
  /** Taken just before the read. Until there is a journal, it covers the file of format 1 too. */
  stamp: string;
}

function tableIn(tables: MemoryTables, name: string, path: string): MemoryTable<unknown> {
  if (!Object.hasOwn(tables, name)) throw damaged(path, `it has an unknown table “${name}”`);
  return tables[name] as MemoryTable<unknown>;
}

/** Checks every row before it applies any. */
function applyChanges(tables: MemoryTables, changes: RowChange[], path: string): void {
  const checked = changes.map(([name, key, row]) => {
    const table = tableIn(tables, name, path);
    return { table, key, row: row === null ? undefined : parseStored(path, () => table.definition.schema.parse(row)) };
  });
  for (const { table, key, row } of checked) table.set(key, row);
}

/** A dataset in a journal. An update appends one line, and every process reads only the lines that are new to it. */
export class FileDataset<Rows> implements Dataset<Rows> {
  private readonly journalName: string;
  private readonly journalPath: string;
  private readonly markerPath: string;
  private readonly lock: Lock;
  private loaded: Loaded | undefined;

  constructor(
    directory: string,
    private readonly definition: DatasetDefinition<Rows>,
  ) {
    this.journalName = `tables/${definition.name}.jsonl`;
    this.journalPath = join(directory, this.journalName);
    this.markerPath = join(directory, markerFileOf(definition.name));
    // The same lock as in format 1, so that a migration excludes the writes of an earlier Sheaf.
    this.lock = new Lock(`${this.markerPath}.lock`);
  }

  read(): Tables<Rows> {
    return this.load().tables as unknown as Tables<Rows>;
  }

  async update<Result>(change: (batch: WriteBatch<Rows>, tables: Tables<Rows>) => Result): Promise<Result> {
    await makeFolderFor(this.markerPath);
    return this.lock.runExclusive(async () => {
      const changes: RowChange[] = [];
      const batch: WriteBatch<Rows> = {
        put: (name, row) => {
          const { schema, key } = this.definition.tables[name];
          changes.push([name, key(row), schema.parse(row)]);
        },
        delete: (name, key) => void changes.push([name, key, null]),
      };
      const result = change(batch, this.read());
      if (changes.length > 0) await this.store(changes);
      return result;
    });
  }

  private async store(changes: RowChange[]): Promise<void> {
    const { tables, position } = this.load();
    // A deletion rewrites the file, so that the disk keeps nothing of a removed account.
    if (position && canAppend(position) && changes.every(([, , row]) => row !== null))
      return appendToJournal(this.journalPath, changes);
    const current = Object.entries(tables).flatMap(([name, table]) =>
      table.all().map((row): RowChange => [name, table.definition.key(row), row]),
    );
    const latest = new Map(current.concat(changes).map((change) => [`${change[0]} ${change[1]}`, change]));
    await writeJournal(
      this.journalPath,
      [...latest.values()].filter(([, , row]) => row !== null),
    );
    if (!position) await writeMarker(this.markerPath, this.journalName);
  }

  private load(): Loaded {
    const known = this.loaded;
    const stamp = known?.position ? statFingerprint(this.journalPath) : this.stampOfBoth();
    if (known?.stamp === stamp) return known;
    this.loaded = undefined;
    this.loaded = (known && this.loadAppended(known, stamp)) ?? this.loadWhole();
    return this.loaded;
  }

  /** Returns `undefined` if the file has changed in any other way than by whole lines at its end. */
  private loadAppended({ tables, position }: Loaded, stamp: string): Loaded | undefined {
    try {
      const content = position && readAppended(this.journalPath, position);
      if (!content) return undefined;
      applyChanges(tables, content.changes, this.journalPath);
      return { tables, position: content.position, stamp };
    } catch {
      return undefined;
    }
  }

  private loadWhole(): Loaded {
    const definitions = Object.entries(this.definition.tables as Record<string, TableDefinition<unknown>>);
    const tables = Object.fromEntries(definitions.map(([name, table]) => [name, new MemoryTable(table)]));
    const stampBefore = this.stampOfBoth();
    const earlier = readFormat1(this.markerPath, this.definition.name);
    if (typeof earlier === 'object') {
      for (const [name, table] of Object.entries(tables)) {
        const { schema, key } = table.definition;
        const rows = parseStored(this.markerPath, () => schema.array().parse(earlier[name] ?? []));
        for (const row of rows) table.set(key(row), row);
      }
    } else if (existsSync(this.journalPath)) {
      const stamp = statFingerprint(this.journalPath);
      const { changes, position } = readJournal(this.journalPath);
      applyChanges(tables, changes, this.journalPath);
      return { tables, position, stamp };
    } else if (earlier === 'migrated') throw damaged(this.journalPath, 'it is missing');
    return { tables, stamp: stampBefore };
  }

  private stampOfBoth(): string {
    return `${statFingerprint(this.markerPath)},${statFingerprint(this.journalPath)}`;
  }
}
