import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { declaredEncoding } from '../markup/readers/html/index.js';
import { Refusal } from '../pages/refusal.js';
import { decodeText, withUnixLineEnds } from '../pages/text.js';

const hasByteOrderMark = (bytes: Buffer): boolean => /^(efbbbf|fffe|feff)/.test(bytes.toString('hex', 0, 3));

/** Decodes a file by the encoding that is given, else the one that it marks or declares, else as any page is. */
export function decodeFile(bytes: Buffer, format: string, encoding?: string): string {
  if (encoding && !iconv.encodingExists(encoding))
    throw new Refusal('invalid', 'There is no encoding called “{encoding}”.', { encoding });
  const declared =
    format === 'html' && !hasByteOrderMark(bytes) && !isUtf8(bytes) ? declaredEncoding(bytes) : undefined;
  const chosen =
    encoding ?? (declared && !/^utf|8859-1$/i.test(declared) && iconv.encodingExists(declared) ? declared : undefined);
  return chosen ? withUnixLineEnds(iconv.decode(bytes, chosen)) : decodeText(bytes);
}

/** Whether `decodeFile` has to guess that a file is Windows-1252. */
export const isGuessed = (bytes: Buffer, format: string): boolean =>
  !isUtf8(bytes) && !hasByteOrderMark(bytes) && !bytes.includes(0) && !(format === 'html' && declaredEncoding(bytes));
