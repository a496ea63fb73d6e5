/**
 * Converts between blobs and files: Git LFS, filters, `ident`, encodings and line ends. A file has three forms. Its
 * blob is what git stores, and its checkout is what is on disk. Its text is the checkout without the last two
 * conversions, which would only be undone again.
 */

import { isUtf8 } from 'node:buffer';
import { buffer } from 'node:stream/consumers';
import { isDeepStrictEqual } from 'node:util';
import iconv from 'iconv-lite';
import { LRUCache } from 'lru-cache';
import pLimit from 'p-limit';
import { yieldIfLarge } from '../../runtime/pacing.js';
import { hashObject, type ObjectBatch, type ObjectStore } from '../objects/objects.js';
import { ConversionError, StoreError } from '../store-error.js';
import { type Attributes, LFS_FILTER, type PathAttributes } from './attributes.js';
import { createPointer, formatPointer, type LfsObjects, type LfsPointer, mayBePointer, parsePointer } from './lfs.js';
import { checkOutLineEnds, normalizeLineEnds } from './line-ends.js';

/** One version of a file. */
export interface FileVersion {
  path: string;
  oid: string;
}

interface StoreOptions {
  /** Receives the blob. If omitted, only the id is computed. */
  batch?: ObjectBatch;
  /** The id of the path's current blob. */
  previous?: string;
  /** Set for what was read from the work tree. Other content counts as text if it is UTF-8. */
  isCheckout?: boolean;
}

const FILTER_TIMEOUT_MS = 60_000;
const FILTER_CONCURRENCY = 4;

const iconvName = (encoding: string): string => encoding.replace(/-BOM$/i, '');

/** Encodes text in its working-tree encoding. Throws a `ConversionError` if a character cannot be encoded. */
function encodeForCheckout(path: string, text: Buffer, encoding: string): Buffer {
  const name = iconvName(encoding);
  const encoded = iconv.encodingExists(name)
    ? iconv.encode(text.toString(), name, { addBOM: /^utf-?(16|32)$|-BOM$/i.test(encoding) })
    : undefined;
  if (!encoded || iconv.decode(encoded, name) !== text.toString().replace(/^\ufeff/, ''))
    throw new ConversionError('encoding', path, encoding);
  return encoded;
}

export class Blobs {
  private readonly smudgeCache = new LRUCache<string, Buffer>({
    maxSize: 16 * 2 ** 20,
    sizeCalculation: (content) => content.length + 200,
  });
  private readonly filterQueue = pLimit(FILTER_CONCURRENCY);

  constructor(
    private readonly objects: ObjectStore,
    readonly attributes: Attributes,
    readonly lfs: LfsObjects,
    private readonly folder: string,
  ) {}

  /** Returns the same conversions over another object store, such as the quarantine of a push. */
  withObjects(objects: ObjectStore): Blobs {
    return new Blobs(objects, this.attributes, this.lfs, this.folder);
  }

  /**
   * Returns the LFS pointer in a blob, or `undefined`. Only the content is checked, since the attributes may have
   * changed since it was committed.
   */
  async readPointer(oid: string): Promise<LfsPointer | undefined> {
    return mayBePointer(await this.objects.size(oid)) ? parsePointer(await this.objects.read(oid)) : undefined;
  }

  /** Returns a blob's size before any filter. For an LFS pointer, returns the size of its object. */
  async size(oid: string): Promise<number> {
    const size = await this.objects.size(oid);
    return mayBePointer(size) ? (parsePointer(await this.objects.read(oid))?.size ?? size) : size;
  }

  /** Returns the filter of a path if git has no driver for it, or `undefined`. Such a file is read as its raw blob. */
  async findMissingFilter(path: string): Promise<string | undefined> {
    const { filter } = this.attributes.mayFilter ? await this.attributes.get(path) : { filter: undefined };
    return filter && filter !== LFS_FILTER && !this.attributes.hasDriver(filter) ? filter : undefined;
  }

  /** Whether a blob other than an LFS pointer is checked out unchanged at a path, and so can be streamed. */
  async isVerbatim(path: string): Promise<boolean> {
    if (!this.attributes.isActive) return true;
    const attributes = await this.attributes.get(path);
    return !this.needsGit(attributes) && !(attributes.text && attributes.crlf);
  }

  /** Throws a `ConversionError` unless the object that a pointer names is stored locally. */
  assertLfsObjectExists(path: string, pointer: LfsPointer): void {
    if (!this.lfs.has(pointer)) throw new ConversionError('lfs-missing', path, pointer.oid);
  }

  /**
   * Returns the bytes of a text file, after its filter. Pass `blob` if it has been read already. Throws a
   * `ConversionError` if the filter fails, or an LFS object is missing or larger than `limit`. Yields to the event loop
   * before returning a large text, since the caller will decode it.
   */
  async text(file: FileVersion, { blob, limit }: { blob?: Buffer; limit?: number } = {}): Promise<Buffer> {
    const bytes = await this.filterText(file, blob ?? (await this.objects.read(file.oid)), limit);
    await yieldIfLarge(bytes.length);
    return bytes;
  }

  /** Returns a file as `git checkout` writes it, with LFS pointers resolved. May throw a `ConversionError`. */
  async checkout(file: FileVersion): Promise<Buffer> {
    const blob = await this.objects.scan(file.oid);
    const pointer = parsePointer(blob);
    if (pointer) return this.readLfsObject(file.path, pointer);
    if (!this.attributes.isActive) return blob;
    const attributes = await this.attributes.get(file.path);
    return this.needsGit(attributes) ? this.smudge(file, attributes) : checkOutLineEnds(blob, attributes);
  }

  /**
   * Returns the bytes for the work tree. Falls back on the raw blob if conversion fails or git could not reverse it.
   */
  async forWorkTree(file: FileVersion): Promise<Buffer> {
    const blob = await this.objects.scan(file.oid);
    if (!this.attributes.isActive) return blob;
    const { filter } = await this.attributes.get(file.path);
    if (parsePointer(blob) && !(filter === LFS_FILTER && this.attributes.hasDriver(filter))) return blob;
    return this.checkout(file).catch((error: unknown) => {
      if (error instanceof ConversionError) return blob;
      throw error;
    });
  }

  /** Returns the id of the blob that `git add` would create. Throws a `ConversionError` if it cannot be converted. */
  async store(path: string, content: Buffer, { batch, previous, isCheckout }: StoreOptions): Promise<string> {
    const add = (blob: Buffer): string => batch?.add('blob', blob) ?? hashObject('blob', blob);
    const isPointer = parsePointer(content) !== undefined;
    // An uploaded pointer would expose someone else's object under this path's access rules.
    if (isPointer && !isCheckout) throw new ConversionError('lfs-pointer', path, '');
    if (!this.attributes.isActive) return add(content);
    const attributes = await this.attributes.get(path);
    const { filter, encoding } = attributes;
    if (filter === LFS_FILTER) {
      if (isPointer || content.length === 0) return add(content);
      const pointer = createPointer(content);
      // As `git lfs` does, since the file on disk may be the only copy and about to be moved.
      if ((batch || isCheckout) && !this.lfs.has(pointer)) await this.lfs.write(pointer.oid, [content]);
      return add(formatPointer(pointer));
    }
    // git would store it unfiltered, which for a filter that encrypts means in plain text.
    if (filter && !this.attributes.hasDriver(filter)) throw new ConversionError('filter-missing', path, filter);
    if (!this.needsGit(attributes)) {
      const stored = async (): Promise<Buffer | undefined> => (previous ? this.objects.read(previous) : undefined);
      return add(await normalizeLineEnds(content, attributes, stored));
    }
    const isText = encoding && !isCheckout && isUtf8(content) && !content.includes(0);
    const input = isText ? encodeForCheckout(path, content, encoding) : content;
    const args = ['hash-object', ...(batch ? ['-w'] : []), '--stdin'];
    return (await this.convertWithGit(path, attributes, args, input)).toString().trim();
  }

  /** Returns the id of the blob for an existing version at `path`, converting it if the attributes there differ. */
  async storeExisting(source: FileVersion, path: string, batch: ObjectBatch): Promise<string> {
    if (!this.attributes.isActive) return source.oid;
    const [from, to] = await Promise.all([this.attributes.get(source.path), this.attributes.get(path)]);
    // An old revision at the same path may predate its filter.
    const isSame = source.path === path ? !to.filter : isDeepStrictEqual(from, to);
    if (isSame || (to.filter === LFS_FILTER && (await this.readPointer(source.oid)))) return source.oid;
    const missing = await this.findMissingFilter(source.path);
    if (missing) throw new ConversionError('filter-missing', source.path, missing);
    return this.store(path, await this.text(source), { batch, previous: source.oid });
  }

  /** Throws a `ConversionError` if a move would take a file out of its filter, which may be what encrypts it. */
  async assertFiltersKept(edits: { path: string; storedAt?: string }[]): Promise<void> {
    const moves = edits.flatMap(({ path, storedAt = path }) => (storedAt === path ? [] : { path, storedAt }));
    if (moves.length === 0) return;
    await this.attributes.prefetch(moves.flatMap(({ path, storedAt }) => [path, storedAt]));
    for (const { path, storedAt } of moves) {
      const [{ filter }, to] = await Promise.all([this.attributes.get(storedAt), this.attributes.get(path)]);
      if (filter && filter !== LFS_FILTER && filter !== to.filter)
        throw new ConversionError('filter-dropped', path, filter);
    }
  }

  private async filterText(file: FileVersion, stored: Buffer, limit: number | undefined): Promise<Buffer> {
    const pointer = parsePointer(stored);
    if (pointer) return this.readLfsObject(file.path, pointer, limit);
    if (!this.attributes.mayFilter) return stored;
    const attributes = await this.attributes.get(file.path);
    if (!this.needsGit({ ...attributes, encoding: undefined })) return stored;
    const content = await this.smudge(file, attributes);
    const encoding = iconvName(attributes.encoding ?? '');
    return iconv.encodingExists(encoding) ? Buffer.from(iconv.decode(content, encoding)) : content;
  }

  private needsGit({ filter, ident, encoding }: PathAttributes): boolean {
    return filter !== LFS_FILTER && Boolean(ident || encoding || (filter && this.attributes.hasDriver(filter)));
  }

  private readLfsObject(path: string, pointer: LfsPointer, limit = Number.POSITIVE_INFINITY): Promise<Buffer> {
    if (pointer.size > limit) throw new ConversionError('too-large', path, '');
    this.assertLfsObjectExists(path, pointer);
    return buffer(this.lfs.stream(pointer.oid));
  }

  private async smudge({ path, oid }: FileVersion, attributes: PathAttributes): Promise<Buffer> {
    const key = `${this.attributes.filterVersion} ${JSON.stringify(attributes)} ${oid} ${path}`;
    const content =
      this.smudgeCache.get(key) ?? (await this.convertWithGit(path, attributes, ['cat-file', '--filters', oid]));
    this.smudgeCache.set(key, content);
    return content;
  }

  private async convertWithGit(
    path: string,
    attributes: PathAttributes,
    args: string[],
    input?: Buffer,
  ): Promise<Buffer> {
    const { filter, encoding = '' } = attributes;
    const missing = this.attributes.findMissingFileAbove(path);
    if (missing && (filter ?? encoding)) {
      const cause = new StoreError(`${missing} is missing in the work tree. Restore it with git.`);
      throw new ConversionError(filter ? 'filter-failed' : 'encoding', path, filter ?? encoding, { cause });
    }
    const has = (key: string): boolean => this.attributes.config.has(`filter.${filter}.${key}`);
    // Unless a filter is required, git ignores its failure and uses the unfiltered content.
    const runs = has('process') || has(input ? 'clean' : 'smudge');
    const settings = ['core.safecrlf=false', ...(runs ? [`filter.${filter}.required=true`] : [])];
    const [command = '', ...rest] = args;
    const run = (): Promise<Buffer> =>
      this.attributes
        .configureGit(this.objects.git)
        .withConfig(settings)
        .run([command, `--path=${this.folder}${path}`, ...rest], { input, idleTimeoutMs: FILTER_TIMEOUT_MS });
    return this.filterQueue(run).catch((cause: unknown) => {
      if (!(cause instanceof StoreError) || !(filter ?? encoding)) throw cause;
      throw new ConversionError(filter ? 'filter-failed' : 'encoding', path, filter ?? encoding, { cause });
    });
  }
}
