import { lstat, readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { compareText } from '../../pages/names.js';
import { Refusal } from '../../pages/refusal.js';

/** Like `isFile`, this returns false for a symbolic link. */
export const isFolder = async (path: string): Promise<boolean> =>
  (await lstat(path).catch(() => undefined))?.isDirectory() ?? false;
export const isFile = async (path: string): Promise<boolean> =>
  (await lstat(path).catch(() => undefined))?.isFile() ?? false;

/**
 * Lists the regular files under a folder as sorted relative paths with `/`, skipping hidden files and symbolic links.
 * Throws a `Refusal` if there is no such folder.
 */
export async function listFiles(folder: string, onSymlink?: (path: string) => void): Promise<string[]> {
  if (!(await stat(folder).catch(() => undefined))?.isDirectory())
    throw new Refusal('not_found', 'There is no folder at {folder}.', { folder });
  const files: string[] = [];
  const folders = [''];
  for (const subfolder of folders) {
    for (const entry of await readdir(join(folder, subfolder), { withFileTypes: true })) {
      if (entry.name.startsWith('.')) continue;
      if (entry.isDirectory()) folders.push(`${subfolder}${entry.name}/`);
      else if (entry.isFile()) files.push(subfolder + entry.name);
      else onSymlink?.(subfolder + entry.name);
    }
  }
  return files.sort(compareText);
}
