/** Detects a file's encoding. Only a byte-order mark, valid UTF-8 or a stated encoding is certain. */
import { isUtf8 } from 'node:buffer';
import { createRequire } from 'node:module';
import type * as Chardet from 'chardet';
import iconv from 'iconv-lite';

export interface Encoding {
  /** `UTF-8` may include invalid bytes, each of which is read as Windows-1252. */
  name: string;
  isGuess: boolean;
}

export const UTF8 = 'UTF-8';
export const WINDOWS_1252 = 'windows-1252';

const SAMPLE_BYTES = 16 * 1024;
/** Matches a well-formed UTF-8 sequence of two bytes or more, in bytes that were read as Latin-1. */
export const UTF8_SEQUENCE =
  /[\xc2-\xdf][\x80-\xbf]|\xe0[\xa0-\xbf][\x80-\xbf]|\xed[\x80-\x9f][\x80-\xbf]|[\xe1-\xec\xee\xef][\x80-\xbf]{2}|\xf0[\x90-\xbf][\x80-\xbf]{2}|[\xf1-\xf3][\x80-\xbf]{3}|\xf4[\x80-\x8f][\x80-\xbf]{2}/g;

/** Maps chardet's names to the likely encodings. It names an ISO code page if text fits both that and Windows' own. */
const LATIN_ENCODINGS = new Map([
  ['ISO-8859-1', [WINDOWS_1252]],
  ['ISO-8859-2', ['windows-1250', 'ISO-8859-2']],
  ['ISO-8859-9', ['windows-1254']],
  ...[WINDOWS_1252, 'windows-1250', 'windows-1254'].map((name): [string, string[]] => [name, [name]]),
]);
const MULTI_BYTE_ENCODINGS = ['GB18030', 'Shift_JIS', 'EUC-KR', 'Big5', 'EUC-JP'];
const NON_LATIN_ENCODINGS = new Map([
  ['ISO-8859-7', ['windows-1253', 'ISO-8859-7']],
  ['ISO-8859-8', ['windows-1255']],
  ...['windows-1251', 'KOI8-R', 'ISO-8859-5', 'windows-1253', 'windows-1255', 'windows-1256', 'ISO-8859-6']
    .concat(MULTI_BYTE_ENCODINGS)
    .map((name): [string, string[]] => [name, [name]]),
]);

/** Loaded lazily, since few files need it. */
const loadChardet = (): typeof Chardet => createRequire(import.meta.url)('chardet');

const countMatches = (text: string, pattern: RegExp): number => text.match(pattern)?.length ?? 0;

/** Whether a name is that of a non-Unicode encoding that is compatible with ASCII, and so with its line ends. */
export const isLegacyEncoding = (name: string): boolean =>
  iconv.encodingExists(name) && !/^(utf|hex|base64)/i.test(name) && iconv.encode('a\n', name).toString() === 'a\n';

/** Returns the name of a file's UTF-16 or UTF-32 encoding, or `undefined` if it has neither. */
export function detectWideEncoding(bytes: Buffer): string | undefined {
  const bom = bytes.toString('hex', 0, 4);
  if (bom === 'fffe0000') return 'UTF-32LE';
  if (bom === '0000feff') return 'UTF-32BE';
  if (bom.startsWith('fffe')) return 'UTF-16LE';
  if (bom.startsWith('feff')) return 'UTF-16BE';
  // Without a BOM, UTF-16 shows in the zero bytes of spaces and Latin letters: all at even or all at odd offsets.
  const sample = bytes.subarray(0, 1024);
  if (bytes.length % 2 === 1 || !sample.includes(0)) return undefined;
  const countZeros = (parity: number): number => sample.filter((byte, at) => byte === 0 && at % 2 === parity).length;
  const [even, odd] = [countZeros(0), countZeros(1)];
  if (Math.max(even, odd) < Math.max(sample.length / 20, 8 * Math.min(even, odd))) return undefined;
  return odd > even ? 'UTF-16LE' : 'UTF-16BE';
}

/**
 * Scores signs of a wrong decoding: unassigned or rare characters, symbols in words, capitals after lowercase letters.
 */
const implausibilityOf = (text: string): number =>
  5 * countMatches(text, /[\ufffd\x80-\x9f\p{Co}]/gu) +
  countMatches(
    text,
    /(?<=\p{L})[¡-¬®-³µ¶¸-¿×÷ˆ-˝†‡‰](?=\p{L})|[£¥³¹¾¼©®¦±µ¶¯¬](?=\p{Ll}{2})|(?<=\p{Ll}{2})[³¹¾¼¿±¶](?!\w)|(?<=\p{Ll})[^\P{Lu}A-Z]|[\uff61-\uff9f\u2500-\u25a0]/gu,
  );

/** chardet judges by byte frequencies, which markup and code would skew, so it gets only the non-ASCII parts. */
function guessLegacyEncoding(latin1: string): string {
  const lines = (latin1.match(/^.*[\x80-\xff].*$/gm) ?? []).join('\n').slice(0, SAMPLE_BYTES);
  // In Latin script, such bytes stand alone among ASCII letters. In any other, they make up whole words.
  const inRuns = (lines.match(/[\x80-\xff]{3,}|(?:[\x81-\x9f\xe0-\xef][@-~\x80-\xfc]){2,}(?<![a-z])/g) ?? []).join('');
  const highBytes = countMatches(lines, /[\x80-\xff]/g);
  const isLatin = highBytes < 4 || 2 * countMatches(inRuns, /[\x80-\xff]/g) < highBytes;
  const words = isLatin ? lines : (lines.match(/(?:[\x80-\xff][@-~]?)+/g) ?? []).join(' ');
  const sample = Buffer.from(
    ` ${words.replace(/[\x80-\xff]+$/, (end) => (lines.length < SAMPLE_BYTES ? end : ''))} `,
    'latin1',
  );
  const family = isLatin ? LATIN_ENCODINGS : NON_LATIN_ENCODINGS;
  const ranked = loadChardet()
    .analyse(sample)
    .flatMap(({ name, confidence }) => (family.get(name) ?? []).map((one) => ({ name: one, confidence })));
  const defaults = isLatin ? [WINDOWS_1252, 'windows-1250'] : ['windows-1251', ...MULTI_BYTE_ENCODINGS];
  const scored = [...defaults.map((name) => ({ name, confidence: 0 })), ...ranked].map(({ name, confidence }) => {
    const text = iconv.decode(sample, name);
    return {
      name,
      score:
        confidence +
        priorScoreOf(name, text) -
        (400 * implausibilityOf(text)) / (countMatches(text, /[^\0-\x7f]/g) || 1),
    };
  });
  const { name } = scored.reduce((best, one) => (one.score > best.score ? one : best));
  return iconv.decode(sample, name) === iconv.decode(sample, WINDOWS_1252) ? WINDOWS_1252 : name;
}

/** Returns a score adjustment that breaks chardet's ties on short texts. */
function priorScoreOf(name: string, text: string): number {
  if (name === WINDOWS_1252) return 8;
  const share = (pattern: RegExp): number => countMatches(text, pattern) / (countMatches(text, /[^\0-\x7f]/g) || 1);
  if (name === 'Shift_JIS' || name === 'EUC-JP') return share(/[\u3041-\u30ff]/g) > 0.2 ? 15 : -1;
  if (name === 'EUC-KR') return share(/[\u4e00-\u9fff\uf900-\ufaff]/g) > 0.1 ? -20 : 3;
  return name === 'GB18030' || name === 'windows-1251' ? 2 : 0;
}

/** `stated` is the encoding to assume for a file that is not Unicode. Without it, that encoding is guessed. */
export function detectEncoding(bytes: Buffer, stated?: string): Encoding {
  const wide = detectWideEncoding(bytes);
  if (wide || isUtf8(bytes)) return { name: wide ?? UTF8, isGuess: false };
  const latin1 = bytes.toString('latin1');
  const sequences = countMatches(latin1, UTF8_SEQUENCE);
  const invalidBytes = countMatches(latin1.replace(UTF8_SEQUENCE, ''), /[\x80-\xff]/g);
  // Text in a double-byte encoding has some such sequences by chance, but far more other bytes.
  if (latin1.startsWith('\xef\xbb\xbf') || sequences >= invalidBytes) return { name: UTF8, isGuess: true };
  if (stated) return { name: stated, isGuess: false };
  const withoutUtf8Lines = latin1.replace(/^.*$/gm, (line) => (isUtf8(Buffer.from(line, 'latin1')) ? '' : line));
  const name = guessLegacyEncoding(withoutUtf8Lines);
  return { name: name === WINDOWS_1252 && sequences > 0 ? UTF8 : name, isGuess: true };
}

/** Returns the encoding in which a file is read if that is a guess, or `undefined` if it is certain. */
export function guessedEncodingOf(bytes: Buffer, stated?: string): string | undefined {
  const { name, isGuess } = detectEncoding(bytes, stated);
  return isGuess ? name : undefined;
}

/** Whether a guess is as good as certain: the text is Latin, and all the Latin code pages decode it alike. */
export const isSafeGuess = (bytes: Buffer, guessed: string): boolean =>
  guessed === WINDOWS_1252 &&
  new Set([...LATIN_ENCODINGS.values()].map(([name = '']) => iconv.decode(bytes, name))).size === 1;
