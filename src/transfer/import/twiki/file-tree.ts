import { readFile, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { lastSegment, parentOf } from '../../../pages/names.js';
import { Refusal } from '../../../pages/refusal.js';
import { listFiles } from '../folder.js';
import type { ImportContext } from '../importer.js';
import type { Version } from './rcs.js';

/** A folder's files, listed once. Only listed files are read, so no symbolic link is followed. */
export class FileTree {
  private readonly folders = new Map<string, Set<string>>();

  constructor(
    private readonly root: string,
    readonly paths: string[],
    readonly encoding?: string,
  ) {
    for (const path of paths)
      this.folders.set(parentOf(path), (this.folders.get(parentOf(path)) ?? new Set<string>()).add(lastSegment(path)));
  }

  static async scan(root: string, context: ImportContext): Promise<FileTree> {
    return new FileTree(
      root,
      await listFiles(root, (path) => context.reportLoss(path, 'it is a symbolic link')),
      context.encoding,
    );
  }

  has(path: string): boolean {
    return this.folders.get(parentOf(path))?.has(lastSegment(path)) ?? false;
  }

  namesIn(folder: string): string[] {
    return [...(this.folders.get(folder) ?? [])];
  }

  /**
   * Reads a file as a version with no author or comment, dated by its mtime. Throws a `Refusal` if it is unreadable.
   */
  async readVersion(path: string, number = 1): Promise<Version> {
    const file = join(this.root, path);
    const [bytes, { mtimeMs }] = await Promise.all([readFile(file), stat(file)]).catch((error) => {
      const cause = path.includes('\ufffd') ? 'its name is not in UTF-8' : error.code;
      throw new Refusal('invalid', '{path} cannot be read: {cause}', { path, cause });
    });
    return { number, author: '', time: Math.floor(mtimeMs / 1000), comment: '', bytes };
  }
}
