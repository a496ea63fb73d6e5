/** Converts between a file's bytes and Sheaf's internal text, which has `\n` line ends and no byte-order mark. */

import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { detectEncoding, detectWideEncoding, UTF8, UTF8_SEQUENCE, WINDOWS_1252 } from './encodings.js';
import { hunksBetween } from './hunks.js';
import { Refusal } from './refusal.js';

const BOM = '\ufeff';
const LINE = /[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+/g;

export const decodeWindows1252 = (bytes: Buffer): string => iconv.decode(bytes, WINDOWS_1252);

const SEQUENCE_OR_INVALID_BYTE = new RegExp(`${UTF8_SEQUENCE.source}|[\\x80-\\xff]`, 'g');

/** Reads UTF-8 into which some Windows-1252 has been pasted. */
const decodeMixedUtf8 = (bytes: Buffer): string =>
  bytes.toString('latin1').replace(SEQUENCE_OR_INVALID_BYTE, (found) => {
    const raw = Buffer.from(found, 'latin1');
    return raw.length > 1 ? raw.toString() : decodeWindows1252(raw);
  });

function decodeAs(bytes: Buffer, encoding: string): string {
  if (encoding !== UTF8) return iconv.decode(bytes, encoding);
  const text = isUtf8(bytes) ? bytes.toString() : decodeMixedUtf8(bytes);
  return text.startsWith(BOM) ? text.slice(1) : text;
}

/** Decodes a file and keeps its line ends. `stated` is its encoding unless it is Unicode. */
export const decodeKeepingLineEnds = (bytes: Buffer, stated?: string): string =>
  decodeAs(bytes, detectEncoding(bytes, stated).name);

export const withUnixLineEnds = (text: string): string => (text.includes('\r') ? text.replace(/\r\n?/g, '\n') : text);

/** Decodes a file and converts its line ends to `\n`. */
export const decodeText = (bytes: Buffer, stated?: string): string =>
  withUnixLineEnds(decodeKeepingLineEnds(bytes, stated));

export const isBinary = (bytes: Buffer): boolean => bytes.subarray(0, 8000).includes(0) && !detectWideEncoding(bytes);

/** Splits text into lines that keep their ends. */
export const linesOf = (text: string): string[] => text.match(LINE) ?? [];

const lineEndOf = (line: string): string => /\r\n$|\r$|\n$/.exec(line.slice(-2))?.[0] ?? '';

/** For each edited line, returns the index of the corresponding old line, and whether the line is unchanged. */
function alignLines(old: string[], edited: string[]): { oldIndex: number; isSame: boolean }[] {
  const hunks = hunksBetween(old.map(withUnixLineEnds), edited);
  let [next, shift] = [0, 0];
  return edited.map((_, at) => {
    for (let hunk = hunks[next]; hunk && hunk.newEnd <= at; hunk = hunks[++next]) shift = hunk.oldEnd - hunk.newEnd;
    return { oldIndex: at + shift, isSame: at < (hunks[next]?.newStart ?? edited.length) };
  });
}

/** Returns the first character that an encoding cannot represent, or `undefined` if there is none. */
function findUnencodable(encoding: string, text: string): string | undefined {
  const fits = (part: string): boolean => iconv.decode(iconv.encode(part, encoding), encoding) === part;
  return encoding === UTF8 || fits(text) ? undefined : [...new Set(text)].find((character) => !fits(character));
}

/**
 * `true` confirms that a page is decoded correctly, and stores it as UTF-8. `'ifNeeded'` confirms only a guess of
 * Windows-1252, and only if that lacks a new character: it is what a program gets that does not say.
 */
export type Utf8Choice = boolean | 'ifNeeded';

export interface EncodeOptions {
  /** The encoding of the original, unless it is Unicode. */
  stated?: string;
  toUtf8?: Utf8Choice;
}

/**
 * Encodes edited text so that git shows only the edit: the original's byte-order mark stays, each unchanged line keeps
 * its line end, and a new line gets the end of the line that it replaces.
 *
 * In a legacy encoding, each unchanged line keeps its bytes, so a wrong guess does it no harm. If the encoding lacks a
 * new character, the file becomes UTF-8; if the encoding is an unconfirmed guess, a `Refusal` is thrown instead. UTF-16 always
 * becomes UTF-8.
 */
export function encodeLikeOriginal(original: Buffer, text: string, { stated, toUtf8 }: EncodeOptions = {}): Buffer {
  const { name, isGuess } = detectEncoding(original, stated);
  const before = decodeAs(original, name);
  const keepsBytes = toUtf8 !== true && !isUtf8(original) && !detectWideEncoding(original);
  if (withUnixLineEnds(before) === text && toUtf8 !== true) return original;
  const bom = original.toString('utf8', 0, 3) === BOM ? BOM : '';
  if (!keepsBytes && !before.includes('\r')) return Buffer.from(bom + text);

  const [old, edited] = [linesOf(before), linesOf(text)];
  const alignment = alignLines(old, edited);
  const lines = edited.map((line, at) =>
    line.replace('\n', lineEndOf(old[alignment[at]?.oldIndex ?? 0] ?? '') || lineEndOf(old[0] ?? '') || '\n'),
  );
  const unencodable = keepsBytes && findUnencodable(name, lines.filter((_, at) => !alignment[at]?.isSame).join(''));
  if (unencodable && isGuess && !(toUtf8 === 'ifNeeded' && name === WINDOWS_1252)) {
    throw new Refusal(
      'invalid',
      'This page seems to be in {encoding}, which has no “{character}”. If its text reads right, save it as UTF-8.',
      { encoding: name, character: unencodable },
    );
  }
  if (!keepsBytes || unencodable) return Buffer.from(bom + lines.join(''));
  const rawLines = linesOf(original.toString('latin1', Buffer.byteLength(bom)));
  const encoded = alignment.map(({ oldIndex, isSame }, at) =>
    isSame && rawLines.length === old.length
      ? Buffer.from(rawLines[oldIndex] ?? '', 'latin1')
      : iconv.encode(lines[at] ?? '', name),
  );
  return Buffer.concat([Buffer.from(bom), ...encoded]);
}
