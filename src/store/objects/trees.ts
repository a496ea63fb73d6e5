/** git's tree objects, handled as bytes: entries that a change does not touch are copied exactly as they were. */
import { bisect } from '../../runtime/bisect.js';
import { pathFromBytes, pathToBytes } from '../path-bytes.js';
import { StoreError } from '../store-error.js';
import type { ObjectBatch, ObjectStore } from './objects.js';

export const FILE_MODE = '100644';
export const SUBMODULE_MODE = '160000';
const FOLDER_MODE = '40000';

export interface TreeEntry {
  mode: string;
  oid: string;
}

export interface FileChange {
  path: string;
  before?: TreeEntry;
  after?: TreeEntry;
  /** The path that `before` had, when the file was renamed. */
  from?: string;
}

/** False for symbolic links and submodules. */
export const isRegularFile = (entry: TreeEntry | undefined): entry is TreeEntry =>
  entry?.mode.startsWith('100') ?? false;
const isFolder = (entry: TreeEntry | undefined): boolean => entry?.mode === FOLDER_MODE;

/** Iterates over the entries of a tree, and decodes only those that are accessed. */
class TreeCursor {
  start = 0;
  private space = 0;
  private nul = 0;

  constructor(readonly tree: Buffer) {
    this.moveTo(0);
  }

  moveTo(start: number): void {
    const { tree } = this;
    let at = start;
    while (at < tree.length && tree[at] !== 32) at++;
    this.space = at;
    while (at < tree.length && tree[at] !== 0) at++;
    [this.start, this.nul] = [start, at];
  }

  next(): void {
    this.moveTo(this.end);
  }

  get done(): boolean {
    return this.start >= this.tree.length;
  }

  get end(): number {
    return this.nul + 21;
  }

  get name(): string {
    return pathFromBytes(this.tree.subarray(this.space + 1, this.nul));
  }

  get entry(): TreeEntry {
    const mode = this.tree.toString('latin1', this.start, this.space).replace(/^0/, '');
    return { mode, oid: this.tree.toString('hex', this.nul + 1, this.end) };
  }

  /** git's sort key: the name, with a trailing slash for a folder. */
  get sortKey(): Buffer {
    const name = this.tree.subarray(this.space + 1, this.nul);
    return this.tree[this.space - 5] === 52 ? Buffer.concat([name, Buffer.from('/')]) : name;
  }

  equals(other: TreeCursor): boolean {
    const length = this.end - this.start;
    if (length !== other.end - other.start) return false;
    for (let at = 0; at < length; at++) if (this.tree[this.start + at] !== other.tree[other.start + at]) return false;
    return true;
  }
}

/** A tree in which entries are found by binary search. */
class Tree {
  private readonly starts: number[] = [];
  private readonly cursor: TreeCursor;

  constructor(readonly bytes: Buffer) {
    this.cursor = new TreeCursor(bytes);
    for (; !this.cursor.done; this.cursor.next()) this.starts.push(this.cursor.start);
  }

  /** Returns the byte range of a key's entry, or the empty range where it would be inserted. */
  locate(key: Buffer): { start: number; end: number; entry?: TreeEntry } {
    const { cursor, starts, bytes } = this;
    const keyAt = (start: number): Buffer => {
      cursor.moveTo(start);
      return cursor.sortKey;
    };
    const start = starts[bisect(starts.length, (at) => keyAt(starts[at] as number).compare(key) < 0)] ?? bytes.length;
    const isFound = start < bytes.length && keyAt(start).equals(key);
    return isFound ? { start, end: cursor.end, entry: cursor.entry } : { start, end: start };
  }

  find(key: string): TreeEntry | undefined {
    return this.locate(pathToBytes(key)).entry;
  }
}

const readTreeBytes = async (objects: ObjectStore, oid: string | undefined): Promise<Buffer> =>
  oid ? objects.read(oid) : Buffer.alloc(0);

/** Returns the entry at a path, or `undefined`. A folder's path must have a trailing slash. */
export async function findEntry(
  objects: ObjectStore,
  root: string | undefined,
  path: string,
): Promise<TreeEntry | undefined> {
  let entry = root ? { mode: FOLDER_MODE, oid: root } : undefined;
  for (const key of path.split(/(?<=\/)/)) entry = entry && new Tree(await objects.read(entry.oid)).find(key);
  return entry;
}

/** Returns the names in a folder. `folder` has a trailing slash, or is empty for the root. */
export async function listNames(objects: ObjectStore, root: string | undefined, folder: string): Promise<string[]> {
  const oid = folder ? (await findEntry(objects, root, folder))?.oid : root;
  const names: string[] = [];
  for (const cursor = new TreeCursor(await readTreeBytes(objects, oid)); !cursor.done; cursor.next())
    names.push(cursor.name);
  return names;
}

/**
 * Adds an edited tree to `batch` and returns its id, or `undefined` if it is empty. An edit with an `undefined` entry
 * removes its path. Throws a `PathConflict` if a name would be both a file and a folder, and a `StoreError` for a path
 * that git cannot store.
 */
export async function editTree(
  batch: ObjectBatch,
  oid: string | undefined,
  edits: [path: string, entry: TreeEntry | undefined][],
): Promise<string | undefined> {
  const tree = new Tree(await readTreeBytes(batch.objects, oid));
  const updates = new Map<string, TreeEntry | undefined>();
  const editsByFolder = new Map<string, typeof edits>();
  for (const [path, entry] of edits) {
    const folder = path.slice(0, path.indexOf('/') + 1);
    if (/^(\.\.?|\.git)?\/?$|\0/i.test(folder || path)) throw new StoreError(`git cannot store the path “${path}”.`);
    if (!folder) updates.set(path, entry);
    else
      editsByFolder
        .set(folder, editsByFolder.get(folder) ?? [])
        .get(folder)
        ?.push([path.slice(folder.length), entry]);
  }
  for (const [folder, inner] of editsByFolder) {
    const edited = await editTree(batch, tree.find(folder)?.oid, inner);
    updates.set(folder, edited ? { mode: FOLDER_MODE, oid: edited } : undefined);
  }

  const pieces: Buffer[] = [];
  let copiedUpTo = 0;
  for (const key of [...updates.keys()].map(pathToBytes).sort(Buffer.compare)) {
    const text = pathFromBytes(key);
    const entry = updates.get(text);
    const { start, end } = tree.locate(key);
    pieces.push(tree.bytes.subarray(copiedUpTo, start));
    copiedUpTo = end;
    if (!entry) continue;
    const name = text.replace(/\/$/, '');
    const conflictingKey = name === text ? `${name}/` : name;
    if (updates.has(conflictingKey) ? updates.get(conflictingKey) : tree.find(conflictingKey))
      throw new PathConflict(name);
    pieces.push(pathToBytes(`${entry.mode} ${name}\0`), Buffer.from(entry.oid, 'hex'));
  }
  const bytes = Buffer.concat([...pieces, tree.bytes.subarray(copiedUpTo)]);
  return bytes.length > 0 ? batch.add('tree', bytes) : undefined;
}

export class PathConflict extends StoreError {
  constructor(readonly segment: string) {
    super(`“${segment}” cannot be both a file and a folder.`);
  }
}

/** Returns the files that differ between two trees, in git's order. A rename appears as a removal and an addition. */
export async function diffTrees(
  objects: ObjectStore,
  from: string | undefined,
  to: string | undefined,
  folder = '',
  changes: FileChange[] = [],
): Promise<FileChange[]> {
  if (from === to) return changes;
  const [oldTree, newTree] = [
    new TreeCursor(await readTreeBytes(objects, from)),
    new TreeCursor(await readTreeBytes(objects, to)),
  ];
  while (!oldTree.done || !newTree.done) {
    if (!oldTree.done && !newTree.done && oldTree.equals(newTree)) {
      oldTree.next();
      newTree.next();
      continue;
    }
    const order = oldTree.done ? 1 : newTree.done ? -1 : oldTree.sortKey.compare(newTree.sortKey);
    const path = folder + (order <= 0 ? oldTree : newTree).name;
    const [before, after] = [order <= 0 ? oldTree.entry : undefined, order >= 0 ? newTree.entry : undefined];
    if (before) oldTree.next();
    if (after) newTree.next();
    if (isFolder(before ?? after)) await diffTrees(objects, before?.oid, after?.oid, `${path}/`, changes);
    else changes.push({ path, before, after });
  }
  return changes;
}
