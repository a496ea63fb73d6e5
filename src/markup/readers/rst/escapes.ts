/** Backslash escapes. An escaping backslash is first replaced with NUL, so that a pattern can tell it from `\\`. */

export const markEscapes = (source: string): string => source.replace(/\\(.?)/gs, '\0$1');

/** Returns marked text as it is displayed. Escaped whitespace disappears. */
export const removeEscapes = (marked: string): string => marked.replace(/\0[ \n]?/g, '');

/** Returns marked text as it was written. */
export const restoreBackslashes = (marked: string): string => marked.replaceAll('\0', '\\');

/** Returns marked text as a URL, which may be wrapped over lines: only escaped whitespace is kept. */
export const unescapeUrl = (marked: string): string =>
  marked.replace(/\0\s|\s+|\0/g, (match) => (match.length === 2 && match[0] === '\0' ? ' ' : ''));
