/** Reading JSON that was stored with a format number. */
import { isUtf8 } from 'node:buffer';
import { z } from 'zod';
import { StateError } from './state-store.js';

export const damaged = (place: string, cause: string): StateError =>
  new StateError(`${place} is damaged (${cause}). Restore it from a backup.`);

/** Returns what `parse` returns. Turns its errors of JSON syntax and of schemas into a `StateError` that names `place`. */
export function parseStored<Value>(place: string, parse: () => Value): Value {
  try {
    return parse();
  } catch (error) {
    if (error instanceof z.ZodError) throw damaged(place, `at ${error.issues[0]?.path.join('.') || 'its start'}`);
    throw error instanceof SyntaxError ? damaged(place, 'it is not JSON') : error;
  }
}

/** Throws a `StateError` unless the bytes are UTF-8, since the next write would store the garbled text. */
export function decodeStored(place: string, bytes: Buffer): string {
  if (!isUtf8(bytes)) throw damaged(place, 'it is not UTF-8');
  return bytes.toString();
}

/** An editor on Windows may have put a byte order mark first. */
export const parseJson = (text: string): unknown => JSON.parse(text.replace(/^\ufeff/, ''));

const versioned = z.looseObject({ format: z.number() });

/** Parses an object with a `format`. Throws a `StateError` if it is damaged, or in a format after `latest`. */
export function parseVersioned(place: string, text: string, latest: number): z.output<typeof versioned> {
  const stored = parseStored(place, () => versioned.parse(parseJson(text)));
  if (stored.format > latest) throw new StateError(`${place} has format ${stored.format}. It needs a later Sheaf.`);
  return stored;
}
