/** The file of a dataset: a header line, and then one line of JSON for each batch of changes. */
import { randomUUID } from 'node:crypto';
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { z } from 'zod';
import { decodeStored, parseStored, parseVersioned } from '../stored-json.js';
import { appendPrivate, writePrivate } from './private-files.js';

export const JOURNAL_FORMAT = 2;
const MAX_HEADER_BYTES = 256;
/** A smaller journal is not worth compacting. */
const MIN_COMPACTION_BYTES = 64 * 1024;
const NEWLINE = 10;

/** A row of `null` deletes the key. */
export type RowChange = [table: string, key: string, row: unknown];

const batchSchema = z.array(z.tuple([z.string(), z.string(), z.unknown()]));
const headerSchema = z.object({
  /** New at each rewrite. A file system may give the new file the inode of an earlier one. */
  id: z.string(),
  /** The length of the rows that the file was written with. */
  bytes: z.number(),
});

type Header = z.output<typeof headerSchema>;

interface OpenJournal {
  path: string;
  descriptor: number;
  size: number;
  header: Header;
  headerEnd: number;
}

/** How far a journal has been read. */
export interface JournalPosition extends Header {
  /** The end of the last line that has its newline. */
  offset: number;
  /** Set when more bytes follow: a write in progress, one torn by a crash, or an edit by hand. */
  hasOpenLine: boolean;
}

export interface JournalContent {
  changes: RowChange[];
  position: JournalPosition;
}

const formatBatch = (changes: RowChange[]): string => `${JSON.stringify(changes)}\n`;
const parseBatch = (line: string): RowChange[] => (line.trim() ? batchSchema.parse(JSON.parse(line)) : []);

/** No prefix of a JSON array is valid JSON, so a last line that parses is whole even without its newline. */
function parseOpenLine(line: string): RowChange[] {
  try {
    return parseBatch(line);
  } catch {
    return [];
  }
}

function readRange(descriptor: number, start: number, end: number): Buffer {
  const bytes = Buffer.allocUnsafe(Math.max(0, end - start));
  return bytes.subarray(0, readSync(descriptor, bytes, 0, bytes.length, start));
}

function withJournal<Result>(path: string, read: (file: OpenJournal) => Result): Result {
  const descriptor = openSync(path, 'r');
  try {
    const { size } = fstatSync(descriptor);
    const [firstLine = ''] = readRange(descriptor, 0, MAX_HEADER_BYTES).toString().split('\n');
    const header = parseStored(path, () => headerSchema.parse(parseVersioned(path, firstLine, JOURNAL_FORMAT)));
    return read({ path, descriptor, size, header, headerEnd: Buffer.byteLength(firstLine) });
  } finally {
    closeSync(descriptor);
  }
}

function readLines({ path, descriptor, size, header }: OpenJournal, start: number): JournalContent {
  const bytes = readRange(descriptor, start, size);
  const end = bytes.lastIndexOf(NEWLINE) + 1;
  const lines = decodeStored(path, bytes.subarray(0, end)).split('\n');
  const openLine = bytes.toString('utf8', end);
  const changes = parseStored(path, () => lines.flatMap(parseBatch)).concat(parseOpenLine(openLine));
  return { changes, position: { ...header, offset: start + end, hasOpenLine: openLine !== '' || end === 0 } };
}

/** Throws a `StateError` for a damaged line, since skipping one could bring back a revoked token. */
export const readJournal = (path: string): JournalContent =>
  withJournal(path, (file) => readLines(file, file.headerEnd));

/** Returns the changes after a position, or `undefined` if the journal has been replaced or has not grown. */
export const readAppended = (path: string, { id, offset }: JournalPosition): JournalContent | undefined =>
  withJournal(path, (file) => (file.header.id === id && file.size > offset ? readLines(file, offset) : undefined));

/** False when the journal should be rewritten first: it has doubled since the last time, or its last line is open. */
export const canAppend = ({ bytes, offset, hasOpenLine }: JournalPosition): boolean =>
  !hasOpenLine && offset < Math.max(MIN_COMPACTION_BYTES, 2 * bytes);

export const appendToJournal = (path: string, changes: RowChange[]): Promise<void> =>
  appendPrivate(path, formatBatch(changes));

/** Replaces the journal atomically with one that holds these rows, one on each line. */
export function writeJournal(path: string, rows: RowChange[]): Promise<void> {
  const body = rows.map((row) => formatBatch([row])).join('');
  const header = { format: JOURNAL_FORMAT, id: randomUUID(), bytes: Buffer.byteLength(body) };
  return writePrivate(path, `${JSON.stringify(header)}\n${body}`);
}
