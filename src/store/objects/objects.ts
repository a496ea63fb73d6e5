import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { deflate, deflateSync } from 'node:zlib';
import { LRUCache } from 'lru-cache';
import { writeDurably } from '../../runtime/durable-file.js';
import type { Git } from '../git.js';
import { type ApplyPermissions, KEEP_PERMISSIONS } from '../permissions.js';
import { CatFile } from './cat-file.js';
import { readLooseObject } from './isomorphic-git.js';

export type ObjectType = 'blob' | 'tree' | 'commit';

export interface NewObject {
  oid: string;
  type: ObjectType;
  content: Buffer;
  /** The bytes of its loose file, if they have been built already. */
  deflated?: Buffer;
}

const SMALL_OBJECT_BYTES = 256 * 1024;
const INLINE_DEFLATE_BYTES = 8 * 1024;
/** As git does for loose objects. They are compressed anew when they are packed. */
const FAST_COMPRESSION = { level: 1 };

export const hashObject = (type: ObjectType, content: Uint8Array): string =>
  createHash('sha1').update(`${type} ${content.length}\0`).update(content).digest('hex');

/** Returns the bytes of a loose object's file. */
async function deflateObject(type: ObjectType, content: Buffer): Promise<Buffer> {
  const wrapped = Buffer.concat([Buffer.from(`${type} ${content.length}\0`), content]);
  return content.length > INLINE_DEFLATE_BYTES
    ? promisify(deflate)(wrapped, FAST_COMPRESSION)
    : deflateSync(wrapped, FAST_COMPRESSION);
}

/** Reads and writes git's objects without starting a process for each. */
export class ObjectStore {
  private readonly cache = new LRUCache<string, Buffer>({
    maxSize: 16 * 2 ** 20,
    sizeCalculation: (content) => content.length + 200,
  });
  /** Objects that this process wrote, which are probably still loose. Checking the disk for every object is slow. */
  private readonly looseOids = new LRUCache<string, true>({ max: 5000 });
  private readonly contentReader: CatFile;
  private readonly sizeReader: CatFile;
  /** Scans have a process of their own, so that a request never waits behind one. */
  private readonly scanReader: CatFile;

  constructor(
    readonly git: Git,
    readonly gitdir: string,
    private readonly applyPermissions: ApplyPermissions = KEEP_PERMISSIONS,
  ) {
    this.contentReader = new CatFile(git, '--batch');
    this.sizeReader = new CatFile(git, '--batch-check');
    this.scanReader = new CatFile(git, '--batch', true);
  }

  /** Returns an object's content, and caches it unless `keep` is false. Throws a `StoreError` if it is missing. */
  async read(oid: string, { keep = true } = {}): Promise<Buffer> {
    const content =
      this.cache.get(oid) ?? (await this.readLoose(oid)) ?? (await this.contentReader.request(oid)).content;
    if (keep) this.cache.set(oid, content);
    return content;
  }

  /** Like `read`, for bulk reads: it does not evict other objects from the cache. */
  async scan(oid: string): Promise<Buffer> {
    return this.cache.peek(oid) ?? (await this.scanReader.request(oid)).content;
  }

  /** Streams a blob of any size. */
  stream(oid: string): AsyncGenerator<Buffer> {
    return this.git.stream(['cat-file', 'blob', oid]);
  }

  async size(oid: string): Promise<number> {
    return this.cache.peek(oid)?.length ?? (await this.sizeReader.request(oid)).size;
  }

  /** Whether an object is a commit, or a tag that leads to one. */
  async isCommit(oid: string): Promise<boolean> {
    return this.sizeReader.request(`${oid}^{commit}`).then(
      () => true,
      () => false,
    );
  }

  /**
   * Writes a loose object atomically and durably. An existing file is replaced: that repairs one cut short by a crash,
   * and keeps `git gc` from pruning an object that is about to be used.
   */
  async write({ oid, type, content, deflated }: NewObject): Promise<void> {
    const folder = join(this.gitdir, 'objects', oid.slice(0, 2));
    const path = join(folder, oid.slice(2));
    await writeDurably(path, deflated ?? (await deflateObject(type, content)), 0o444);
    this.applyPermissions(folder, path);
    this.cache.set(oid, content);
    if (content.length <= SMALL_OBJECT_BYTES) this.looseOids.set(oid, true);
  }

  /** Stops the `git cat-file` processes. They restart on demand. */
  close(): void {
    for (const reader of [this.contentReader, this.sizeReader, this.scanReader]) reader.close();
  }

  private async readLoose(oid: string): Promise<Buffer | undefined> {
    if (!this.looseOids.has(oid)) return undefined;
    try {
      return await readLooseObject(this.gitdir, oid);
    } catch {
      // `git gc` has just packed it, or it is damaged. `git cat-file` will find it or report the error.
      return undefined;
    }
  }
}

/** Collects new objects, whose ids are known at once, so that they can be stored together. */
export class ObjectBatch {
  private readonly pending = new Map<string, NewObject>();

  constructor(readonly objects: ObjectStore) {}

  add(type: 'blob' | 'tree', content: Buffer): string {
    const oid = hashObject(type, content);
    this.pending.set(oid, { oid, type, content });
    return oid;
  }

  get added(): NewObject[] {
    return [...this.pending.values()];
  }
}
