import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { declaredEncoding } from '../markup/readers/html/index.js';
import { detectEncoding, UTF8, WINDOWS_1252 } from '../pages/encodings.js';
import { Refusal } from '../pages/refusal.js';
import { decodeText, withUnixLineEnds } from '../pages/text.js';

const hasByteOrderMark = (bytes: Buffer): boolean => /^(efbbbf|fffe|feff)/.test(bytes.toString('hex', 0, 3));

/** Throws a `Refusal` if an encoding is given and is not supported. */
export function assertKnownEncoding(encoding: string | undefined): void {
  if (encoding && !iconv.encodingExists(encoding))
    throw new Refusal('invalid', 'There is no encoding called “{encoding}”.', { encoding });
}

/** Returns the encoding that an HTML file declares, or `undefined` if none is usable or the bytes are Unicode. */
function findDeclaredEncoding(bytes: Buffer, format: string): string | undefined {
  const declared =
    format === 'html' && !hasByteOrderMark(bytes) && !isUtf8(bytes) ? declaredEncoding(bytes) : undefined;
  if (!declared || /^utf/i.test(declared) || !iconv.encodingExists(declared)) return undefined;
  return /8859-1$/.test(declared) ? WINDOWS_1252 : declared;
}

/**
 * Decodes a file with `encoding`, or else by its byte-order mark or declaration, or else by detection, like any page.
 * Throws a `Refusal` for an unknown `encoding`.
 */
export function decodeFile(bytes: Buffer, format: string, encoding?: string): string {
  assertKnownEncoding(encoding);
  const chosen = encoding ?? findDeclaredEncoding(bytes, format);
  return chosen ? withUnixLineEnds(iconv.decode(bytes, chosen)) : decodeText(bytes);
}

/** Describes the encoding that `decodeFile` would guess, for messages. Returns `undefined` if no guess is needed. */
export function describeGuessedEncoding(bytes: Buffer, format: string): string | undefined {
  const { name, isGuess } = detectEncoding(bytes, findDeclaredEncoding(bytes, format));
  const described = name === UTF8 ? `${UTF8} mixed with ${WINDOWS_1252}` : name;
  return isGuess ? described.replace('windows', 'Windows') : undefined;
}
