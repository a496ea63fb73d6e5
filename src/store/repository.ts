import { join } from 'node:path';
import { Archive, type StoredFile } from './archive.js';
import { CheckedOutCopies } from './checked-out-copies.js';
import { type Author, encodeCommit } from './commits.js';
import { READ_AT_ONCE } from './disk.js';
import type { Git } from './git.js';
import { Lock } from './lock.js';
import { ObjectBatch, Objects } from './objects.js';
import { quarantinedObjects } from './quarantine.js';
import { Refs } from './refs.js';
import { type Entry, editTree, FILE_MODE } from './trees.js';
import { WorkTree } from './work-tree.js';

export interface FileEdit {
  path: string;
  /** New bytes, an object that the repository already has, or nothing to remove the file. */
  content: Buffer | Entry | undefined;
}

export interface NewCommit {
  /** The edits apply to the first parent. */
  parents: string[];
  edits: FileEdit[];
  author: Author;
  committer?: Author;
  message: string;
}

export interface RepositoryPlaces {
  /** Where objects and refs lie. */
  gitdir: string;
  /** Where HEAD and the index lie. It differs from `gitdir` in a linked work tree. */
  ownGitdir: string;
  /** Nothing for a bare repository. */
  workRoot: string | undefined;
}

/** A git repository and its one branch that is the wiki: the branch that HEAD names. */
export class Repository extends Archive {
  readonly gitdir: string;
  readonly refs: Refs;
  /** Held by whichever Sheaf process is moving the branch and the files on disk. */
  readonly writing: Lock;
  private readonly checkout: WorkTree | undefined;
  private readonly copies: CheckedOutCopies | undefined;
  private lastBranch = '';

  constructor(git: Git, { gitdir, ownGitdir, workRoot }: RepositoryPlaces) {
    super(new Objects(git, gitdir));
    this.gitdir = gitdir;
    this.refs = new Refs(gitdir, ownGitdir);
    this.writing = new Lock(join(gitdir, 'sheaf.lock'));
    this.checkout = workRoot ? new WorkTree(this, workRoot, ownGitdir) : undefined;
    this.copies = workRoot ? new CheckedOutCopies(workRoot) : undefined;
  }

  /** The full name of the branch. While HEAD is detached, as during a rebase, it stays what it was. */
  get branch(): string {
    this.lastBranch = this.refs.current() ?? this.lastBranch;
    return this.lastBranch;
  }

  /** The files on disk, if there are any and they belong to the branch just now. */
  get workTree(): WorkTree | undefined {
    return this.checkout && this.refs.current() ? this.checkout : undefined;
  }

  head(): string | undefined {
    return this.refs.read(this.branch);
  }

  /** The blob of a file at the branch head, from wherever it is quickest to get. */
  async readFile(file: Omit<StoredFile, 'mode'>): Promise<Buffer> {
    // What can be read from the disk the next time needs no room in the cache.
    return this.copies?.read(file) ?? this.objects.read(file.oid, { keep: !this.copies || file.size > READ_AT_ONCE });
  }

  /** Writes a commit durably, without moving any ref, and gives its id. */
  async writeCommit({ parents, edits, author, committer, message }: NewCommit): Promise<string> {
    const batch = new ObjectBatch(this.objects);
    const [parent] = parents;
    const entries: Parameters<typeof editTree>[2] = [];
    for (const { path, content } of edits) {
      if (!Buffer.isBuffer(content)) entries.push([path, content]);
      else {
        const executable = parent && (await this.entryAt(parent, path))?.mode === '100755';
        entries.push([path, { mode: executable ? '100755' : FILE_MODE, oid: batch.add('blob', content) }]);
      }
    }
    const tree =
      (await editTree(batch, parent && (await this.treeOf(parent)), entries)) ?? batch.add('tree', Buffer.alloc(0));
    const oid = batch.add('commit', encodeCommit(tree, parents, author, message, committer));
    await batch.flush();
    return oid;
  }

  /** The refs under a prefix such as `refs/heads/`, each with its commit. */
  async listRefs(prefix: string): Promise<Map<string, string>> {
    const lines = (await this.git.text(['for-each-ref', '--format=%(objectname) %(refname)', prefix])).split('\n');
    return new Map(lines.filter(Boolean).map((line) => [line.slice(41), line.slice(0, 40)]));
  }

  /** git does this itself, since the ref may be packed. */
  async deleteRef(ref: string): Promise<void> {
    await this.refs.clearLocks(ref);
    await this.git.run(['update-ref', '-d', ref]);
  }

  /** A view that also sees the objects of a push that has not been accepted yet. Close its objects after use. */
  withQuarantine(directory: string): Archive {
    return new Archive(quarantinedObjects(this.objects, this.gitdir, directory));
  }

  async close(): Promise<void> {
    await this.writing.idle();
    await this.checkout?.flushIndex();
    this.objects.close();
  }
}
