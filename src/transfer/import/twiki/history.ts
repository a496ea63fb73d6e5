/** Reads the versions of a topic or attachment from an RCS or PlainFile store. */
import { Refusal } from '../../../pages/refusal.js';
import { decodeText } from '../../../pages/text.js';
import type { FileTree } from './file-tree.js';
import { parseRcsVersions, type Version } from './rcs.js';

export type FileLocation = [tree: FileTree, path: string];

/** Foswiki's PlainFile store keeps each version whole under its number, and its author and comment in `NUMBER.m`. */
async function* readPlainFileVersions([tree, folder]: FileLocation): AsyncGenerator<Version> {
  const numbers = tree.namesIn(folder).filter((name) => /^\d+$/.test(name));
  for (const number of numbers.sort((a, b) => Number(b) - Number(a))) {
    const path = `${folder}/${number}`;
    const metadata = tree.has(`${path}.m`)
      ? decodeText((await tree.readVersion(`${path}.m`)).bytes, tree.encoding)
      : '';
    const [author = '', ...comment] = metadata.split('\n');
    yield { ...(await tree.readVersion(path, Number(number))), author, comment: comment.join('\n') };
  }
}

/**
 * Returns the versions, oldest first. The current file comes last, unless the history ends with the same bytes. A
 * damaged history is reported as a loss; an unreadable current file throws a `Refusal`.
 */
export async function readVersions(
  [tree, path]: FileLocation,
  plainFileFolder: FileLocation,
  reportLoss: (message: string) => void,
): Promise<Version[]> {
  const current = await tree.readVersion(path);
  const versions: Version[] = [];
  try {
    for await (const version of readPlainFileVersions(plainFileFolder)) versions.push(version);
    if (versions.length === 0 && tree.has(`${path},v`))
      for (const version of parseRcsVersions((await tree.readVersion(`${path},v`)).bytes, tree.encoding))
        versions.push(version);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    reportLoss(`its history is damaged, and ${versions.length} of its revisions could be read: ${error.message}`);
  }
  const [newest] = versions;
  if (!newest?.bytes.equals(current.bytes)) versions.unshift({ ...current, number: (newest?.number ?? 0) + 1 });
  return versions.reverse();
}
