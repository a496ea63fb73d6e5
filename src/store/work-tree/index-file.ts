/**
 * Changes entries in git's index without starting git, which would be most of the time that a save takes: forking a
 * large process is slow, and slows it for a while after. It knows version 2 of the format, which git writes by default.
 */
import { createHash } from 'node:crypto';
import { open, readFile, rm, stat } from 'node:fs/promises';
import { bisect } from '../../runtime/bisect.js';
import { replaceFile } from '../../runtime/durable-file.js';
import type { TreeEntry } from '../objects/trees.js';
import { pathToBytes } from '../path-bytes.js';

export interface IndexUpdate {
  path: string;
  after: TreeEntry | undefined;
}

const HEADER_BYTES = 12;
const CHECKSUM_BYTES = 20;
/** The byte offsets of the fields in an entry. */
const OFFSET = { mtime: 8, mode: 24, size: 36, oid: 40, flags: 60, name: 62 };
/** The flag bits that hold the name's length. Higher bits are merge stages and the like. */
const NAME_LENGTH_MASK = 0xfff;

const entryBytes = (nameBytes: number): number => (OFFSET.name + nameBytes + 8) & ~7;

/** Leaves the times and size at zero, so that git compares the content of the file. */
function encodeEntry(name: Buffer, { mode, oid }: TreeEntry): Buffer {
  const entry = Buffer.alloc(entryBytes(name.length));
  entry.writeUInt32BE(Number.parseInt(mode, 8), OFFSET.mode);
  entry.write(oid, OFFSET.oid, 'hex');
  entry.writeUInt16BE(name.length, OFFSET.flags);
  name.copy(entry, OFFSET.name);
  return entry;
}

/**
 * Returns each entry's offset, then the end of the last, or `undefined` if the index uses an unsupported feature.
 * Zeroes the size of racily clean entries in `index`.
 */
function scanEntries(index: Buffer, writtenAt: number): Uint32Array | undefined {
  if (index.toString('latin1', 0, 8) !== 'DIRC\0\0\0\x02') return undefined;
  const fields = new DataView(index.buffer, index.byteOffset, index.length);
  const starts = new Uint32Array(Math.min(fields.getUint32(8), index.length) + 1);
  let at = HEADER_BYTES;
  for (let number = 0; number < starts.length - 1; number++) {
    const flags = fields.getUint16(at + OFFSET.flags);
    if (flags >= NAME_LENGTH_MASK) return undefined;
    // git distrusts the times of a file that is as new as the index. A size of 0 preserves that in a later index.
    if (fields.getUint32(at + OFFSET.mtime) >= writtenAt) fields.setUint32(at + OFFSET.size, 0);
    starts[number] = at;
    at += entryBytes(flags);
  }
  starts[starts.length - 1] = at;
  // Extensions whose names start with a capital are optional, and are dropped.
  for (; at < index.length - CHECKSUM_BYTES; at += 8 + fields.getUint32(at + 4))
    if (/^[^A-Z]/.test(index.toString('latin1', at, at + 1))) return undefined;
  return starts;
}

/** Returns the new index in pieces, or `undefined` if git has to make the change. */
function applyUpdates(index: Buffer, writtenAt: number, updates: IndexUpdate[]): Buffer[] | undefined {
  const starts = scanEntries(index, writtenAt);
  if (!starts) return undefined;
  const count = starts.length - 1;
  const nameOf = (number: number): Buffer => {
    const at = starts[number] as number;
    return index.subarray(
      at + OFFSET.name,
      number < count ? at + OFFSET.name + index.readUInt16BE(at + OFFSET.flags) : 0,
    );
  };
  const lowerBound = (name: Buffer): number => bisect(count, (number) => nameOf(number).compare(name) < 0);
  const has = (name: Buffer): boolean => nameOf(lowerBound(name)).equals(name);
  /** Whether the index has a file where this path needs a folder, or a folder where it needs a file. */
  const hasPathConflict = (name: Buffer): boolean => {
    const folder = Buffer.concat([name, Buffer.from('/')]);
    const isFolder = nameOf(lowerBound(folder)).subarray(0, folder.length).equals(folder);
    return isFolder || name.some((byte, at) => byte === folder.at(-1) && has(name.subarray(0, at)));
  };

  const header = Buffer.from(index.subarray(0, HEADER_BYTES));
  const pieces: Buffer[] = [header];
  let [copiedUpTo, total] = [0, count];
  const named = updates.map(({ path, after }) => ({ name: pathToBytes(path), after }));
  for (const { name, after } of named.sort((a, b) => a.name.compare(b.name))) {
    if (name.length >= NAME_LENGTH_MASK || (after && (!/^100(644|755)$/.test(after.mode) || hasPathConflict(name))))
      return undefined;
    const position = lowerBound(name);
    pieces.push(index.subarray(starts[copiedUpTo], starts[position]), ...(after ? [encodeEntry(name, after)] : []));
    copiedUpTo = position + Number(has(name));
    total += Number(after !== undefined) - Number(has(name));
  }
  header.writeUInt32BE(total, 8);
  pieces.push(index.subarray(starts[copiedUpTo], starts[count]));
  return [...pieces, pieces.reduce((hash, piece) => hash.update(piece), createHash('sha1')).digest()];
}

/** Updates the index. Returns false if git has to make the change, and throws if it is locked. Paths must be unique. */
export async function patchIndex(path: string, updates: IndexUpdate[]): Promise<boolean> {
  const lock = await open(`${path}.lock`, 'wx');
  let patched = false;
  try {
    const found = await Promise.all([readFile(path), stat(path)]).catch(() => undefined);
    const pieces = found && applyUpdates(found[0], Math.floor(found[1].mtimeMs / 1000), updates);
    if (!pieces) return false;
    const { bytesWritten } = await lock.writev(pieces);
    if (bytesWritten < pieces.reduce((sum, piece) => sum + piece.length, 0)) return false;
    await lock.close();
    await replaceFile(`${path}.lock`, path);
    patched = true;
    return true;
  } finally {
    await lock.close();
    if (!patched) await rm(`${path}.lock`, { force: true });
  }
}
