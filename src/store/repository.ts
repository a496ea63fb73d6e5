import { join, resolve } from 'node:path';
import type { GitConfig } from './config.js';
import { Attributes } from './filtering/attributes.js';
import { Blobs } from './filtering/blobs.js';
import { LfsObjects } from './filtering/lfs.js';
import type { Git } from './git.js';
import { CommitReader, type StoredFile } from './objects/commit-reader.js';
import { type Author, createCommit, readCommit } from './objects/commits.js';
import { ObjectBatch, ObjectStore } from './objects/objects.js';
import { editTree, FILE_MODE, isRegularFile, type TreeEntry } from './objects/trees.js';
import { type ApplyPermissions, sharedPermissions } from './permissions.js';
import { GitLocks } from './refs/git-locks.js';
import { Refs } from './refs/refs.js';
import type { RepositoryPaths } from './repository-paths.js';
import { openQuarantine } from './transport/quarantine.js';
import { CheckedOutCopies } from './work-tree/checked-out-copies.js';
import { MAX_SYNC_READ_BYTES } from './work-tree/disk.js';
import { WorkTree } from './work-tree/work-tree.js';
import { LocalWriter, type RepositoryWriter } from './writer.js';

export interface FileEdit {
  path: string;
  /** New bytes, an object that the repository already has, or `undefined` to remove the file. */
  content: Buffer | TreeEntry | undefined;
  /** Set for bytes that were read from the work tree. */
  isCheckout?: boolean;
  /** The content's previous path, if its attributes there may differ. */
  storedAt?: string;
}

export interface NewCommit {
  /** The edits apply to the first parent. */
  parents: string[];
  edits: FileEdit[];
  author: Author;
  committer?: Author;
  message: string;
}

/** Returns the default directory for a wiki's private state. Each served folder of a repository has its own. */
export const folderStateDirectory = (gitdir: string, folder: string): string =>
  folder
    ? join(gitdir, 'sheaf-folders', folder.slice(0, -1).replace(/[%/]/g, encodeURIComponent))
    : join(gitdir, 'sheaf');

/** A git repository. The wiki is the branch that HEAD names. */
export class Repository extends CommitReader {
  readonly gitdir: string;
  readonly refs: Pick<Refs, 'currentBranch' | 'read' | 'waitForLocks'>;
  readonly applyPermissions: ApplyPermissions;
  readonly writer: RepositoryWriter;
  private readonly checkout: WorkTree | undefined;
  private readonly copies: CheckedOutCopies | undefined;
  private lastBranch = '';

  constructor(git: Git, paths: RepositoryPaths, config: GitConfig) {
    const { gitdir, ownGitdir, workRoot, folder } = paths;
    const applyPermissions = sharedPermissions(config);
    const objects = new ObjectStore(git, gitdir, applyPermissions);
    const lfs = new LfsObjects(resolve(gitdir, config.get('lfs.storage') ?? 'lfs'), applyPermissions);
    super(objects, new Blobs(objects, new Attributes(objects, paths, config), lfs, folder), folder);
    const locks = new GitLocks([gitdir, workRoot ?? gitdir]);
    const root = workRoot && resolve(workRoot, folder);
    this.gitdir = gitdir;
    this.applyPermissions = applyPermissions;
    const refs = new Refs(gitdir, ownGitdir, locks, applyPermissions);
    this.refs = refs;
    this.writer = new LocalWriter(objects, refs, applyPermissions);
    this.checkout = root ? new WorkTree(this, root, ownGitdir, locks) : undefined;
    this.copies = root ? new CheckedOutCopies(root) : undefined;
  }

  /** The full name of the branch. While HEAD is detached, as during a rebase, this is the last known branch. */
  get branch(): string {
    this.lastBranch = this.refs.currentBranch() ?? this.lastBranch;
    return this.lastBranch;
  }

  /** `undefined` for a bare repository, and while HEAD is detached. */
  get workTree(): WorkTree | undefined {
    return this.checkout && this.refs.currentBranch() ? this.checkout : undefined;
  }

  head(): string | undefined {
    return this.refs.read(this.branch);
  }

  /** Returns the blob of a file at the branch head, from the work tree if possible and otherwise from git. */
  async readFile(file: Omit<StoredFile, 'mode'>): Promise<Buffer> {
    // Do not cache what can be read from the work tree next time.
    return (
      this.copies?.read(file) ?? this.objects.read(file.oid, { keep: !this.copies || file.size > MAX_SYNC_READ_BYTES })
    );
  }

  /**
   * Writes a commit durably, without moving any ref, and returns its id. Throws a `PathConflict` or a `ConversionError`
   * if the edits cannot be stored.
   */
  async writeCommit({ parents, edits, author, committer, message }: NewCommit): Promise<string> {
    const batch = new ObjectBatch(this.objects);
    const [parent] = parents;
    await this.blobs.attributes.prefetch(
      edits.flatMap(({ path, content, storedAt = path }) => (content ? [path, storedAt] : [])),
    );
    const entries: Parameters<typeof editTree>[2] = [];
    for (const edit of edits) entries.push([this.folder + edit.path, await this.createEntry(edit, parent, batch)]);
    const root = parent && (await readCommit(this.objects, parent)).tree;
    const tree = (await editTree(batch, root, entries)) ?? batch.add('tree', Buffer.alloc(0));
    const commit = await createCommit(tree, parents, author, message, committer);
    await this.writer.storeObjects([...batch.added, commit]);
    return commit.oid;
  }

  /** Returns the refs under a prefix such as `refs/heads/`, as a map from name to object id. */
  async listRefs(prefix: string): Promise<Map<string, string>> {
    const lines = (await this.git.text(['for-each-ref', '--format=%(objectname) %(refname)', prefix])).split('\n');
    return new Map(lines.filter(Boolean).map((line) => [line.slice(41), line.slice(0, 40)]));
  }

  /** Returns a reader that also sees the objects of a pending push. Close its `objects` after use. */
  withQuarantine(directory: string): CommitReader {
    const objects = openQuarantine(this.objects, this.gitdir, directory);
    return new CommitReader(objects, this.blobs.withObjects(objects), this.folder);
  }

  async close(): Promise<void> {
    await this.writer.idle();
    await this.checkout?.flushIndex();
    this.objects.close();
  }

  private async createEntry(
    edit: FileEdit,
    parent: string | undefined,
    batch: ObjectBatch,
  ): Promise<TreeEntry | undefined> {
    const { path, content, isCheckout, storedAt } = edit;
    if (!Buffer.isBuffer(content)) {
      if (!content || storedAt === undefined) return content;
      return {
        mode: content.mode,
        oid: await this.blobs.storeExisting({ path: storedAt, oid: content.oid }, path, batch),
      };
    }
    const before = parent ? await this.entryAt(parent, path) : undefined;
    const previous = isRegularFile(before) ? before.oid : undefined;
    const oid = await this.blobs.store(path, content, { batch, previous, isCheckout });
    return { mode: before?.mode === '100755' ? before.mode : FILE_MODE, oid };
  }
}
