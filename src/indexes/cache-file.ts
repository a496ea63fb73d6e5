/**
 * An on-disk cache of the indexes, so that a restart need not read every page and commit again. It is safe to delete.
 * The file is a sequence of chunks. Each has some records as JSON, followed by their numbers as raw 32-bit integers.
 */

import { randomBytes } from 'node:crypto';
import { type FileHandle, mkdir, open, readdir, rm } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { crc32 } from 'node:zlib';
import type { Declarations } from '../pages/extract.js';
import type { Meta } from '../pages/front-matter.js';
import type { Reference } from '../pages/references.js';
import { replaceFile } from '../runtime/durable-file.js';
import type { CommitRecord } from './query.js';
import { numbersIn, type Slice } from './search/packed-lists.js';

/** Raise this whenever the records change shape, or a reader or the tokeniser produces different results. */
const VERSION = 6;
const RECORDS_PER_CHUNK = 1000;
const NUMBERS_PER_CHUNK = 250_000;

export interface CachedPage {
  path: string;
  oid: string;
  meta: Meta;
  declarations?: Declarations;
  references: Reference[];
  titleTerms: number;
}

/** A record with its numbers, or `undefined` for a free slot. */
export type CacheRecord<Item> = { item: Item; numbers?: Slice } | undefined;

export interface CacheContent {
  /** Oldest first. */
  commits: Iterable<CacheRecord<CommitRecord>>;
  /** Each with its postings. */
  terms: Iterable<CacheRecord<string>>;
  /** Each with its sequence of terms. */
  pages: Iterable<CacheRecord<CachedPage>>;
}

const SECTIONS = ['commits', 'terms', 'pages'] as const;

interface Chunk {
  json: Buffer;
  block: Uint32Array;
}

const bytesOf = ({ buffer, byteOffset, byteLength }: Uint32Array): Buffer =>
  Buffer.from(buffer, byteOffset, byteLength);

/** Skips empty buffers, which zlib treats as a request to reset the checksum. */
const checksumOf = ({ json, block }: Chunk): number =>
  [json, bytesOf(block)].reduce((sum, bytes) => (bytes.length > 0 ? crc32(bytes, sum) : sum), 0);

const markerChunk = (text: string): Chunk => ({ json: Buffer.from(text), block: new Uint32Array() });

function encodeChunk(records: CacheRecord<unknown>[]): Chunk {
  const sizes = records.map((record) => record?.numbers?.size ?? 0);
  const block = new Uint32Array(sizes.reduce((sum, size) => sum + size, 0));
  let start = 0;
  for (const { numbers } of records.filter((record) => record !== undefined)) {
    if (numbers) block.set(numbersIn(numbers), start);
    start += numbers?.size ?? 0;
  }
  return { json: Buffer.from(JSON.stringify([records.map((record) => record?.item), sizes])), block };
}

function* encodeCache(cacheKey: string, content: CacheContent): Generator<Chunk> {
  yield markerChunk(`${VERSION} ${cacheKey}`);
  for (const part of SECTIONS) {
    let records: CacheRecord<unknown>[] = [];
    let numbers = 0;
    for (const record of content[part]) {
      numbers += record?.numbers?.size ?? 0;
      if (records.push(record) < RECORDS_PER_CHUNK && numbers < NUMBERS_PER_CHUNK) continue;
      yield encodeChunk(records);
      [records, numbers] = [[], 0];
    }
    yield encodeChunk(records);
    yield markerChunk('');
  }
}

/** Parses each chunk lazily, so that discarded records are cheap to garbage-collect. */
function* decodeRecords<Item>(chunks: Chunk[]): Generator<CacheRecord<Item>> {
  for (let chunk = chunks.shift(); chunk; chunk = chunks.shift()) {
    const [items, sizes] = JSON.parse(chunk.json.toString()) as [(Item | null)[], number[]];
    let start = 0;
    for (const [at, item] of items.entries()) {
      const size = sizes[at] as number;
      yield item === null ? undefined : { item, numbers: { block: chunk.block, start, size } };
      start += size;
    }
  }
}

/**
 * Replaces the cache file. `cacheKey` identifies the settings that the content depends on. If `isCurrent` returns false
 * at any point, the write is aborted and the old file stays.
 */
export async function writeCache(
  path: string,
  cacheKey: string,
  content: CacheContent,
  isCurrent: () => boolean,
): Promise<void> {
  const folder = dirname(path);
  await mkdir(folder, { recursive: true, mode: 0o700 });
  for (const name of await readdir(folder)) {
    if (name.startsWith(`${basename(path)}.`)) await rm(join(folder, name), { force: true });
  }
  const temporary = `${path}.${randomBytes(4).toString('hex')}`;
  const file = await open(temporary, 'wx', 0o600);
  try {
    for (const chunk of encodeCache(cacheKey, content)) {
      if (!isCurrent()) return;
      const frame = Uint32Array.of(chunk.json.length, chunk.block.length, checksumOf(chunk));
      await file.writeFile(Buffer.concat([bytesOf(frame), chunk.json]));
      await file.writeFile(bytesOf(chunk.block));
    }
    await replaceFile(temporary, path);
  } finally {
    await file.close();
    await rm(temporary, { force: true });
  }
}

async function readChunk(file: FileHandle, fileSize: number): Promise<Chunk> {
  const frame = new Uint32Array(3);
  const { bytesRead } = await file.read(bytesOf(frame));
  const [jsonBytes = 0, numbers = 0, checksum] = frame;
  if (bytesRead < frame.byteLength || jsonBytes + 4 * numbers > fileSize) throw new Error('The cache is cut short');
  const chunk = { json: Buffer.alloc(jsonBytes), block: new Uint32Array(numbers) };
  await file.readv([chunk.json, bytesOf(chunk.block)]);
  if (checksumOf(chunk) !== checksum) throw new Error('The checksum is wrong');
  return chunk;
}

/**
 * Returns `undefined` if the cache is missing, damaged or truncated, or has another version or cache key. Each section
 * can be iterated only once.
 */
export async function readCache(path: string, cacheKey: string): Promise<CacheContent | undefined> {
  const file = await open(path).catch(() => undefined);
  if (!file) return undefined;
  try {
    const { size } = await file.stat();
    const part = async <Item>(): Promise<Iterable<CacheRecord<Item>>> => {
      const chunks: Chunk[] = [];
      for (let chunk = await readChunk(file, size); chunk.json.length > 0; chunk = await readChunk(file, size))
        chunks.push(chunk);
      return decodeRecords(chunks);
    };
    if (String((await readChunk(file, size)).json) !== `${VERSION} ${cacheKey}`) return undefined;
    return { commits: await part(), terms: await part(), pages: await part() };
  } catch {
    return undefined;
  } finally {
    await file.close();
  }
}
