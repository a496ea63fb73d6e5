/** git's paths are bytes. Invalid UTF-8 is represented by lone surrogates, so it can be written back unchanged. */
import { isUtf8 } from 'node:buffer';

export function pathFromBytes(bytes: Buffer): string {
  const text = bytes.toString();
  if (!text.includes('\ufffd') || isUtf8(bytes)) return text;
  const escaped = (segment: Buffer): string =>
    isUtf8(segment)
      ? segment.toString()
      : String.fromCharCode(...[...segment].map((byte) => (byte < 0x80 ? byte : 0xdc00 + byte)));
  const segments = bytes.toString('latin1').split('/');
  return segments.map((segment) => escaped(Buffer.from(segment, 'latin1'))).join('/');
}

export function pathToBytes(path: string): Buffer {
  if (path.isWellFormed()) return Buffer.from(path);
  return Buffer.concat(
    [...path].map((unit) => (unit.isWellFormed() ? Buffer.from(unit) : Buffer.of(unit.charCodeAt(0)))),
  );
}

/** Converts a path for `fs`. Prefers a string, since Node lifts Windows' limit of 260 characters only for strings. */
export const pathForDisk = (path: string): string | Buffer => (path.isWellFormed() ? path : pathToBytes(path));
