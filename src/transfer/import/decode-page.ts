import { UTF8 } from '../../pages/encodings.js';
import { decodeText } from '../../pages/text.js';
import { decodeFile, describeGuessedEncoding } from '../decode-file.js';
import type { ImportContext } from './importer.js';

const reportedNames = new WeakMap<ImportContext, Set<string>>();

/** Decodes a page of the source. If the encoding has to be guessed, reports that as a loss, once per page name. */
export function decodePage(bytes: Buffer, name: string, context: ImportContext, format = ''): string {
  const { encoding } = context;
  if (encoding) return decodeText(bytes, /^utf-?8$/i.test(encoding) ? UTF8 : encoding);
  const guess = describeGuessedEncoding(bytes, format);
  const names = reportedNames.get(context) ?? new Set<string>();
  if (guess && !names.has(name)) {
    reportedNames.set(context, names.add(name));
    context.reportLoss(name, `it is not UTF-8, and was read as ${guess}; --encoding names another`);
  }
  return decodeFile(bytes, format);
}
