/** Files and folders that only their owner can read. */
import { appendFile, mkdir } from 'node:fs/promises';
import { dirname } from 'node:path';
import { writeDurably } from '../../runtime/durable-file.js';

const FILE_MODE = 0o600;

export const makeFolderFor = (path: string): Promise<unknown> => mkdir(dirname(path), { recursive: true, mode: 0o700 });

export async function writePrivate(path: string, content: Buffer | string): Promise<void> {
  await makeFolderFor(path);
  await writeDurably(path, content, FILE_MODE);
}

export const appendPrivate = (path: string, text: string): Promise<void> =>
  appendFile(path, text, { mode: FILE_MODE, flush: true });
