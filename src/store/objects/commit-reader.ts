import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Blobs } from '../filtering/blobs.js';
import type { Git } from '../git.js';
import { pathFromBytes } from '../path-bytes.js';
import { readCommit } from './commits.js';
import { type LoggedCommit, parseRawChanges, readLog } from './log.js';
import { hashObject, type Objects } from './objects.js';
import { diffTrees, type Entry, type FileChange, findEntry, isRegularFile, namesIn } from './trees.js';

const EMPTY_TREE = hashObject('tree', Buffer.alloc(0));

interface LogOptions {
  /** Only the commits that change this file. */
  path?: string;
  renames?: boolean;
  /** The blob by which to name authors. */
  mailmap?: string;
}

export interface StoredFile extends Entry {
  path: string;
  size: number;
}

/**
 * Everything that reads commits and files. A push is judged through one that also sees the objects in quarantine.
 * Every path is relative to `folder`, and nothing outside it can be reached.
 */
export class Archive {
  readonly git: Git;

  constructor(
    readonly objects: Objects,
    readonly blobs: Blobs,
    /** Where the wiki lies in the repository: a path with a final slash, or the empty string. */
    readonly folder: string,
  ) {
    this.git = objects.git;
  }

  /** The wiki's tree in a commit, which may not have its folder. */
  async treeOf(commit: string): Promise<string | undefined> {
    const { tree } = await readCommit(this.objects, commit);
    return this.folder ? (await findEntry(this.objects, tree, this.folder))?.oid : tree;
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
    const trees = await Promise.all([from, to].map(async (commit) => (await this.treeOf(commit)) ?? EMPTY_TREE));
    return parseRawChanges(await this.git.allFields(['diff-tree', '-r', '-z', '-M', '-l1000', ...trees]));
  }

  /** Yields every file of a commit, a chunk's worth at a time. */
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

  /** Yields the commits that `git log` selects. One that changes nothing in the folder comes without changes. */
  log(revisions: string[], { path, renames, mailmap }: LogOptions = {}): AsyncGenerator<LoggedCommit> {
    const { folder, objects } = this;
    const within = folder ? [`--relative=${folder}`, ...(path ? [] : ['--full-history', '--sparse'])] : [];
    const paths = path || folder ? [folder + (path ?? '')] : [];
    // Away from the work tree, whose .mailmap may be behind the branch.
    const git = this.git.in(objects.gitdir).with({ GIT_DIR: objects.gitdir, GIT_WORK_TREE: objects.gitdir });
    const settings = mailmap ? [`mailmap.blob=${mailmap}`] : [];
    return readLog(git.configured(settings), [...within, ...revisions, '--', ...paths], { renames });
  }

  /** Changes when commits that were read before read differently: a shallow clone is deepened, or authors renamed. */
  async historyVersion(head: string | undefined): Promise<string> {
    const shallow = join(this.objects.gitdir, 'shallow');
    const cut = existsSync(shallow) ? hashObject('blob', readFileSync(shallow)) : '';
    const configured = [...this.blobs.attributes.config].filter(([key]) => key.startsWith('mailmap.'));
    return [cut, (head && (await this.mailmapAt(head))) ?? '', ...configured.flat()].join(' ').trim();
  }

  /** Yields the commits that `to` has and `known` lacks, in no particular order. `known` may have been pruned. */
  async *commitsSince(known: string | undefined, to: string): AsyncGenerator<LoggedCommit> {
    const mailmap = await this.mailmapAt(to);
    const mapsNames = mailmap || ['file', 'blob'].some((key) => this.blobs.attributes.config.has(`mailmap.${key}`));
    const step = known && !mapsNames && (await this.singleStep(known, to));
    if (step) yield step;
    else yield* this.log([to, ...(known ? ['--ignore-missing', `^${known}`] : [])], { mailmap });
  }

  /** The best common ancestor of two commits, if they have one. */
  async mergeBase(a: string, b: string): Promise<string | undefined> {
    return (await this.git.text(['merge-base', a, b], { allow: [1] })) || undefined;
  }

  private async mailmapAt(commit: string): Promise<string | undefined> {
    const file = await findEntry(this.objects, (await readCommit(this.objects, commit)).tree, '.mailmap');
    return isRegularFile(file) ? file.oid : undefined;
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
