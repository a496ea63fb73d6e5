export interface RepositoryPaths {
  /** Where objects and refs lie. */
  gitdir: string;
  /** Where HEAD and the index lie. It differs from `gitdir` in a linked work tree. */
  ownGitdir: string;
  /** Nothing for a bare repository. */
  workRoot: string | undefined;
  /** Where the wiki lies in the repository: a path with a final slash, or the empty string. */
  folder: string;
}
