import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { Repo, scratch } from './git.js';
import { sheaf } from './process.js';

/** Returns a `Repo` for a directory that does not exist yet. */
export const newWiki = () => new Repo(join(scratch(), 'wiki'));

/** Creates a folder of files, alone in a scratch folder, since importers also read folders next to their source. */
export function folderOf(files) {
  const folder = new Repo(join(scratch(), 'within/source'));
  folder.write(files);
  return folder;
}

/** Creates a DokuWiki data folder from rows of time, id, user, summary and text. A `null` text is a deletion. */
export function dokuWiki(history) {
  const files = {};
  for (const [time, id, user, summary, text] of history) {
    const line = [time, '192.0.2.1', text === null ? 'D' : 'E', id, user, summary].join('\t');
    files[`meta/${id}.changes`] = `${files[`meta/${id}.changes`] ?? ''}${line}\n`;
    files[`attic/${id}.${time}.txt.gz`] = gzipSync(text ?? files[`pages/${id}.txt`]);
    if (text === null) delete files[`pages/${id}.txt`];
    else files[`pages/${id}.txt`] = text;
  }
  return folderOf(files);
}

/** Runs `sheaf import`. The result's `report` is the parsed report, or stderr if the import failed. */
export async function importInto(wiki, kind, source, ...options) {
  const file = join(scratch(), 'report.json');
  const result = await sheaf([
    'import',
    kind,
    source.directory,
    '--wiki',
    wiki.directory,
    '--report',
    file,
    ...options,
  ]);
  return { ...result, report: result.status === 0 ? JSON.parse(readFileSync(file, 'utf8')) : result.stderr };
}

/** Returns the time, author and subject of each commit, oldest first. */
export const logOf = async (wiki, ...paths) =>
  (await wiki.git('log', '--reverse', '--format=%at %an: %s', '--', ...paths)).split('\n');

export const pathsOf = async (wiki) => (await wiki.git('ls-files')).split('\n').filter((path) => path !== 'wiki.yaml');
