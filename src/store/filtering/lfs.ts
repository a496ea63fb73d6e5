/** Git LFS pointer files, and LFS objects stored in the same layout as the `git lfs` program uses. */
import { createHash, randomBytes } from 'node:crypto';
import { createReadStream, createWriteStream, existsSync, statSync } from 'node:fs';
import { mkdir, rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { replaceFile, syncDirectory } from '../../runtime/durable-file.js';
import type { ApplyPermissions } from '../permissions.js';

export interface LfsPointer {
  /** The SHA-256 of the content. */
  oid: string;
  size: number;
}

const VERSION = 'version https://git-lfs.github.com/spec/v1';
const POINTER =
  /^version https:\/\/(?:git-lfs|hawser)\.github\.com\/spec\/v1\r?\n(?:ext-.*\r?\n)*oid sha256:([\da-f]{64})\r?\nsize (\d{1,15})\s*$/;

/** Whether a blob of this size can be a pointer. The specification sets the upper bound. */
export const mayBePointer = (size: number): boolean => size >= 120 && size < 1024;

/** Returns `undefined` if the blob is not an LFS pointer. */
export function parsePointer(blob: Buffer): LfsPointer | undefined {
  const [, oid, size] = (mayBePointer(blob.length) && blob[0] === 118 && POINTER.exec(blob.toString('latin1'))) || [];
  return oid ? { oid, size: Number(size) } : undefined;
}

export const createPointer = (content: Buffer): LfsPointer => ({
  oid: createHash('sha256').update(content).digest('hex'),
  size: content.length,
});

export const formatPointer = ({ oid, size }: LfsPointer): Buffer =>
  Buffer.from(`${VERSION}\noid sha256:${oid}\nsize ${size}\n`);

export class LfsObjects {
  constructor(
    private readonly root: string,
    private readonly applyPermissions: ApplyPermissions,
  ) {}

  get isUnused(): boolean {
    return !existsSync(join(this.root, 'objects'));
  }

  /** The size of an object, or `undefined` if it is missing. */
  sizeOf(oid: string): number | undefined {
    return statSync(this.pathOf(oid), { throwIfNoEntry: false })?.size;
  }

  has({ oid, size }: LfsPointer): boolean {
    return this.sizeOf(oid) === size;
  }

  /** `end` is exclusive. */
  stream(oid: string, start = 0, end = Number.POSITIVE_INFINITY): AsyncIterable<Buffer> {
    return createReadStream(this.pathOf(oid), { start, end: Math.max(start, end - 1) });
  }

  /** Stores an object durably. Returns false, and stores nothing, if the content does not have that id. */
  async write(oid: string, content: AsyncIterable<Buffer> | Buffer[]): Promise<boolean> {
    const [path, scratch] = [this.pathOf(oid), join(this.root, 'tmp')];
    const temporary = join(scratch, `${oid}-${randomBytes(6).toString('hex')}`);
    const hash = createHash('sha256');
    async function* hashed(): AsyncGenerator<Buffer> {
      for await (const chunk of content) {
        hash.update(chunk);
        yield chunk;
      }
    }
    await mkdir(scratch, { recursive: true });
    this.applyPermissions(this.root, scratch);
    try {
      await pipeline(hashed(), createWriteStream(temporary, { flags: 'wx', flush: true }));
      if (hash.digest('hex') !== oid) return false;
      const folders = [dirname(path), dirname(dirname(path)), join(this.root, 'objects')];
      await mkdir(dirname(path), { recursive: true });
      this.applyPermissions(temporary, ...folders);
      await replaceFile(temporary, path);
      await Promise.all([...folders, this.root].map(syncDirectory));
      return true;
    } finally {
      await rm(temporary, { force: true });
    }
  }

  private pathOf(oid: string): string {
    return join(this.root, 'objects', oid.slice(0, 2), oid.slice(2, 4), oid);
  }
}
