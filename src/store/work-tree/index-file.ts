/**
 * Changes entries in git's index without starting git, which would be most of the time that a save takes: forking a
 * large process is slow, and slows it for a while after. It knows version 2 of the format, which git writes by default.
 */
import { createHash } from 'node:crypto';
import { open, readFile, rm, stat } from 'node:fs/promises';
import { bisect } from '../../runtime/bisect.js';
import { replaceFile } from '../../runtime/durable-file.js';
import type { Entry } from '../objects/trees.js';
import { pathToBytes } from '../path-bytes.js';

export interface IndexUpdate {
  path: string;
  after: Entry | undefined;
}

const HEADER_BYTES = 12;
const CHECKSUM_BYTES = 20;
/** Where the fields of an entry lie. */
const AT = { mtime: 8, mode: 24, size: 36, oid: 40, flags: 60, name: 62 };
/** Flags below this are nothing but the length of the name. Above it are merge stages and the like. */
const PLAIN_FLAGS = 0xfff;

const entryBytes = (nameBytes: number): number => (AT.name + nameBytes + 8) & ~7;

/** With no times or size, so that git will look at the file's content. */
function encodeEntry(name: Buffer, { mode, oid }: Entry): Buffer {
  const entry = Buffer.alloc(entryBytes(name.length));
  entry.writeUInt32BE(Number.parseInt(mode, 8), AT.mode);
  entry.write(oid, AT.oid, 'hex');
  entry.writeUInt16BE(name.length, AT.flags);
  name.copy(entry, AT.name);
  return entry;
}

/** Where each entry starts, and the last one ends. Nothing if the index has anything that we do not know. */
function survey(index: Buffer, writtenAt: number): Uint32Array | undefined {
  if (index.toString('latin1', 0, 8) !== 'DIRC\0\0\0\x02') return undefined;
  const fields = new DataView(index.buffer, index.byteOffset, index.length);
  const starts = new Uint32Array(Math.min(fields.getUint32(8), index.length) + 1);
  let at = HEADER_BYTES;
  for (let number = 0; number < starts.length - 1; number++) {
    const flags = fields.getUint16(at + AT.flags);
    if (flags >= PLAIN_FLAGS) return undefined;
    // git doubts the times of a file that is as new as the index. A later index must keep that doubt, by a size of 0.
    if (fields.getUint32(at + AT.mtime) >= writtenAt) fields.setUint32(at + AT.size, 0);
    starts[number] = at;
    at += entryBytes(flags);
  }
  starts[starts.length - 1] = at;
  // Extensions whose names start with a capital may be dropped, and are.
  for (; at < index.length - CHECKSUM_BYTES; at += 8 + fields.getUint32(at + 4))
    if (/^[^A-Z]/.test(index.toString('latin1', at, at + 1))) return undefined;
  return starts;
}

/** The pieces of the new index, or nothing if git has to make it. */
function edited(index: Buffer, writtenAt: number, updates: IndexUpdate[]): Buffer[] | undefined {
  const starts = survey(index, writtenAt);
  if (!starts) return undefined;
  const count = starts.length - 1;
  const nameOf = (number: number): Buffer => {
    const at = starts[number] as number;
    return index.subarray(at + AT.name, number < count ? at + AT.name + index.readUInt16BE(at + AT.flags) : 0);
  };
  const placeOf = (name: Buffer): number => bisect(count, (number) => nameOf(number).compare(name) < 0);
  const has = (name: Buffer): boolean => nameOf(placeOf(name)).equals(name);
  /** Whether a file stands where this path needs a folder, or a folder where it needs a file. */
  const clashes = (name: Buffer): boolean => {
    const folder = Buffer.concat([name, Buffer.from('/')]);
    const isFolder = nameOf(placeOf(folder)).subarray(0, folder.length).equals(folder);
    return isFolder || name.some((byte, at) => byte === folder.at(-1) && has(name.subarray(0, at)));
  };

  const header = Buffer.from(index.subarray(0, HEADER_BYTES));
  const pieces: Buffer[] = [header];
  let [done, total] = [0, count];
  const named = updates.map(({ path, after }) => ({ name: pathToBytes(path), after }));
  for (const { name, after } of named.sort((a, b) => a.name.compare(b.name))) {
    if (name.length >= PLAIN_FLAGS || (after && (!/^100(644|755)$/.test(after.mode) || clashes(name))))
      return undefined;
    const place = placeOf(name);
    pieces.push(index.subarray(starts[done], starts[place]), ...(after ? [encodeEntry(name, after)] : []));
    done = place + Number(has(name));
    total += Number(after !== undefined) - Number(has(name));
  }
  header.writeUInt32BE(total, 8);
  pieces.push(index.subarray(starts[done], starts[count]));
  return [...pieces, pieces.reduce((hash, piece) => hash.update(piece), createHash('sha1')).digest()];
}

/** Gives false if the index is of a kind that git has to change. Throws if it is in use. No path may come twice. */
export async function patchIndex(path: string, updates: IndexUpdate[]): Promise<boolean> {
  const lock = await open(`${path}.lock`, 'wx');
  let patched = false;
  try {
    const found = await Promise.all([readFile(path), stat(path)]).catch(() => undefined);
    const pieces = found && edited(found[0], Math.floor(found[1].mtimeMs / 1000), updates);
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
