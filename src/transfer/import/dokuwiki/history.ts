/** Reconstructs the revisions of a page or media file from its change log, its attic and its current file. */
import { createReadStream } from 'node:fs';
import { readFile, stat } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import { createGunzip } from 'node:zlib';
import unbzip2 from 'unbzip2-stream';
import { decodeText } from '../../../pages/text.js';
import { decodePage } from '../decode-page.js';
import type { ImportContext, SourceRevision } from '../importer.js';
import type { Users } from './installation.js';
import type { PageRecord } from './page-records.js';

interface Change {
  time: number;
  /** `C` create, `E` edit, `e` minor edit, `R` revert or `D` delete. */
  type: string;
  /** A login, or the IP address of an anonymous user. */
  user: string;
  summary: string;
}

/** DokuWiki logs this address for a change that it finds on disk. */
const EXTERNAL_EDIT_ADDRESS = '127.0.0.1';
const MAX_DECOMPRESSED_BYTES = 64 * 2 ** 20;

const unloggedChange = (time: number, type: string, summary = ''): Change => ({ time, type, user: '', summary });

function parseChangeLog(text: string, reportLoss: (message: string) => void): Change[] {
  return text.split('\n').flatMap((line, index) => {
    const [time = '', address = '', type, , user, summary = ''] = line.split('\t');
    if (/^\d{1,11}$/.test(time) && type)
      return { time: Number(time), type, user: user || (address === EXTERNAL_EDIT_ADDRESS ? '' : address), summary };
    if (line.trim()) reportLoss(`line ${index + 1} of its change log cannot be read`);
    return [];
  });
}

async function readDecompressed(file: string): Promise<Buffer> {
  if (file.endsWith('.txt')) return readFile(file);
  const chunks: Buffer[] = [];
  let size = 0;
  const decompressor = file.endsWith('.gz') ? createGunzip() : unbzip2();
  decompressor.on('data', (chunk: Buffer) => {
    size += chunk.length;
    if (size > MAX_DECOMPRESSED_BYTES) decompressor.emit('error', new Error('it is too large'));
    else chunks.push(chunk);
  });
  await pipeline(createReadStream(file), decompressor);
  return Buffer.concat(chunks);
}

/** Returns the logged changes and those found only in the attic, oldest first. */
async function readChanges(
  { changeLog, attic }: PageRecord,
  reportLoss: (message: string) => void,
  encoding?: string,
): Promise<Change[]> {
  const log = changeLog && (await readFile(changeLog).catch(() => reportLoss('its change log cannot be read')));
  const logged = log ? parseChangeLog(decodeText(log, encoding), reportLoss) : [];
  const times = new Set(logged.map(({ time }) => time));
  const others = [...attic.keys()].filter((time) => !times.has(time)).map((time) => unloggedChange(time, 'E'));
  return [...logged, ...others].sort((a, b) => a.time - b.time);
}

/** Returns the path of the file with the content that a change saved, or `undefined` if it no longer exists. */
function findContentFile(
  { attic, current }: PageRecord,
  { time }: Change,
  next: Change | undefined,
): string | undefined {
  // Media, and the pages of old releases, reach the attic only when they are replaced.
  if (!next) return attic.get(time) ?? current;
  // A deletion puts a copy of what it deleted into the attic, under its own time.
  if (next.type === 'D') return attic.get(time) ?? attic.get(next.time);
  // Of two saves in one second, the later one has overwritten the other.
  return next.time === time ? undefined : attic.get(time);
}

/** Yields a record's revisions, oldest first. Unreadable and missing ones are reported as losses. */
export async function* readRevisions(
  record: PageRecord,
  users: Users,
  context: ImportContext,
): AsyncGenerator<SourceRevision> {
  const { name, format, current } = record;
  const reportLoss = (message: string): void => context.reportLoss(name, message);
  const read = async (file: string): Promise<Buffer | undefined> => {
    try {
      return format ? Buffer.from(decodePage(await readDecompressed(file), name, context)) : await readFile(file);
    } catch (error) {
      reportLoss(`${file} cannot be read: ${(error as Error).message}`);
      return undefined;
    }
  };
  const toRevision = ({ time, type, user, summary }: Change, content?: Buffer): SourceRevision => ({
    name,
    format,
    content,
    author: { name: user || 'Unknown', email: '', ...users.get(user), time },
    comment: summary,
    minor: type === 'e',
  });

  const changes = await readChanges(record, reportLoss, context.encoding);
  let latest: Buffer | undefined;
  let missing = 0;
  for (const [index, change] of changes.entries()) {
    if (change.type === 'D') {
      if (latest) yield toRevision(change);
      latest = undefined;
      continue;
    }
    const file = findContentFile(record, change, changes[index + 1]);
    if (!file) missing++;
    const content = file && (await read(file));
    if (!content) continue;
    latest = content;
    yield toRevision(change, content);
  }
  if (missing > 0) reportLoss(`the attic lacks ${missing} of the revisions in its change log`);

  // Copying a folder changes its files' dates, so an edit on disk can only be detected by comparing content.
  const afterLastChange = (changes.at(-1)?.time ?? 0) + 1;
  if (!current) {
    if (latest) yield toRevision(unloggedChange(afterLastChange, 'D', 'Removed outside DokuWiki'));
    return;
  }
  const content = await read(current);
  if (!content || latest?.equals(content)) return;
  const time = Math.max(afterLastChange, Math.floor((await stat(current)).mtimeMs / 1000));
  yield toRevision(unloggedChange(time, 'E', changes.length > 0 ? 'Edited outside DokuWiki' : ''), content);
}
