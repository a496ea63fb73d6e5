import { existsSync, mkdirSync, readdirSync, realpathSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { type GitConfig, readConfig } from './config.js';
import { Git } from './git.js';
import { folderStateDirectory, Repository } from './repository.js';
import type { RepositoryPaths } from './repository-paths.js';
import { StoreError } from './store-error.js';

/** Names that file systems and file managers create in an otherwise empty folder. */
const SYSTEM_FILE =
  /^(lost\+found|\.DS_Store|\._.*|\.localized|\.Trash(es|-\d+)|\.fseventsd|\.Spotlight-V100|\.TemporaryItems|\.directory|Thumbs\.db|desktop\.ini|System Volume Information|\$RECYCLE\.BIN|@eaDir|\.snapshots?)$/i;

export const isSystemFile = (path: string): boolean => SYSTEM_FILE.test(path.split('/')[0] ?? '');

const hasWorkTree = (directory: string): boolean => existsSync(join(directory, '.git'));
const looksBare = (directory: string): boolean =>
  ['HEAD', 'objects', 'refs'].every((name) => existsSync(join(directory, name)));

/** Returns the nearest of `start` and its ancestors that passes a test, or `undefined`. */
export function findUp(start: string, isWanted: (directory: string) => boolean): string | undefined {
  for (let directory = resolve(start); ; directory = dirname(directory)) {
    if (isWanted(directory)) return directory;
    if (directory === dirname(directory)) return undefined;
  }
}

/** Returns the repository that contains a directory, searching upwards as git does, or `undefined`. */
export const findEnclosingRepository = (start: string): string | undefined =>
  findUp(start, (directory) => hasWorkTree(directory) || looksBare(directory));

/** Resolves symbolic links and letter case. The last segments of the path need not exist. */
function canonicalPath(directory: string): string {
  const existing = findUp(directory, existsSync) ?? directory;
  return join(realpathSync.native(existing), relative(existing, resolve(directory)));
}

export interface Project {
  /** The root of the work tree. */
  root: string;
  /** The path from `root` to the folder, with a trailing slash. */
  folder: string;
}

/**
 * Returns the repository whose work tree contains a folder, or `undefined` if there is none or it ignores the folder.
 */
export async function findEnclosingProject(directory: string): Promise<Project | undefined> {
  const path = canonicalPath(directory);
  const root = hasWorkTree(path) ? undefined : findUp(path, hasWorkTree);
  const onDisk = root && `${relative(root, path).replaceAll(sep, '/')}/`;
  // git on macOS normalises the names on disk to NFC.
  const folder = process.platform === 'darwin' ? onDisk?.normalize() : onDisk;
  if (!root || !folder || /(^|\/)\.git\//.test(folder)) return undefined;
  const isIgnored = await new Git(root).text(['check-ignore', '--', `./${folder}`], { allowedExitCodes: [1] });
  return isIgnored ? undefined : { root, folder };
}

async function isTracked({ root, folder }: Project): Promise<boolean> {
  const args = ['rev-parse', '--quiet', '--verify', `HEAD:${folder}`];
  return (await new Git(root).text(args, { allowedExitCodes: [1] })) !== '';
}

/** Whether an empty folder belongs to a project because its files were removed, on disk or by commits. */
async function wasWiki(project: Project): Promise<boolean> {
  const gitdir = await new Git(project.root).text(['rev-parse', '--git-common-dir']);
  return existsSync(folderStateDirectory(resolve(project.root, gitdir), project.folder)) || isTracked(project);
}

export type DirectoryKind = 'empty' | 'folder' | 'repository' | 'subfolder';

async function inspect(directory: string): Promise<{ kind: DirectoryKind; project?: Project }> {
  const stats = statSync(directory, { throwIfNoEntry: false });
  if (stats && !stats.isDirectory()) throw new StoreError(`${directory} is a file. Name a folder.`);
  if (hasWorkTree(directory)) return { kind: 'repository' };
  const isEmpty = !stats || readdirSync(directory).every(isSystemFile);
  if (!isEmpty && !looksBare(directory)) {
    const project = await findEnclosingProject(directory);
    return { kind: project ? 'subfolder' : 'folder', project };
  }
  const project = await findEnclosingProject(directory).catch(() => undefined);
  // Files that a project tracks must not pose as a bare repository, whose settings name programs to run.
  if (project && (await (isEmpty ? wasWiki(project) : isTracked(project)))) return { kind: 'subfolder', project };
  return { kind: isEmpty ? 'empty' : 'repository' };
}

/** Classifies a directory. A `subfolder` is inside the work tree of a repository further up. */
export const inspectDirectory = async (directory: string): Promise<DirectoryKind> => (await inspect(directory)).kind;

export async function initRepository(directory: string): Promise<void> {
  await new Git('.').run(['--version']);
  mkdirSync(directory, { recursive: true });
  const env = { GIT_DEFAULT_HASH: 'sha1', GIT_DEFAULT_REF_FORMAT: 'files' };
  await new Git(directory).run(['init', '--quiet', '--initial-branch=main'], { env });
}

function assertSupportedFormat(config: GitConfig, directory: string): void {
  if (/sha256/i.test(config.get('extensions.objectformat') ?? '')) {
    throw new StoreError(
      `${directory} uses SHA-256 ids. Copy it into a SHA-1 repository with git fast-export and fast-import.`,
    );
  }
  if (/reftable/i.test(config.get('extensions.refstorage') ?? '')) {
    throw new StoreError(`${directory} keeps its refs in a reftable. Run: git refs migrate --ref-format=files`);
  }
}

const contains = (directory: string, path: string): boolean => {
  const relativePath = relative(directory, path);
  return relativePath.split(sep)[0] !== '..' && !isAbsolute(relativePath);
};

/** Hooks in the work tree are content, which anyone who may push can change. They are never run. */
function withoutTrackedHooks(git: Git, config: GitConfig, { gitdir, workRoot }: RepositoryPaths): Git {
  const configured = config.get('core.hookspath')?.replace(/^~(?=\/)/, homedir());
  if (!configured || !workRoot) return git;
  // git takes a relative path from the git directory during a push, and from the work tree otherwise.
  const paths = [gitdir, workRoot].map((base) => canonicalPath(resolve(base, configured)));
  const isContent = paths.some((path) => contains(workRoot, path) && !contains(gitdir, path));
  return isContent ? git.withConfig([`core.hooksPath=${join(gitdir, 'sheaf-hooks', 'none')}`]) : git;
}

/**
 * Throws a `StoreError` if there is no repository, its format is unsupported, or HEAD is detached or names a missing
 * branch while others exist.
 */
export async function openRepository(given: string): Promise<Repository> {
  const { kind, project } = await inspect(given);
  if (kind !== 'repository' && !project) {
    throw new StoreError(`${given} is not a git repository. To turn it into a wiki, run: sheaf init ${given}`);
  }
  const directory = project?.root ?? canonicalPath(given);
  // A bare repository is passed as GIT_DIR, since `safe.bareRepository` may stop git from discovering it.
  const git = new Git(directory, hasWorkTree(directory) ? {} : { GIT_DIR: directory });
  const [output, config] = await Promise.all([
    git.text(['rev-parse', '--absolute-git-dir', '--git-common-dir', '--is-inside-work-tree']),
    readConfig(git),
  ]);
  assertSupportedFormat(config, given);
  const [ownGitdir = '', common = '', isInsideWorkTree] = output.split('\n');
  const paths = {
    gitdir: resolve(directory, common),
    ownGitdir: resolve(ownGitdir),
    workRoot: isInsideWorkTree === 'true' && hasWorkTree(directory) ? directory : undefined,
    folder: project?.folder ?? '',
  };
  const repository = new Repository(withoutTrackedHooks(git, config, paths), paths, config);

  if (!repository.branch) throw new StoreError(`${given} has a detached HEAD. Check out the branch that is the wiki.`);
  const [other] = repository.head() ? [] : (await repository.listRefs('refs/heads/')).keys();
  if (other) {
    throw new StoreError(
      `HEAD in ${given} names ${repository.branch}, which does not exist. Run there: git symbolic-ref HEAD ${other}`,
    );
  }
  return repository;
}
