import { existsSync, mkdirSync, readdirSync, realpathSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { Git } from './git.js';
import { Repository } from './repository.js';
import { StoreError } from './store-error.js';

const isRepository = (directory: string): boolean =>
  existsSync(join(directory, '.git')) || ['HEAD', 'objects', 'refs'].every((name) => existsSync(join(directory, name)));

/** What lies at a path. A folder inside some other repository is only a folder. */
export function inspectDirectory(directory: string): 'empty' | 'folder' | 'repository' {
  const stats = statSync(directory, { throwIfNoEntry: false });
  if (stats && !stats.isDirectory()) throw new StoreError(`${directory} is a file. Name a folder.`);
  if (!stats || readdirSync(directory).length === 0) return 'empty';
  return isRepository(directory) ? 'repository' : 'folder';
}

/** The repository that a directory lies in, looking upwards as git does. */
export function enclosingRepository(start: string): string | undefined {
  for (let directory = resolve(start); ; directory = dirname(directory)) {
    if (isRepository(directory)) return directory;
    if (directory === dirname(directory)) return undefined;
  }
}

export async function initRepository(directory: string): Promise<void> {
  await new Git('.').run(['--version']);
  mkdirSync(directory, { recursive: true });
  const env = { GIT_DEFAULT_HASH: 'sha1', GIT_DEFAULT_REF_FORMAT: 'files' };
  await new Git(directory).run(['init', '--quiet', '--initial-branch=main'], { env });
}

async function refuseUnsupported(git: Git, directory: string): Promise<void> {
  const extensions = await git.text(['config', '--get-regexp', '^extensions\\.'], { allow: [1] });
  if (/objectformat sha256/i.test(extensions)) {
    throw new StoreError(
      `${directory} uses SHA-256 ids. Copy it into a SHA-1 repository with git fast-export and fast-import.`,
    );
  }
  if (/refstorage reftable/i.test(extensions)) {
    throw new StoreError(`${directory} keeps its refs in a reftable. Run: git refs migrate --ref-format=files`);
  }
}

export async function openRepository(given: string): Promise<Repository> {
  if (inspectDirectory(given) !== 'repository') {
    throw new StoreError(`${given} is not a git repository. To turn it into a wiki, run: sheaf init ${given}`);
  }
  const directory = realpathSync(given);
  const git = new Git(directory);
  const [places] = await Promise.all([
    git.text(['rev-parse', '--absolute-git-dir', '--git-common-dir', '--is-inside-work-tree']),
    refuseUnsupported(git, given),
  ]);
  const [ownGitdir = '', common = '', hasFiles] = places.split('\n');
  const workRoot = hasFiles === 'true' ? directory : undefined;
  const repository = new Repository(git, { gitdir: resolve(directory, common), ownGitdir, workRoot });

  if (!repository.branch) throw new StoreError(`${given} has a detached HEAD. Check out the branch that is the wiki.`);
  const [other] = repository.head() ? [] : (await repository.listRefs('refs/heads/')).keys();
  if (other) {
    throw new StoreError(
      `HEAD in ${given} names ${repository.branch}, which does not exist. Run there: git symbolic-ref HEAD ${other}`,
    );
  }
  return repository;
}
