/** Streams a dump's text, detecting its compression and encoding from its first bytes. */
import { isAscii, isUtf8 } from 'node:buffer';
import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { PassThrough, pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import iconv from 'iconv-lite';
import unbzip2 from 'unbzip2-stream';
import { detectEncoding, UTF8, WINDOWS_1252 } from '../../../pages/encodings.js';
import { Refusal } from '../../../pages/refusal.js';
import { decodeKeepingLineEnds } from '../../../pages/text.js';
import type { ImportContext } from '../importer.js';

type Chunks = AsyncIterable<Buffer>;

const HEAD_BYTES = 200;
const UNSUPPORTED_ARCHIVES: Record<string, string> = {
  '377abcaf': '7z',
  '504b0304': 'zip',
  fd377a58: 'xz',
  '28b52ffd': 'zstd',
};

/** Returns the first bytes, and an iterable that still yields the whole input. */
async function peek(chunks: Chunks): Promise<[head: Buffer, all: Chunks]> {
  const rest = chunks[Symbol.asyncIterator]();
  let head = Buffer.alloc(0);
  while (head.length < HEAD_BYTES) {
    const { done, value } = await rest.next();
    if (done) break;
    head = Buffer.concat([head, value]);
  }
  async function* all(): Chunks {
    yield head;
    yield* { [Symbol.asyncIterator]: () => rest };
  }
  return [head, all()];
}

/** The library's stream is not async iterable. It works synchronously, so its errors are thrown from here. */
async function* bunzip(chunks: Chunks): Chunks {
  const blocks: Buffer[] = [];
  const decoder = unbzip2().on('data', (block: Buffer) => blocks.push(block));
  for await (const chunk of chunks) {
    decoder.write(chunk);
    yield* blocks.splice(0);
  }
  try {
    decoder.end();
  } catch {
    throw new Error('the bzip2 data is cut short or damaged');
  } finally {
    yield* blocks;
  }
}

async function decompress(file: string, raw: Chunks): Promise<Chunks> {
  const [head, chunks] = await peek(raw);
  const magic = head.toString('hex', 0, 4);
  const archive = UNSUPPORTED_ARCHIVES[magic];
  if (archive) throw new Refusal('invalid', '{file} is a {archive} archive. Unpack it first.', { file, archive });
  // Errors reach the consumer of the stream, so the callback can be empty.
  if (magic.startsWith('1f8b')) return pipeline(chunks, createGunzip(), new PassThrough(), () => {});
  return magic.startsWith('425a68') ? bunzip(chunks) : chunks;
}

/** XML starts with an ASCII character, so a zero byte reveals UTF-16 even without a byte-order mark. */
function sniffEncoding(head: Buffer, stated: string | undefined): string {
  const magic = head.toString('hex', 0, 4);
  if (/^(fffe|..00)0000/.test(magic)) return 'utf-32le';
  if (magic.startsWith('0000')) return 'utf-32be';
  if (/^(fffe|..00)/.test(magic)) return 'utf-16le';
  if (/^(feff|00)/.test(magic)) return 'utf-16be';
  const declared = /^\s*<\?xml[^>]*encoding\s*=\s*["'](?!utf)([\w-]+)/i.exec(
    head.toString('latin1', 0, HEAD_BYTES),
  )?.[1];
  if (magic.startsWith('efbbbf') || /^utf-?8$/i.test(stated ?? '')) return UTF8;
  return stated ?? (declared && iconv.encodingExists(declared) ? declared : UTF8);
}

/** Old databases hold a few invalid bytes, which are decoded as in any page. A dump in another encoding is refused. */
async function* decodeUtf8(chunks: Chunks, file: string, context: ImportContext): AsyncGenerator<string> {
  let rest: Buffer = Buffer.alloc(0);
  let [isKnownUtf8, hasInvalidBytes] = [context.encoding !== undefined, false];
  const decode = (piece: Buffer): string => {
    if (isUtf8(piece)) {
      isKnownUtf8 ||= !isAscii(piece);
      return piece.toString().replace(/^\ufeff/, '');
    }
    const { name: guess } = detectEncoding(piece);
    if (!isKnownUtf8 && guess !== UTF8)
      throw new Refusal(
        'invalid',
        '{file} is not UTF-8, and declares no other encoding. It may be {guess}. State it with --encoding.',
        { file, guess },
      );
    if (!hasInvalidBytes)
      context.reportLoss(file, `it has bytes that are not UTF-8, which were read as ${WINDOWS_1252}`);
    [isKnownUtf8, hasInvalidBytes] = [true, true];
    return decodeKeepingLineEnds(piece, UTF8);
  };
  for await (const chunk of chunks) {
    // Splitting before an ASCII byte never splits a character.
    const cut = chunk.findLastIndex((byte) => byte < 0x80);
    if (cut >= 0) yield decode(Buffer.concat([rest, chunk.subarray(0, cut)]));
    rest = cut >= 0 ? chunk.subarray(cut) : Buffer.concat([rest, chunk]);
  }
  yield decode(rest);
}

async function* decodeOther(chunks: Chunks, encoding: string): AsyncGenerator<string> {
  const decoder = iconv.getDecoder(encoding);
  for await (const chunk of chunks) yield decoder.write(chunk);
  yield decoder.end() ?? '';
}

/** Yields decoded chunks. Throws a `Refusal` for a missing file, an unsupported archive or an undeclared encoding. */
export async function* readDumpText(file: string, context: ImportContext): AsyncGenerator<string> {
  const status = await stat(file).catch(() => undefined);
  if (!status || status.isDirectory()) throw new Refusal('not_found', 'There is no file at {file}.', { file });
  const stream = createReadStream(file);
  try {
    const [head, chunks] = await peek(await decompress(file, stream));
    const encoding = sniffEncoding(head, context.encoding);
    for await (const text of encoding === UTF8 ? decodeUtf8(chunks, file, context) : decodeOther(chunks, encoding)) {
      yield text;
      context.reportProgress(stream.bytesRead, Math.max(status.size, stream.bytesRead));
    }
  } finally {
    stream.destroy();
  }
}
