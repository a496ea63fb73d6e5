/** Bounds the work of reading another tool's configuration, in which aliases and constants can expand without end. */
const MAX_LENGTH = 500_000;
const MAX_VALUES = 50_000;
const MAX_DEPTH = 64;

/** Counts one value at a depth of nesting. Throws once there are too many, or if it is too deep. */
export type CountValue = (depth: number) => void;

export function createValueCounter(): CountValue {
  let count = 0;
  return (depth) => {
    if (++count > MAX_VALUES || depth > MAX_DEPTH) throw new RangeError('The data is too large or too deep');
  };
}

/** Returns what `read` makes of a text, or `undefined` if the text is too long or `read` throws. */
export function tryReading<T>(text: string, read: (text: string) => T): T | undefined {
  try {
    return text.length > MAX_LENGTH ? undefined : read(text);
  } catch {
    return undefined;
  }
}
