import { createWriteStream, existsSync, readdirSync, statSync } from 'node:fs';
import { mkdir, rename, rm } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { Refusal } from '../../pages/refusal.js';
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
    await rename(temporary, path);
  } finally {
    await rm(temporary, { force: true });
  }
}

/** Writes into the folder `out`, or else the first file as `out` and the others beside it. Gives how many there were. */
export async function writeOutput(files: AsyncIterable<OutputFile>, out: string, isFolder: boolean): Promise<number> {
  let count = 0;
  for await (const { path, content } of files) {
    await writeOutputFile(isFolder ? join(out, path) : count === 0 ? out : join(dirname(out), path), content);
    count++;
  }
  return count;
}
