/** How commands find the wiki that they work on. */

import { existsSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import type { Command } from 'commander';
import { OPERATOR } from '../access/person.js';
import { SETTINGS_PATH } from '../pages/paths.js';
import { Refusal } from '../pages/refusal.js';
import { enclosingRepository, upwards } from '../store/open.js';
import type { Disk } from '../store/work-tree/disk.js';
import { View } from '../wiki/read/view.js';
import { type PluginOption, pluginsOf } from './options.js';

export interface WikiOption extends PluginOption {
  wiki?: string;
  state?: string;
}

export const withWikiOption = (command: Command): Command =>
  command.option(
    '--wiki <dir>',
    'the wiki: a repository, or a folder of one (default: the one that you are in, or ./wiki)',
  );

/** A command that can make a wiki names a `fallback`, and takes no repository for one that has no wiki.yaml. */
export function wikiDirectory({ wiki }: WikiOption, fallback?: string): string {
  if (wiki) return wiki;
  const enclosing = enclosingRepository('.');
  const isWiki = (directory: string | undefined): boolean =>
    directory !== undefined && existsSync(join(directory, SETTINGS_PATH));
  const folder = enclosing && upwards('.', (one) => one === enclosing || isWiki(one));
  const directory = [enclosing, folder, 'wiki'].find(isWiki) ?? fallback ?? enclosing;
  if (!directory) throw new Refusal('not_found', 'There is no wiki here. Name one with --wiki DIR.');
  return directory;
}

/** A path in the repository as one that the shell can use from here. */
export const shellPath = (options: WikiOption, path: string): string =>
  relative('.', resolve(wikiDirectory(options), path));

/** Runs a task on the wiki as its files lie on disk, committed or not. */
export async function inWorkingCopy(options: WikiOption, task: (view: View) => Promise<void> | void): Promise<void> {
  await pluginsOf(options);
  const { openWorkingCopy } = await import('../wiki/open.js');
  const wiki = await openWorkingCopy(wikiDirectory(options), { state: options.state });
  try {
    await task(new View(wiki, OPERATOR));
  } finally {
    await wiki.close();
  }
}

export function diskOf({ wiki }: View): Disk {
  const disk = wiki.repository.workTree?.disk;
  if (!disk) throw new Refusal('invalid', 'This is a bare repository, which has no files. Run the command in a clone.');
  return disk;
}
