/** A dump's text, a piece at a time. Its first bytes tell its compression and its encoding. */
import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { PassThrough, pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import iconv from 'iconv-lite';
import unbzip2 from 'unbzip2-stream';
import { Refusal } from '../../../pages/refusal.js';
import type { ImportContext } from '../importer.js';

type Chunks = AsyncIterable<Buffer>;

const HEAD_BYTES = 200;
const OTHER_ARCHIVES: Record<string, string> = {
  '377abcaf': '7z',
  '504b0304': 'zip',
  fd377a58: 'xz',
  '28b52ffd': 'zstd',
};

/** The first bytes, and all the chunks with those among them. */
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

/** The library's stream is older than iteration. It works synchronously, so its errors are thrown from here. */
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

async function unpacked(file: string, raw: Chunks): Promise<Chunks> {
  const [head, chunks] = await peek(raw);
  const mark = head.toString('hex', 0, 4);
  const archive = OTHER_ARCHIVES[mark];
  if (archive) throw new Refusal('invalid', '{file} is a {archive} archive. Unpack it first.', { file, archive });
  // An error reaches whoever iterates, so the callback has nothing to do.
  if (mark.startsWith('1f8b')) return pipeline(chunks, createGunzip(), new PassThrough(), () => {});
  return mark.startsWith('425a68') ? bunzip(chunks) : chunks;
}

/** XML starts with an ASCII character, so even without a byte-order mark a zero byte shows UTF-16. */
function encodingOf(head: Buffer): string {
  const mark = head.toString('hex', 0, 4);
  if (/^(fffe|..00)0000/.test(mark)) return 'utf-32le';
  if (mark.startsWith('0000')) return 'utf-32be';
  if (/^(fffe|..00)/.test(mark)) return 'utf-16le';
  if (/^(feff|00)/.test(mark)) return 'utf-16be';
  const declared = /^\s*<\?xml[^>]*encoding\s*=\s*["'](?!utf)([\w-]+)/i.exec(
    head.toString('latin1', 0, HEAD_BYTES),
  )?.[1];
  return declared && iconv.encodingExists(declared) ? declared : 'utf-8';
}

export async function* dumpText(file: string, progress: ImportContext['progress']): AsyncGenerator<string> {
  const status = await stat(file).catch(() => undefined);
  if (!status || status.isDirectory()) throw new Refusal('not_found', 'There is no file at {file}.', { file });
  const stream = createReadStream(file);
  try {
    const [head, chunks] = await peek(await unpacked(file, stream));
    const decoder = iconv.getDecoder(encodingOf(head));
    for await (const chunk of chunks) {
      yield decoder.write(chunk);
      progress(stream.bytesRead, Math.max(status.size, stream.bytesRead));
    }
    yield decoder.end() ?? '';
  } finally {
    stream.destroy();
  }
}
