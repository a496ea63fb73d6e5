import { join, resolve } from 'node:path';
import type { GitConfig } from './config.js';
import { Attributes } from './filtering/attributes.js';
import { Blobs } from './filtering/blobs.js';
import { LfsObjects } from './filtering/lfs.js';
import type { Git } from './git.js';
import { Archive, type StoredFile } from './objects/commit-reader.js';
import { type Author, encodeCommit, readCommit } from './objects/commits.js';
import { ObjectBatch, Objects } from './objects/objects.js';
import { type Entry, editTree, FILE_MODE, isRegularFile } from './objects/trees.js';
import { type Share, sharingOf } from './permissions.js';
import { GitLocks } from './refs/git-locks.js';
import { Refs } from './refs/refs.js';
import type { RepositoryPaths } from './repository-paths.js';
import { quarantinedObjects } from './transport/quarantine.js';
import { CheckedOutCopies } from './work-tree/checked-out-copies.js';
import { READ_AT_ONCE } from './work-tree/disk.js';
import { WorkTree } from './work-tree/work-tree.js';
import { LocalWriter, type RepositoryWriter } from './writer.js';

export interface FileEdit {
  path: string;
  /** New bytes, an object that the repository already has, or nothing to remove the file. */
  content: Buffer | Entry | undefined;
  /** Set for bytes that were read from the work tree. */
  isCheckout?: boolean;
  /** The path at which the content has been stored so far, if its attributes may have been others. */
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

/** Where a wiki keeps its private state by default. Each folder of a repository that is served has its own. */
export const folderStateDirectory = (gitdir: string, folder: string): string =>
  folder
    ? join(gitdir, 'sheaf-folders', folder.slice(0, -1).replace(/[%/]/g, encodeURIComponent))
    : join(gitdir, 'sheaf');

/** A git repository and its one branch that is the wiki: the branch that HEAD names. */
export class Repository extends Archive {
  readonly gitdir: string;
  readonly refs: Pick<Refs, 'current' | 'read' | 'clearLocks'>;
  readonly share: Share;
  readonly writer: RepositoryWriter;
  private readonly checkout: WorkTree | undefined;
  private readonly copies: CheckedOutCopies | undefined;
  private lastBranch = '';

  constructor(git: Git, places: RepositoryPaths, config: GitConfig) {
    const { gitdir, ownGitdir, workRoot, folder } = places;
    const share = sharingOf(config);
    const objects = new Objects(git, gitdir, share);
    const lfs = new LfsObjects(resolve(gitdir, config.get('lfs.storage') ?? 'lfs'), share);
    super(objects, new Blobs(objects, new Attributes(objects, places, config), lfs, folder), folder);
    const locks = new GitLocks([gitdir, workRoot ?? gitdir]);
    const root = workRoot && resolve(workRoot, folder);
    this.gitdir = gitdir;
    this.share = share;
    const refs = new Refs(gitdir, ownGitdir, locks, share);
    this.refs = refs;
    this.writer = new LocalWriter(objects, refs, share);
    this.checkout = root ? new WorkTree(this, root, ownGitdir, locks) : undefined;
    this.copies = root ? new CheckedOutCopies(root) : undefined;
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
    await this.blobs.attributes.prepare(
      edits.flatMap(({ path, content, storedAt = path }) => (content ? [path, storedAt] : [])),
    );
    const entries: Parameters<typeof editTree>[2] = [];
    for (const edit of edits) entries.push([this.folder + edit.path, await this.entryFor(edit, parent, batch)]);
    const root = parent && (await readCommit(this.objects, parent)).tree;
    const tree = (await editTree(batch, root, entries)) ?? batch.add('tree', Buffer.alloc(0));
    const oid = batch.add('commit', encodeCommit(tree, parents, author, message, committer));
    await this.writer.storeObjects(batch.added);
    return oid;
  }

  /** The refs under a prefix such as `refs/heads/`, each with its commit. */
  async listRefs(prefix: string): Promise<Map<string, string>> {
    const lines = (await this.git.text(['for-each-ref', '--format=%(objectname) %(refname)', prefix])).split('\n');
    return new Map(lines.filter(Boolean).map((line) => [line.slice(41), line.slice(0, 40)]));
  }

  /** A view that also sees the objects of a push that has not been accepted yet. Close its objects after use. */
  withQuarantine(directory: string): Archive {
    const objects = quarantinedObjects(this.objects, this.gitdir, directory);
    return new Archive(objects, this.blobs.over(objects), this.folder);
  }

  async close(): Promise<void> {
    await this.writer.idle();
    await this.checkout?.flushIndex();
    this.objects.close();
  }

  private async entryFor(edit: FileEdit, parent: string | undefined, batch: ObjectBatch): Promise<Entry | undefined> {
    const { path, content, isCheckout, storedAt } = edit;
    if (!Buffer.isBuffer(content)) {
      if (!content || storedAt === undefined) return content;
      return { mode: content.mode, oid: await this.blobs.restore({ path: storedAt, oid: content.oid }, path, batch) };
    }
    const before = parent ? await this.entryAt(parent, path) : undefined;
    const previous = isRegularFile(before) ? before.oid : undefined;
    const oid = await this.blobs.store(path, content, { batch, previous, isCheckout });
    return { mode: before?.mode === '100755' ? before.mode : FILE_MODE, oid };
  }
}
