/** Keeps the work tree and git's index in sync with the branch. It never overwrites uncommitted changes. */

import { existsSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import pLimit from 'p-limit';
import { forEachConcurrently } from '../../runtime/pacing.js';
import { isAttributesFile } from '../filtering/attributes.js';
import type { CommitReader } from '../objects/commit-reader.js';
import { parseRawChanges } from '../objects/log.js';
import { hashObject } from '../objects/objects.js';
import { type FileChange, isRegularFile } from '../objects/trees.js';
import { pathFromBytes, pathToBytes } from '../path-bytes.js';
import type { ApplyPermissions } from '../permissions.js';
import type { GitLocks } from '../refs/git-locks.js';
import { ZERO_OID } from '../refs/refs.js';
import { ConversionError } from '../store-error.js';
import { Disk } from './disk.js';
import { type IndexUpdate, patchIndex } from './index-file.js';

/** A larger index, of about 30,000 files, is written just after a change is acknowledged and not before. */
const AWAITED_INDEX_BYTES = 3 * 2 ** 20;
const DEFERRED_INDEX_MS = 150;
/** Larger updates are left to git, so that they do not block the event loop. */
const MAX_PATCHED_ENTRIES = 200;
/** More would starve other requests of the file system's thread pool, and of a small machine's cores. */
const WRITE_CONCURRENCY = 2;
const UNFINISHED_OPERATIONS = ['MERGE_HEAD', 'CHERRY_PICK_HEAD', 'REVERT_HEAD', 'rebase-merge', 'rebase-apply'];

export interface DiskEdit {
  path: string;
  /** `undefined` if the file was deleted. */
  content: Buffer | undefined;
  isCheckout: true;
}

interface FileUpdate extends IndexUpdate {
  /** The ids of the blobs that may be overwritten. Any other content on disk is an uncommitted change. */
  replaceable: Set<string | undefined>;
}

export class WorkTree {
  readonly disk: Disk;
  private areFilesBehind = false;
  private isIndexBehind = false;
  /** Changes that are on disk but not yet in git's index, by path. */
  private readonly pendingIndexUpdates = new Map<string, IndexUpdate>();
  private readonly indexQueue = pLimit(1);
  private flushTimer: NodeJS.Timeout | undefined;
  private readonly scratch: string;
  private readonly indexPath: string;

  constructor(
    private readonly repository: CommitReader & { readonly applyPermissions: ApplyPermissions },
    root: string,
    private readonly gitdir: string,
    private readonly locks: GitLocks,
  ) {
    this.scratch = join(gitdir, 'sheaf-scratch');
    this.indexPath = join(gitdir, 'index');
    this.disk = new Disk(root, this.scratch);
  }

  /** Whether the last update of the files or the index was incomplete. */
  get isBehind(): boolean {
    return this.areFilesBehind || this.isIndexBehind;
  }

  /** Writes the pending updates to git's index now. */
  flushIndex(): Promise<void> {
    clearTimeout(this.flushTimer);
    this.flushTimer = undefined;
    return this.indexQueue(() => this.updateIndex());
  }

  /** Removes the temporary files and the index lock that a killed process may have left. */
  async recover(): Promise<void> {
    rmSync(this.scratch, { recursive: true, force: true });
    await this.locks.tryWaitForRelease(`${this.indexPath}.lock`);
  }

  /** Applies the changes of the branch's latest move to the files on disk. */
  applyChanges(changes: FileChange[]): Promise<void> {
    return this.applyUpdates(
      changes.map(({ path, before, after }) => ({ path, after, replaceable: new Set([before?.oid]) })),
    );
  }

  /**
   * Applies the latest commits if they never reached the disk. git's index shows which: it is replaced atomically after
   * the files, so it lacks a run of commits at the tip. Changes that a person has staged match no such run and are
   * kept.
   */
  async catchUp(head: string): Promise<void> {
    this.areFilesBehind = true;
    // The branch may have moved since, so pending index updates are discarded and recomputed.
    await this.indexQueue(async () => this.pendingIndexUpdates.clear());
    const { git, folder } = this.repository;
    const within = folder ? [`--relative=${folder}`] : [];
    const fields = await git.allFields([
      'diff-index',
      '--cached',
      '--raw',
      '-z',
      '--no-renames',
      ...within,
      head,
      '--',
    ]);
    const differing = new Map<string, FileUpdate & { staged: string | undefined }>();
    for (const { path, before, after } of parseRawChanges(fields)) {
      differing.set(path, { path, after: before, staged: after?.oid, replaceable: new Set() });
    }
    if (differing.size > 0) {
      for await (const commit of this.repository.log(['--first-parent', head], { renames: false })) {
        const changes = commit.diffs[0] ?? [];
        if (changes.length > 0 && !changes.some(({ path }) => differing.has(path))) break;
        for (const { path, before } of changes) differing.get(path)?.replaceable.add(before?.oid);
      }
    }
    const behind = [...differing.values()].filter(({ staged, replaceable }) => replaceable.has(staged));
    await this.applyUpdates(this.isMidOperation() ? [] : behind);
  }

  /** Reads the files at these paths. Symbolic links, and paths that lead through one, are omitted. */
  async readFiles(paths: string[]): Promise<DiskEdit[]> {
    const edits: DiskEdit[] = [];
    await forEachConcurrently(paths, async (path) => {
      const content = await this.disk.read(path);
      if (content !== 'blocked') edits.push({ path, content, isCheckout: true });
    });
    return edits;
  }

  /** Returns the files among `paths` that differ on disk from the blob that `committed` returns. */
  async findUncommitted(paths: string[], committed: (path: string) => string | undefined): Promise<DiskEdit[]> {
    const edits: DiskEdit[] = [];
    await this.repository.blobs.attributes.prefetch(paths);
    await forEachConcurrently(await this.readFiles(paths), async (edit) => {
      const { path, content } = edit;
      const oid = committed(path);
      if (await this.matchesAnyBlob(path, content, new Set([oid]))) return;
      // It may be another file, whose name differs by case. A committed file's folder may be spelt either way.
      if (!content || this.disk.hasExactCase(path, oid ? path.split('/').length - 1 : 0)) edits.push(edit);
    });
    return edits;
  }

  /** Leaves out the files that cannot be committed, because their filter is missing or fails. */
  async filterStorable(edits: DiskEdit[]): Promise<DiskEdit[]> {
    const { blobs } = this.repository;
    await blobs.attributes.prefetch(edits.map(({ path }) => path));
    const failing = new Set<DiskEdit>();
    await forEachConcurrently(blobs.attributes.isActive ? edits : [], async (edit) => {
      if (edit.content && !(await this.hashFile(edit.path, edit.content))) failing.add(edit);
    });
    return edits.filter((edit) => !failing.has(edit));
  }

  /** Returns the paths that `git status` lists, which excludes ignored files. */
  async changedPaths(): Promise<string[]> {
    const status = ['--no-optional-locks', 'status', '--porcelain', '-z', '--untracked-files=all', '--no-renames'];
    const { git, folder } = this.repository;
    const fields = await git.allFields([...status, ...(folder ? ['--', `:(literal)${folder}`] : [])]);
    // A repository inside this one is listed as a folder.
    return fields
      .map((field) => pathFromBytes(field.subarray(3)).slice(folder.length))
      .filter((path) => /[^/]$/.test(path));
  }

  /** Returns the paths among these that git ignores. */
  async findIgnored(paths: string[]): Promise<string[]> {
    const { git, folder } = this.repository;
    const input = Buffer.concat(paths.map((path) => pathToBytes(`./${folder}${path}\0`)));
    const fields = await git.allFields(['check-ignore', '-z', '--stdin'], { input, allowedExitCodes: [1] });
    return fields.map((field) => pathFromBytes(field.subarray(2)).slice(folder.length));
  }

  /** Whether someone is in the middle of a merge, a rebase or the like. */
  isMidOperation(): boolean {
    return UNFINISHED_OPERATIONS.some((name) => existsSync(join(this.gitdir, name)));
  }

  private async applyUpdates(updates: FileUpdate[]): Promise<void> {
    this.areFilesBehind = true;
    // Removals go first: a file may make way for a folder, or for a name that differs only by case.
    // New attributes go next, since they say how the other files are written.
    const phaseOf = ({ path, after }: FileUpdate): number => (isAttributesFile(path) ? 1 : after ? 2 : 0);
    for (const phase of [0, 1, 2]) {
      const due = updates.filter((step) => phaseOf(step) === phase);
      if (due.length > 0) await this.repository.blobs.attributes.prefetch(due.map(({ path }) => path));
      await forEachConcurrently(due, (step) => this.updateFile(step), phase === 2 ? WRITE_CONCURRENCY : undefined);
    }
    for (const step of updates) this.pendingIndexUpdates.set(step.path, step);
    const isLarge = (statSync(this.indexPath, { throwIfNoEntry: false })?.size ?? 0) > AWAITED_INDEX_BYTES;
    if (isLarge) this.flushTimer ??= setTimeout(() => this.flushIndex(), DEFERRED_INDEX_MS);
    else await this.flushIndex();
    this.areFilesBehind = false;
  }

  private async updateFile({ path, after, replaceable }: FileUpdate): Promise<void> {
    const content = await this.disk.read(path);
    if (content === 'blocked' || (content && !(await this.matchesAnyBlob(path, content, replaceable)))) return;
    if (!isRegularFile(after)) await this.disk.remove(path);
    else
      await this.disk.write(
        path,
        await this.repository.blobs.forWorkTree({ path, oid: after.oid }),
        after.mode === '100755',
      );
  }

  /** Whether content from disk corresponds to one of these blobs. `undefined` stands for a missing file. */
  private async matchesAnyBlob(
    path: string,
    content: Buffer | undefined,
    oids: Set<string | undefined>,
  ): Promise<boolean> {
    if (oids.has(content && hashObject('blob', content))) return true;
    const { blobs } = this.repository;
    const versions = [...oids].filter((oid) => oid !== undefined);
    if (!content || versions.length === 0) return false;
    const stored = await this.hashFile(path, content, versions[0]);
    if (stored && oids.has(stored)) return true;
    // A filter that encrypts may produce a different blob each time.
    for (const oid of blobs.attributes.mayFilter ? versions : [])
      if (content.equals(await blobs.forWorkTree({ path, oid }))) return true;
    return false;
  }

  /** Returns the blob id that `git add` would compute, or `undefined` if the conversion fails. */
  private hashFile(path: string, content: Buffer, previous?: string): Promise<string | undefined> {
    return this.repository.blobs.store(path, content, { previous, isCheckout: true }).catch((error: unknown) => {
      if (error instanceof ConversionError) return undefined;
      throw error;
    });
  }

  /** If git's index is locked, the updates stay pending for a later attempt. The files are already correct. */
  private async updateIndex(): Promise<void> {
    const updates = [...this.pendingIndexUpdates.values()];
    try {
      if (updates.length > 0) await this.writeIndex(updates);
      for (const update of updates)
        if (this.pendingIndexUpdates.get(update.path) === update) this.pendingIndexUpdates.delete(update.path);
      this.isIndexBehind = false;
    } catch {
      this.isIndexBehind = true;
    }
  }

  private async writeIndex(changes: IndexUpdate[]): Promise<void> {
    const { git, folder, applyPermissions } = this.repository;
    const updates = changes.map(({ path, after }) => ({ path: folder + path, after }));
    await this.locks.removeIfStale(`${this.indexPath}.lock`);
    if (updates.length <= MAX_PATCHED_ENTRIES && (await patchIndex(this.indexPath, updates)))
      return applyPermissions(this.indexPath);
    const lines = updates.map(({ path, after }) =>
      pathToBytes(`${after?.mode ?? 0} ${after?.oid ?? ZERO_OID}\t${path}\0`),
    );
    await git.run(['update-index', '-z', '--index-info'], { input: Buffer.concat(lines) });
  }
}
