/** Finds the topics and attachments, given an installation, its data folder or one web. */
import { lstat } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { expandStandardVariables } from '../../../markup/readers/twiki/names.js';
import { lastSegment } from '../../../pages/names.js';
import { Refusal } from '../../../pages/refusal.js';
import { isFile, isFolder } from '../folder.js';
import type { ImportContext } from '../importer.js';
import { FileTree } from './file-tree.js';

export interface Site {
  data: FileTree;
  /** Its paths are parallel to those of `data`. */
  pub: FileTree;
  /** The paths of the topics in `data`. */
  topics: string[];
  /** Prepended to a path to form a page name: the web and a slash if a single web is imported, or else `''`. */
  prefix: string;
  /** The webs that contain the imported one, each with its folder. */
  parentWebs: [name: string, folder: string][];
}

export const WEB_PREFERENCES_FILE = 'WebPreferences.txt';

const isTopic = (path: string): boolean => path.endsWith('.txt') && !path.includes(',pfv/');

/** Tells a web from a data folder, which also has text files: its logs. */
function isWeb({ paths }: FileTree): boolean {
  const markerFiles = paths.filter((path) => /^Web(Home|Preferences)\.txt$/.test(lastSegment(path)));
  if (markerFiles.length > 0) return markerFiles.some((path) => !path.includes('/'));
  return paths.some((path) => /^\p{Lu}[^/]*\.txt$/u.test(path));
}

/**
 * For a folder whose name is not a valid web name: returns the web that its topics most often use to link to each
 * other.
 */
async function inferWebName(data: FileTree): Promise<string> {
  const counts = new Map<string, number>();
  for (const path of data.namesIn('').filter(isTopic)) {
    // An unreadable file is reported later, when it is imported.
    const text = expandStandardVariables(String((await data.readVersion(path).catch(() => undefined))?.bytes));
    for (const [, web = '', topic] of text.matchAll(/\b([A-Z]\w*)\.([A-Z]\w*)/g))
      if (data.has(`${topic}.txt`)) counts.set(web, (counts.get(web) ?? 0) + 1);
  }
  return [...counts].sort(([, a], [, b]) => b - a)[0]?.[0] ?? 'Main';
}

async function scanPubFolder(folder: string, context: ImportContext): Promise<FileTree> {
  if (await isFolder(folder)) return FileTree.scan(folder, context);
  if (await lstat(folder).catch(() => undefined)) context.reportLoss(folder, 'it is a symbolic link or a file');
  return new FileTree(folder, []);
}

async function openSingleWeb(folder: string, data: FileTree, context: ImportContext): Promise<Site> {
  const names = [basename(folder)];
  let top = dirname(folder);
  for (; top !== dirname(top) && (await isFile(join(top, WEB_PREFERENCES_FILE))); top = dirname(top))
    names.unshift(basename(top));
  const parentWebs = names.slice(0, -1).map((_name, index): [string, string] => {
    const web = names.slice(0, index + 1).join('/');
    return [web, join(top, web)];
  });
  const web = /^\p{Lu}[\p{L}\p{N}_]*$/u.test(basename(folder)) ? names.join('/') : await inferWebName(data);
  const pub = await scanPubFolder(join(top, '..', 'pub', web), context);
  return { data, pub, topics: data.paths.filter(isTopic), prefix: `${web}/`, parentWebs };
}

/** Throws a `Refusal` if `source` is not a folder or holds no topics. */
export async function openSite(source: string, context: ImportContext): Promise<Site> {
  const isInstallation = (await isFolder(join(source, 'data'))) && !(await isFile(join(source, WEB_PREFERENCES_FILE)));
  const folder = resolve(source, isInstallation ? 'data' : '');
  const data = await FileTree.scan(folder, context);
  if (isWeb(data)) return openSingleWeb(folder, data, context);

  const inWebs = data.paths.filter((path) => isTopic(path) && path.includes('/'));
  for (const web of new Set(inWebs.flatMap((path) => /^_[^/]*/.exec(path) ?? [])))
    context.reportLoss(web, 'it is only a template for new webs');
  const topics = inWebs.filter((path) => /^\p{Lu}/u.test(path));
  if (topics.length === 0)
    throw new Refusal('invalid', '{source} holds no topics. Give the installation, its data folder or one web.', {
      source,
    });
  return { data, pub: await scanPubFolder(join(folder, '..', 'pub'), context), topics, prefix: '', parentWebs: [] };
}
