/** How commands find the wiki that they work on. */

import { existsSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import type { Command } from 'commander';
import { OPERATOR } from '../access/person.js';
import { SETTINGS_PATH } from '../pages/paths.js';
import { Refusal } from '../pages/refusal.js';
import { findEnclosingRepository, findUp } from '../store/open.js';
import type { Disk } from '../store/work-tree/disk.js';
import { View } from '../wiki/read/view.js';
import { loadPluginOption, type PluginOption } from './options.js';

export interface WikiOption extends PluginOption {
  wiki?: string;
  state?: string;
}

export const withWikiOption = (command: Command): Command =>
  command.option(
    '--wiki <dir>',
    'the wiki: a repository, or a folder of one (default: the one that you are in, or ./wiki)',
  );

/**
 * Returns `--wiki`, or else the first of these that has a wiki.yaml: the enclosing repository, an enclosing folder in
 * it, and ./wiki. Failing that, returns `fallback`, which commands that can create a wiki pass, or else the enclosing
 * repository. Throws a `Refusal` if there is none.
 */
export function findWikiDirectory({ wiki }: WikiOption, fallback?: string): string {
  if (wiki) return wiki;
  const enclosing = findEnclosingRepository('.');
  const isWiki = (directory: string | undefined): boolean =>
    directory !== undefined && existsSync(join(directory, SETTINGS_PATH));
  const folder = enclosing && findUp('.', (ancestor) => ancestor === enclosing || isWiki(ancestor));
  const directory = [enclosing, folder, 'wiki'].find(isWiki) ?? fallback ?? enclosing;
  if (!directory) throw new Refusal('not_found', 'There is no wiki here. Name one with --wiki DIR.');
  return directory;
}

/** Converts a path in the wiki to one relative to the current directory. */
export const relativeToCwd = (options: WikiOption, path: string): string =>
  relative('.', resolve(findWikiDirectory(options), path));

/** Runs a task on the wiki's files as they are on disk, committed or not. */
export async function withWorkingCopy(options: WikiOption, task: (view: View) => Promise<void> | void): Promise<void> {
  await loadPluginOption(options);
  const { openWorkingCopy } = await import('../wiki/open.js');
  const wiki = await openWorkingCopy(findWikiDirectory(options), { state: options.state });
  try {
    await task(new View(wiki, OPERATOR));
  } finally {
    await wiki.close();
  }
}

/** Returns the work tree's disk. Throws a `Refusal` for a bare repository. */
export function requireDisk({ wiki }: View): Disk {
  const disk = wiki.repository.workTree?.disk;
  if (!disk) throw new Refusal('invalid', 'This is a bare repository, which has no files. Run the command in a clone.');
  return disk;
}
