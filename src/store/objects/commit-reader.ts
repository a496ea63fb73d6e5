import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Blobs } from '../filtering/blobs.js';
import type { Git } from '../git.js';
import { pathFromBytes } from '../path-bytes.js';
import { readCommit } from './commits.js';
import { type LoggedCommit, parseRawChanges, readLog } from './log.js';
import { hashObject, type ObjectStore } from './objects.js';
import { diffTrees, type FileChange, findEntry, isRegularFile, listNames, type TreeEntry } from './trees.js';

const EMPTY_TREE = hashObject('tree', Buffer.alloc(0));

interface LogOptions {
  /** Only the commits that change this file. */
  path?: string;
  renames?: boolean;
  /** The id of the `.mailmap` blob to apply to authors. */
  mailmap?: string;
}

export interface StoredFile extends TreeEntry {
  path: string;
  size: number;
}

/**
 * Reads commits and their files. A push is checked through a reader that also sees the quarantined objects. Every path
 * is relative to `folder`, and files outside it cannot be reached.
 */
export class CommitReader {
  readonly git: Git;

  constructor(
    readonly objects: ObjectStore,
    readonly blobs: Blobs,
    /** The wiki's folder in the repository, with a trailing slash, or the empty string. */
    readonly folder: string,
  ) {
    this.git = objects.git;
  }

  /** Returns the id of the wiki's tree in a commit, or `undefined` if the commit lacks its folder. */
  async treeOf(commit: string): Promise<string | undefined> {
    const { tree } = await readCommit(this.objects, commit);
    return this.folder ? (await findEntry(this.objects, tree, this.folder))?.oid : tree;
  }

  async entryAt(commit: string, path: string): Promise<TreeEntry | undefined> {
    return findEntry(this.objects, await this.treeOf(commit), path);
  }

  /** Returns the names in a folder. `folder` has a trailing slash, or is empty for the root. */
  async namesAt(commit: string, folder: string): Promise<string[]> {
    return listNames(this.objects, await this.treeOf(commit), folder);
  }

  async diff(from: string | undefined, to: string | undefined): Promise<FileChange[]> {
    return diffTrees(this.objects, from && (await this.treeOf(from)), to && (await this.treeOf(to)));
  }

  /** Like `diff`, with the renames that git detects by similarity. */
  async diffWithRenames(from: string | undefined, to: string): Promise<FileChange[]> {
    if (!from) return this.diff(from, to);
    const trees = await Promise.all([from, to].map(async (commit) => (await this.treeOf(commit)) ?? EMPTY_TREE));
    return parseRawChanges(await this.git.allFields(['diff-tree', '-r', '-z', '-M', '-l1000', ...trees]));
  }

  /** Yields every file of a commit, in batches. */
  async *files(commit: string): AsyncGenerator<StoredFile[]> {
    const tree = (await this.treeOf(commit)) ?? EMPTY_TREE;
    for await (const fields of this.git.fields(['ls-tree', '-r', '-l', '-z', '--full-tree', tree])) {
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

  /** Yields the commits that `git log` selects. Those that do not touch the folder have empty `diffs`. */
  log(revisions: string[], { path, renames, mailmap }: LogOptions = {}): AsyncGenerator<LoggedCommit> {
    const { folder, objects } = this;
    const within = folder ? [`--relative=${folder}`, ...(path ? [] : ['--full-history', '--sparse'])] : [];
    const paths = path || folder ? [folder + (path ?? '')] : [];
    // Run outside the work tree, whose .mailmap may be behind the branch.
    const git = this.git
      .withDirectory(objects.gitdir)
      .withEnv({ GIT_DIR: objects.gitdir, GIT_WORK_TREE: objects.gitdir });
    const settings = mailmap ? [`mailmap.blob=${mailmap}`] : [];
    return readLog(git.withConfig(settings), [...within, ...revisions, '--', ...paths], { renames });
  }

  /** Returns a cache key for history. It changes when a shallow clone is deepened or the mailmap changes. */
  async historyVersion(head: string | undefined): Promise<string> {
    const shallow = join(this.objects.gitdir, 'shallow');
    const shallowHash = existsSync(shallow) ? hashObject('blob', readFileSync(shallow)) : '';
    const configured = [...this.blobs.attributes.config].filter(([key]) => key.startsWith('mailmap.'));
    return [shallowHash, (head && (await this.mailmapAt(head))) ?? '', ...configured.flat()].join(' ').trim();
  }

  /** Yields the commits that `to` has and `known` lacks, in no particular order. `known` may have been pruned. */
  async *commitsSince(known: string | undefined, to: string): AsyncGenerator<LoggedCommit> {
    const mailmap = await this.mailmapAt(to);
    const mapsNames = mailmap || ['file', 'blob'].some((key) => this.blobs.attributes.config.has(`mailmap.${key}`));
    const child = known && !mapsNames && (await this.readDirectChild(known, to));
    if (child) yield child;
    else yield* this.log([to, ...(known ? ['--ignore-missing', `^${known}`] : [])], { mailmap });
  }

  /** Returns the best common ancestor of two commits, or `undefined` if they have none. */
  async mergeBase(a: string, b: string): Promise<string | undefined> {
    return (await this.git.text(['merge-base', a, b], { allowedExitCodes: [1] })) || undefined;
  }

  private async mailmapAt(commit: string): Promise<string | undefined> {
    const file = await findEntry(this.objects, (await readCommit(this.objects, commit)).tree, '.mailmap');
    return isRegularFile(file) ? file.oid : undefined;
  }

  /** Reads `to` without `git log` if its only parent is `from` and it has no possible rename. Otherwise `undefined`. */
  private async readDirectChild(from: string, to: string): Promise<LoggedCommit | undefined> {
    const { encoding, tree: _, ...commit } = await readCommit(this.objects, to);
    if (encoding || commit.parents.length !== 1 || commit.parents[0] !== from) return undefined;
    const changes = await this.diff(from, to);
    const mayRename = changes.some((change) => !change.before) && changes.some((change) => !change.after);
    return mayRename ? undefined : { ...commit, diffs: changes.length > 0 ? [changes] : [] };
  }
}
