import { createWriteStream, existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { mkdir, rm } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { Refusal } from '../../pages/refusal.js';
import { replaceFile } from '../../runtime/durable-file.js';
import type { OutputFile } from './exporter.js';

/** Throws a `Refusal` if `path` exists and is not an empty folder. */
export function refuseToOverwrite(path: string): void {
  const isTaken = existsSync(path) && !(statSync(path).isDirectory() && readdirSync(path).length === 0);
  if (isTaken) throw new Refusal('exists', '{path} already exists. Use --force to write over it.', { path });
}

/** Writes a file atomically, creating its folder if needed. */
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

/** Whether the file already has exactly this content, such as a picture from an earlier export. */
const hasSameContent = (path: string, content: OutputFile['content']): boolean =>
  (typeof content === 'string' || Buffer.isBuffer(content)) &&
  statSync(path, { throwIfNoEntry: false })?.isFile() === true &&
  readFileSync(path).equals(Buffer.from(content));

/**
 * Writes the files into the folder `out`, or else the first as `out` and the others beside it, and returns their count.
 * Without `force`, throws a `Refusal` rather than overwrite a file that has other content.
 */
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
      if (!force && !hasSameContent(target, content)) refuseToOverwrite(target);
      await writeOutputFile(target, content);
      count++;
    }
  } catch (error) {
    // Remove the new document: without its files it would still look complete.
    if (!isFolder && !force && count > 0) await rm(out);
    throw error;
  }
  return count;
}
