/** Saves a restart the work of reading every page and commit again. Nothing is lost without it. */
import { createHash, randomBytes } from 'node:crypto';
import { mkdir, open, readdir, rename, rm } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import type { Meta } from '../pages/front-matter.js';
import type { Reference } from '../pages/references.js';
import type { StoredTerm } from './search/postings.js';
import type { CommitRecord } from './timeline.js';

/** Raise this whenever the records change shape, or a reader or the cutting of words gives other results. */
const VERSION = 1;
const RECORDS_A_CHUNK = 500;
const NUMBERS_A_CHUNK = 250_000;
const FRAME_BYTES = 4 + 20;

export interface CachedPage {
  path: string;
  oid: string;
  meta: Meta;
  references: Reference[];
  /** Places in the cached list of terms. */
  sequence: Uint32Array;
  titleTerms: number;
}

export interface CacheContent {
  /** Oldest first. */
  commits: CommitRecord[];
  terms: (StoredTerm | undefined)[];
  pages: (CachedPage | undefined)[];
}

type Chunk =
  { [Part in keyof CacheContent]: [Part, CacheContent[Part]] }[keyof CacheContent] | ['start' | 'end', string];

const checksum = (bytes: Buffer): Buffer => createHash('sha1').update(bytes).digest();

function* chunksOf(records: Iterable<object | undefined>): Generator<unknown[]> {
  let chunk: unknown[] = [];
  let numbers = 0;
  for (const record of records) {
    const { postings, sequence } = (record ?? {}) as Partial<StoredTerm & CachedPage>;
    numbers += (postings ?? sequence)?.length ?? 0;
    if (chunk.push(record) < RECORDS_A_CHUNK && numbers < NUMBERS_A_CHUNK) continue;
    yield chunk;
    [chunk, numbers] = [[], 0];
  }
  yield chunk;
}

/** Moves the records' numbers into one array. As they were read, they would keep their whole chunk in memory. */
function gathered<Key extends string, Item extends Record<Key, Uint32Array>>(
  records: (Item | undefined)[],
  key: Key,
): (Item | undefined)[] {
  const all = new Uint32Array(records.reduce((sum, record) => sum + (record?.[key].length ?? 0), 0));
  let at = 0;
  for (const record of records) {
    if (!record) continue;
    all.set(record[key], at);
    record[key] = all.subarray(at, at + record[key].length) as Item[Key];
    at += record[key].length;
  }
  return records;
}

/** `variant` names the settings that the content depends on. The old cache stays unless `isCurrent` holds throughout. */
export async function writeCache(
  path: string,
  variant: string,
  content: { [Part in keyof CacheContent]: Iterable<CacheContent[Part][number]> },
  isCurrent: () => boolean,
): Promise<void> {
  const folder = dirname(path);
  await mkdir(folder, { recursive: true, mode: 0o700 });
  for (const name of await readdir(folder)) {
    if (name.startsWith(`${basename(path)}.`)) await rm(join(folder, name), { force: true });
  }
  const temporary = `${path}.${randomBytes(4).toString('hex')}`;
  const file = await open(temporary, 'wx', 0o600);
  const put = (chunk: unknown): Promise<void> => {
    const bytes = serialize(chunk);
    return file.writeFile(Buffer.concat([Buffer.from(Uint32Array.of(bytes.length).buffer), checksum(bytes), bytes]));
  };
  try {
    await put(['start', `${VERSION} ${variant}`]);
    for (const [part, records] of Object.entries(content)) {
      for (const chunk of chunksOf(records)) {
        if (!isCurrent()) return;
        await put([part, chunk]);
      }
    }
    await put(['end', '']);
    await rename(temporary, path);
  } finally {
    await file.close();
    await rm(temporary, { force: true });
  }
}

/** Gives nothing for a cache that is missing, damaged, cut short, or of another version or variant. */
export async function readCache(path: string, variant: string): Promise<CacheContent | undefined> {
  const file = await open(path).catch(() => undefined);
  if (!file) return undefined;
  try {
    const { size } = await file.stat();
    const take = async (length: number): Promise<Buffer> =>
      (await file.read(Buffer.allocUnsafe(Math.min(length, size)))).buffer;
    const next = async (): Promise<Chunk> => {
      const frame = await take(FRAME_BYTES);
      const bytes = await take(frame.readUInt32LE());
      if (!checksum(bytes).equals(frame.subarray(4))) throw new Error('The checksum is wrong');
      return deserialize(bytes) as Chunk;
    };
    if ((await next())[1] !== `${VERSION} ${variant}`) return undefined;
    const content: CacheContent = { commits: [], terms: [], pages: [] };
    for (let chunk = await next(); chunk[0] !== 'end'; chunk = await next()) {
      if (chunk[0] === 'commits') content.commits.push(...chunk[1]);
      if (chunk[0] === 'terms') content.terms.push(...gathered(chunk[1], 'postings'));
      if (chunk[0] === 'pages') content.pages.push(...gathered(chunk[1], 'sequence'));
    }
    return content;
  } catch {
    return undefined;
  } finally {
    await file.close();
  }
}
