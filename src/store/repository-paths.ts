export interface RepositoryPaths {
  /** Contains the objects and refs. */
  gitdir: string;
  /** Contains HEAD and the index. It differs from `gitdir` in a linked work tree. */
  ownGitdir: string;
  /** `undefined` for a bare repository. */
  workRoot: string | undefined;
  /** The wiki's folder in the repository, with a trailing slash, or the empty string. */
  folder: string;
}
