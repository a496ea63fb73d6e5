/** git's conversion of line ends, as gitattributes(5) describes it. Starting git for each file would be slow. */

export interface LineEndRules {
  /** `auto` converts only what looks like text. */
  text: boolean | 'auto';
  /** Whether a checkout has CRLF. */
  crlf: boolean;
}

/** git's test: a NUL, a lone CR, or more than one control character in 128. */
function looksBinary(content: Buffer): boolean {
  let [printable, control] = [0, content.at(-1) === 26 ? -1 : 0];
  for (let at = 0; at < content.length; at++) {
    const byte = content[at] as number;
    if (byte === 0 || (byte === 13 && content[at + 1] !== 10)) return true;
    if (byte === 10 || byte === 13) continue;
    if (byte === 127 || (byte < 32 && ![8, 9, 12, 27].includes(byte))) control++;
    else printable++;
  }
  return printable >> 7 < control;
}

const replaceBytes = (content: Buffer, pattern: RegExp, by: string): Buffer =>
  Buffer.from(content.toString('latin1').replace(pattern, by), 'latin1');

/** Returns what `git add` would store. `auto` leaves a file unchanged if its last version was stored with CRLF. */
export async function normalizeLineEnds(
  content: Buffer,
  { text }: LineEndRules,
  readPrevious: () => Promise<Buffer | undefined>,
): Promise<Buffer> {
  if (!text || !content.includes('\r\n')) return content;
  if (text === 'auto') {
    if (looksBinary(content)) return content;
    const stored = await readPrevious();
    if (stored?.includes('\r\n') && !looksBinary(stored)) return content;
  }
  return replaceBytes(content, /\r\n/g, '\n');
}

/** Returns what `git checkout` would write. */
export function checkOutLineEnds(blob: Buffer, { text, crlf }: LineEndRules): Buffer {
  if (!text || !crlf || (text === 'auto' && (blob.includes(13) || looksBinary(blob)))) return blob;
  return replaceBytes(blob, /\r?\n/g, '\r\n');
}
