/** Between a file's bytes and the text that Sheaf works on, which has `\n` line ends and no byte-order mark. */
import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { hunksBetween } from './hunks.js';

const BOM = '\ufeff';
const LINE = /[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+/g;

export const decodeLegacy = (bytes: Buffer): string => iconv.decode(bytes, 'windows-1252');

function wideEncoding(bytes: Buffer): string | undefined {
  const mark = bytes.toString('hex', 0, 4);
  if (mark === 'fffe0000') return 'utf-32le';
  if (mark === '0000feff') return 'utf-32be';
  if (mark.startsWith('fffe')) return 'utf-16le';
  if (mark.startsWith('feff')) return 'utf-16be';
  // Without a mark, UTF-16 shows by the zero bytes of its blanks and Latin letters, which all fall on one side.
  const sample = bytes.subarray(0, 1024);
  if (bytes.length % 2 === 1 || !sample.includes(0)) return undefined;
  const zeros = (side: number): number => sample.filter((byte, at) => byte === 0 && at % 2 === side).length;
  const [even, odd] = [zeros(0), zeros(1)];
  if (Math.max(even, odd) < Math.max(sample.length / 20, 8 * Math.min(even, odd))) return undefined;
  return odd > even ? 'utf-16le' : 'utf-16be';
}

/** Reads a file in which some lines are UTF-8 and others Windows-1252, as pasting between editors leaves it. */
const decodeByLine = (bytes: Buffer): string =>
  bytes.toString('latin1').replace(/[^\r\n]+/g, (line) => {
    const raw = Buffer.from(line, 'latin1');
    return isUtf8(raw) ? raw.toString() : decodeLegacy(raw);
  });

/** Decodes UTF-8, UTF-16, UTF-32 or else Windows-1252, and keeps the line ends. */
export function decodeVerbatim(bytes: Buffer): string {
  const wide = wideEncoding(bytes);
  if (wide) return iconv.decode(bytes, wide);
  const text = isUtf8(bytes) ? bytes.toString() : decodeByLine(bytes);
  return text.startsWith(BOM) ? text.slice(1) : text;
}

export const withUnixLineEnds = (text: string): string => (text.includes('\r') ? text.replace(/\r\n?/g, '\n') : text);

export const decodeText = (bytes: Buffer): string => withUnixLineEnds(decodeVerbatim(bytes));

export const isBinary = (bytes: Buffer): boolean => bytes.subarray(0, 8000).includes(0) && !wideEncoding(bytes);

/** Splits text into lines that keep their ends. */
export const linesOf = (text: string): string[] => text.match(LINE) ?? [];

const endOf = (line: string): string => /\r\n$|\r$|\n$/.exec(line.slice(-2))?.[0] ?? '';

/**
 * Encodes edited text as UTF-8 so that git shows only the edit: the original's byte-order mark stays, each line
 * that was there keeps its line end, and a new line gets the end of the line whose place it takes.
 */
export function encodeLike(original: Buffer, text: string): Buffer {
  const before = decodeVerbatim(original);
  if (withUnixLineEnds(before) === text) return original;
  const mark = original.toString('utf8', 0, 3) === BOM ? BOM : '';
  if (!before.includes('\r')) return Buffer.from(mark + text);

  const [old, fresh] = [linesOf(before), linesOf(text)];
  const hunks = hunksBetween(old.map(withUnixLineEnds), fresh);
  let [next, shift] = [0, 0];
  const restored = fresh.map((line, at) => {
    for (let hunk = hunks[next]; hunk && hunk.newEnd <= at; hunk = hunks[++next]) shift = hunk.oldEnd - hunk.newEnd;
    return line.replace('\n', endOf(old[at + shift] ?? '') || endOf(old[0] ?? ''));
  });
  return Buffer.from(mark + restored.join(''));
}
