import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { OPERATOR } from '../access/person.js';
import { canonicalStem, SETTINGS_PATH } from '../pages/paths.js';
import { Refusal } from '../pages/refusal.js';
import { NEW_WIKI_SETTINGS } from '../pages/settings.js';
import { findEnclosingProject, initRepository, inspectDirectory, isSystemFile, openRepository } from '../store/open.js';
import type { Repository } from '../store/repository.js';
import { STARTER_PAGES } from './starter.js';

/** Makes the first commit of a new wiki. The files are checked out when the wiki is opened. */
export async function commitStarterPages(repository: Repository): Promise<void> {
  const pages = STARTER_PAGES.map(({ name, content }) => ({ path: `${canonicalStem(name, 'sharded')}.md`, content }));
  const edits = [{ path: SETTINGS_PATH, content: Buffer.from(NEW_WIKI_SETTINGS) }, ...pages];
  const commit = await repository.writeCommit({ parents: [], edits, author: OPERATOR, message: 'Start the wiki' });
  await repository.writer.moveRef(repository.branch, undefined, commit, OPERATOR);
}

/** Makes the first commit from the files that are already in the directory. */
async function commitExistingFiles(repository: Repository): Promise<void> {
  await repository.git.run(['add', '--all']);
  const tree = await repository.git.text(['write-tree']);
  const identity = ['-c', `user.name=${OPERATOR.name}`, '-c', 'user.email=sheaf@localhost'];
  const commit = await repository.git.text([...identity, 'commit-tree', '--no-gpg-sign', '-m', 'Start the wiki', tree]);
  await repository.writer.moveRef(repository.branch, undefined, commit, OPERATOR);
}

export const hasUncommittedFiles = async ({ workTree }: Repository): Promise<boolean> =>
  ((await workTree?.changedPaths()) ?? []).some((path) => !isSystemFile(path));

/**
 * Turns a folder into a wiki: an empty one gets the starter pages, and any other keeps its files where they are. Throws
 * a `Refusal` if it already is a wiki, or is inside another repository and `nested` is not set.
 */
export async function initWiki(directory: string, { nested = false } = {}): Promise<{ layout: 'sharded' | 'plain' }> {
  const isRepository = (await inspectDirectory(directory)) === 'repository';
  const project = isRepository || nested ? undefined : await findEnclosingProject(directory);
  if (project) {
    throw new Refusal(
      'exists',
      '{directory} lies in the repository {root}. Commit its pages there, and run: sheaf serve {directory}. To give it a repository of its own, add --nested.',
      { directory, root: project.root },
    );
  }
  if (!isRepository) await initRepository(directory);
  const repository = await openRepository(directory);
  try {
    if (repository.head())
      throw new Refusal('exists', '{directory} already is a wiki. Run: sheaf serve {directory}', { directory });
    await ((await hasUncommittedFiles(repository)) ? commitExistingFiles(repository) : commitStarterPages(repository));
    await repository.workTree?.catchUp(repository.head() ?? '');
    return { layout: !repository.workTree || existsSync(join(directory, SETTINGS_PATH)) ? 'sharded' : 'plain' };
  } finally {
    await repository.close();
  }
}
