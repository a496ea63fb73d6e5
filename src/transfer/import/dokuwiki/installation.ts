/** Locates a DokuWiki's folders and parses its configuration, without running any PHP. */
import { readdir, readFile, realpath } from 'node:fs/promises';
import { join } from 'node:path';
import { Refusal } from '../../../pages/refusal.js';
import { decodeText } from '../../../pages/text.js';
import type { Author } from '../../../store/objects/commits.js';
import { isFile, isFolder } from '../folder.js';

export interface Installation {
  pages: string;
  /** `undefined` if the source is only a folder of pages. */
  data: string | undefined;
  /** The parent of the data folder, which is searched for the configuration. */
  root: string;
}

export type Users = Map<string, Author>;

/** Debian keeps the accounts and rules in `acl`. */
const CONFIGURATION_FOLDERS = ['conf', 'acl'];

/** A folder of pages may have a namespace called `pages`, so that name alone is not conclusive. */
async function isDataFolder(folder: string): Promise<boolean> {
  if (!(await isFolder(join(folder, 'pages')))) return false;
  const names = await readdir(folder);
  return names.some((name) => /^(attic|meta|media)$/.test(name)) || !names.some((name) => name.endsWith('.txt'));
}

/** Throws a `Refusal` if `source` is not a folder, or is an installation whose data folder is elsewhere. */
export async function findInstallation(source: string): Promise<Installation> {
  const folder = await realpath(source).catch(() => source);
  if (!(await isFolder(folder))) throw new Refusal('not_found', 'There is no folder at {folder}.', { folder: source });
  for (const data of [folder, join(folder, 'data')]) {
    if ((await isFolder(data)) && (await isDataFolder(data)))
      return { pages: join(data, 'pages'), data, root: join(data, '..') };
  }
  if ((await readdir(folder)).includes('doku.php'))
    throw new Refusal('invalid', 'This DokuWiki keeps its pages outside {folder}. Name its data folder instead.', {
      folder: source,
    });
  return { pages: folder, data: undefined, root: join(folder, '../..') };
}

/** Returns the text of a configuration file, or `undefined` if it is missing or unreadable. */
export async function readConfigurationFile({ root }: Installation, name: string): Promise<string | undefined> {
  for (const folder of CONFIGURATION_FOLDERS) {
    const file = join(root, folder, name);
    if ((await isFolder(join(root, folder))) && (await isFile(file)))
      return readFile(file).then(decodeText, () => undefined);
  }
  return undefined;
}

/** Parses lines of `login:hash:full name:address:groups`, in which a backslash escapes a character. */
export function parseUsers(text: string): Users {
  const users: Users = new Map();
  for (const line of text.split('\n')) {
    if (line.startsWith('#')) continue;
    const fields = [...line.trim().matchAll(/((?:\\.|[^\\:])*):/g)];
    const [login, , name, email = ''] = fields.map(([, field = '']) => field.replace(/\\(.)/g, '$1'));
    if (login) users.set(login, { name: name || login, email });
  }
  return users;
}

/** Returns the front page's name from the text of local.php, or DokuWiki's default. */
export function parseStartPage(settings: string): string {
  const assignments = [...settings.matchAll(/^\s*\$conf\[['"]start['"]\]\s*=\s*['"]([^'"]+)['"]/gm)];
  return assignments.at(-1)?.[1]?.toLowerCase().replaceAll(':', '/').replaceAll(' ', '_') ?? 'start';
}
