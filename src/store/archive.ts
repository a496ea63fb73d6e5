import { readCommit } from './commits.js';
import type { Git } from './git.js';
import { type LoggedCommit, parseRawChanges, readLog } from './log.js';
import type { Objects } from './objects.js';
import { pathFromBytes } from './path-bytes.js';
import { diffTrees, type Entry, type FileChange, findEntry, namesIn } from './trees.js';

export interface StoredFile extends Entry {
  path: string;
  size: number;
}

/** Everything that reads commits and files. A push is judged through one that also sees the objects in quarantine. */
export class Archive {
  readonly git: Git;

  constructor(readonly objects: Objects) {
    this.git = objects.git;
  }

  async treeOf(commit: string): Promise<string> {
    return (await readCommit(this.objects, commit)).tree;
  }

  async entryAt(commit: string, path: string): Promise<Entry | undefined> {
    return findEntry(this.objects, await this.treeOf(commit), path);
  }

  /** The names in a folder, which is given with its final slash or as the empty string. */
  async namesAt(commit: string, folder: string): Promise<string[]> {
    return namesIn(this.objects, await this.treeOf(commit), folder);
  }

  async diff(from: string | undefined, to: string | undefined): Promise<FileChange[]> {
    return diffTrees(this.objects, from && (await this.treeOf(from)), to && (await this.treeOf(to)));
  }

  /** Like `diff`, with the renames that git finds by likeness. */
  async diffWithRenames(from: string | undefined, to: string): Promise<FileChange[]> {
    if (!from) return this.diff(from, to);
    return parseRawChanges(await this.git.allFields(['diff-tree', '-r', '-z', '-M', '-l1000', from, to]));
  }

  /** Yields every file of a commit, a chunk's worth at a time. */
  async *files(commit: string): AsyncGenerator<StoredFile[]> {
    for await (const fields of this.git.fields(['ls-tree', '-r', '-l', '-z', '--full-tree', commit])) {
      yield fields.map((field) => {
        const tab = field.indexOf(9);
        const oidAt = field.indexOf(32, 7) + 1;
        return {
          path: pathFromBytes(field.subarray(tab + 1)),
          mode: field.toString('latin1', 0, 6),
          oid: field.toString('latin1', oidAt, oidAt + 40),
          size: Number(field.toString('latin1', oidAt + 40, tab)) || 0,
        };
      });
    }
  }

  /** Yields the commits that `to` has and `known` lacks, in no particular order. `known` may have been pruned. */
  async *commitsSince(known: string | undefined, to: string): AsyncGenerator<LoggedCommit> {
    const step = known && (await this.singleStep(known, to));
    if (step) yield step;
    else yield* readLog(this.git, [to, ...(known ? ['--ignore-missing', `^${known}`] : []), '--']);
  }

  /** The best common ancestor of two commits, if they have one. */
  async mergeBase(a: string, b: string): Promise<string | undefined> {
    return (await this.git.text(['merge-base', a, b], { allow: [1] })) || undefined;
  }

  /** The usual case, one commit that cannot hold a rename, needs no process. */
  private async singleStep(from: string, to: string): Promise<LoggedCommit | undefined> {
    const { encoding, tree: _, ...commit } = await readCommit(this.objects, to);
    if (encoding || commit.parents.length !== 1 || commit.parents[0] !== from) return undefined;
    const changes = await this.diff(from, to);
    const mayRename = changes.some((change) => !change.before) && changes.some((change) => !change.after);
    return mayRename ? undefined : { ...commit, diffs: changes.length > 0 ? [changes] : [] };
  }
}
