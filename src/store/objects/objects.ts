import { createHash } from 'node:crypto';
import { promises as fs } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { deflate, deflateSync } from 'node:zlib';
import type * as IsomorphicGit from 'isomorphic-git';
import { LRUCache } from 'lru-cache';
import { writeDurably } from '../../runtime/durable-file.js';
import type { Git } from '../git.js';
import { NOT_SHARED, type Share } from '../permissions.js';
import { CatFile } from './cat-file.js';

export type ObjectType = 'blob' | 'tree' | 'commit';

export interface NewObject {
  oid: string;
  type: ObjectType;
  content: Buffer;
}

const load = createRequire(import.meta.url);
const SMALL_OBJECT_BYTES = 256 * 1024;
const INLINE_DEFLATE_BYTES = 8 * 1024;
/** As git does for loose objects. They are compressed anew when they are packed. */
const FAST = { level: 1 };

/**
 * The file system that isomorphic-git gets. Writes are atomic and synced, and `stat` finds nothing, so that an object
 * is always written anew: that mends one cut short by a crash, and keeps `git gc` from pruning one we are about to use.
 * It sees no packs, since it would load each of them whole.
 */
const looseObjectFs = {
  promises: {
    ...fs,
    writeFile: (path: string, data: Uint8Array): Promise<void> => writeDurably(path, data, 0o444),
    stat: (): Promise<never> => Promise.reject({ code: 'ENOENT' }),
    readdir: async (): Promise<string[]> => [],
  },
};

/** Loaded by the first write, since a start would wait for it. */
const isomorphicGit = (): typeof IsomorphicGit => load('isomorphic-git');

export const hashObject = (type: ObjectType, content: Uint8Array): string =>
  createHash('sha1').update(`${type} ${content.length}\0`).update(content).digest('hex');

/** Reads and writes git's objects without starting a process for each. */
export class Objects {
  private readonly recent = new LRUCache<string, Buffer>({
    maxSize: 16 * 2 ** 20,
    sizeCalculation: (content) => content.length + 200,
  });
  /** What this process wrote, and is likely to be loose still. Looking for every object on the disk first is slow. */
  private readonly written = new LRUCache<string, true>({ max: 5000 });
  private readonly contents: CatFile;
  private readonly sizes: CatFile;
  /** Scans have a process of their own, so that a request never waits behind one. */
  private readonly scanner: CatFile;

  constructor(
    readonly git: Git,
    readonly gitdir: string,
    private readonly share: Share = NOT_SHARED,
  ) {
    this.contents = new CatFile(git, '--batch');
    this.sizes = new CatFile(git, '--batch-check');
    this.scanner = new CatFile(git, '--batch', true);
  }

  async read(oid: string, { keep = true } = {}): Promise<Buffer> {
    const content = this.recent.get(oid) ?? (await this.readLoose(oid)) ?? (await this.contents.ask(oid)).content;
    if (keep) this.recent.set(oid, content);
    return content;
  }

  /** Reads one of many objects, without pushing others out of the cache. */
  async scan(oid: string): Promise<Buffer> {
    return this.recent.peek(oid) ?? (await this.scanner.ask(oid)).content;
  }

  /** Reads a blob of any size in pieces. */
  stream(oid: string): AsyncGenerator<Buffer> {
    return this.git.stream(['cat-file', 'blob', oid]);
  }

  async size(oid: string): Promise<number> {
    return this.recent.peek(oid)?.length ?? (await this.sizes.ask(oid)).size;
  }

  /** Whether an object is a commit, or a tag that leads to one. */
  async isCommit(oid: string): Promise<boolean> {
    return this.sizes.ask(`${oid}^{commit}`).then(
      () => true,
      () => false,
    );
  }

  /** Resolves once the object is on disk. */
  async write({ oid, type, content }: NewObject): Promise<void> {
    // isomorphic-git would deflate and hash through the web's streams, which take several times as long.
    const wrapped = Buffer.concat([Buffer.from(`${type} ${content.length}\0`), content]);
    const object =
      content.length > INLINE_DEFLATE_BYTES ? await promisify(deflate)(wrapped, FAST) : deflateSync(wrapped, FAST);
    await isomorphicGit().writeObject({
      fs: looseObjectFs,
      gitdir: this.gitdir,
      type,
      object,
      oid,
      format: 'deflated',
    });
    const folder = join(this.gitdir, 'objects', oid.slice(0, 2));
    this.share(folder, join(folder, oid.slice(2)));
    this.recent.set(oid, content);
    if (content.length <= SMALL_OBJECT_BYTES) this.written.set(oid, true);
  }

  /** Ends the reading processes. They start again when needed. */
  close(): void {
    for (const reader of [this.contents, this.sizes, this.scanner]) reader.close();
  }

  private async readLoose(oid: string): Promise<Buffer | undefined> {
    if (!this.written.has(oid)) return undefined;
    try {
      const { object } = await isomorphicGit().readObject({
        fs: looseObjectFs,
        gitdir: this.gitdir,
        oid,
        format: 'content',
      });
      return Buffer.from(object as Uint8Array);
    } catch {
      // `git gc` has just packed it, or it is damaged. git itself will find it or say so.
      return undefined;
    }
  }
}

/** Collects new objects, whose ids are known at once, so that they can be stored together. */
export class ObjectBatch {
  private readonly pending = new Map<string, NewObject>();

  constructor(readonly objects: Objects) {}

  add(type: ObjectType, content: Buffer): string {
    const oid = hashObject(type, content);
    this.pending.set(oid, { oid, type, content });
    return oid;
  }

  get added(): NewObject[] {
    return [...this.pending.values()];
  }
}
