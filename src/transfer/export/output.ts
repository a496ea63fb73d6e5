import { createWriteStream, existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { mkdir, rm } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { Refusal } from '../../pages/refusal.js';
import { replaceFile } from '../../runtime/durable-file.js';
import type { OutputFile } from './exporter.js';

export function refuseToOverwrite(path: string): void {
  const isTaken = existsSync(path) && !(statSync(path).isDirectory() && readdirSync(path).length === 0);
  if (isTaken) throw new Refusal('exists', '{path} already exists. Use --force to write over it.', { path });
}

/** A file appears whole or not at all. */
export async function writeOutputFile(path: string, content: OutputFile['content']): Promise<void> {
  const temporary = join(dirname(path), `.${basename(path).slice(0, 100)}.part`);
  await mkdir(dirname(path), { recursive: true });
  try {
    await pipeline(
      typeof content === 'string' || Buffer.isBuffer(content) ? [content] : content,
      createWriteStream(temporary),
    );
    await replaceFile(temporary, path);
  } finally {
    await rm(temporary, { force: true });
  }
}

/** Whether the file holds just this already, as a picture does that an earlier export put there. */
const holds = (path: string, content: OutputFile['content']): boolean =>
  (typeof content === 'string' || Buffer.isBuffer(content)) &&
  statSync(path, { throwIfNoEntry: false })?.isFile() === true &&
  readFileSync(path).equals(Buffer.from(content));

/** Writes into the folder `out`, or else the first file as `out` and the others beside it. Gives how many there were. */
export async function writeOutput(
  files: AsyncIterable<OutputFile>,
  out: string,
  isFolder: boolean,
  force = false,
): Promise<number> {
  let count = 0;
  try {
    for await (const { path, content } of files) {
      const target = isFolder ? join(out, path) : count === 0 ? out : join(dirname(out), path);
      if (!force && !holds(target, content)) refuseToOverwrite(target);
      await writeOutputFile(target, content);
      count++;
    }
  } catch (error) {
    // A new document that lacks its files would pass for a whole one.
    if (!isFolder && !force && count > 0) await rm(out);
    throw error;
  }
  return count;
}
