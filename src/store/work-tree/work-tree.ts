/** Keeps the files on disk, and git's index of them, in step with the branch. It never overwrites anyone's work. */

import { existsSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import pLimit from 'p-limit';
import { forEachConcurrently } from '../../runtime/pacing.js';
import { isAttributesFile } from '../filtering/attributes.js';
import type { Archive } from '../objects/commit-reader.js';
import { parseRawChanges } from '../objects/log.js';
import { hashObject } from '../objects/objects.js';
import { type FileChange, isRegularFile } from '../objects/trees.js';
import { pathFromBytes, pathToBytes } from '../path-bytes.js';
import type { Share } from '../permissions.js';
import type { GitLocks } from '../refs/git-locks.js';
import { NO_COMMIT } from '../refs/refs.js';
import { ConversionError } from '../store-error.js';
import { Disk } from './disk.js';
import { type IndexUpdate, patchIndex } from './index-file.js';

/** A larger index, of about 30,000 files, is written just after a change is acknowledged and not before. */
const AWAITED_INDEX_BYTES = 3 * 2 ** 20;
const DEFERRED_INDEX_MS = 150;
/** More changes than this are left to git, which does not hold up other requests. */
const MAX_PATCHED_ENTRIES = 200;
/** More would keep every thread of the file system's pool, and a small machine's cores, from other requests. */
const WRITES_AT_ONCE = 2;
const UNFINISHED_OPERATIONS = ['MERGE_HEAD', 'CHERRY_PICK_HEAD', 'REVERT_HEAD', 'rebase-merge', 'rebase-apply'];

export interface DiskEdit {
  path: string;
  /** Nothing if the file was deleted. */
  content: Buffer | undefined;
  isCheckout: true;
}

interface Step extends IndexUpdate {
  /** The committed versions that the file may still have on disk. Anything else there is someone's work. */
  replaceable: Set<string | undefined>;
}

export class WorkTree {
  readonly disk: Disk;
  private filesLag = false;
  private indexLags = false;
  /** What the files on disk have and git's index has not yet, by path. */
  private readonly unindexed = new Map<string, IndexUpdate>();
  private readonly indexing = pLimit(1);
  private deferred: NodeJS.Timeout | undefined;
  private readonly scratch: string;
  private readonly index: string;

  constructor(
    private readonly repository: Archive & { readonly share: Share },
    root: string,
    private readonly gitdir: string,
    private readonly locks: GitLocks,
  ) {
    this.scratch = join(gitdir, 'sheaf-scratch');
    this.index = join(gitdir, 'index');
    this.disk = new Disk(root, this.scratch);
  }

  /** Whether the last attempt to follow the branch stopped short. */
  get lagging(): boolean {
    return this.filesLag || this.indexLags;
  }

  /** Brings git's index up to the files now. */
  flushIndex(): Promise<void> {
    clearTimeout(this.deferred);
    this.deferred = undefined;
    return this.indexing(() => this.updateIndex());
  }

  /** Clears away what a process that was killed may have left. */
  async recover(): Promise<void> {
    rmSync(this.scratch, { recursive: true, force: true });
    await this.locks.clearIfAbandoned(`${this.index}.lock`);
  }

  /** Makes on disk the changes by which the branch has just moved. */
  follow(changes: FileChange[]): Promise<void> {
    return this.apply(changes.map(({ path, before, after }) => ({ path, after, replaceable: new Set([before?.oid]) })));
  }

  /**
   * Applies the last commits if they never reached the disk. git's index tells: it is replaced in one step after the
   * files, so it lacks a run of commits at the tip. What a person has staged matches no such run and is left alone.
   */
  async bringForward(head: string): Promise<void> {
    this.filesLag = true;
    // The branch may have moved since, so what is waiting is not written but found out anew.
    await this.indexing(async () => this.unindexed.clear());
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
    const differing = new Map<string, Step & { staged: string | undefined }>();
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
    await this.apply(this.isMidOperation() ? [] : behind);
  }

  /** What lies on disk at these paths. Symbolic links, and whatever is behind one, are left out. */
  async contents(paths: string[]): Promise<DiskEdit[]> {
    const edits: DiskEdit[] = [];
    await forEachConcurrently(paths, async (path) => {
      const content = await this.disk.read(path);
      if (content !== 'blocked') edits.push({ path, content, isCheckout: true });
    });
    return edits;
  }

  /** The files among these whose content on disk is not the committed one. */
  async uncommitted(paths: string[], committed: (path: string) => string | undefined): Promise<DiskEdit[]> {
    const edits: DiskEdit[] = [];
    await this.repository.blobs.attributes.prepare(paths);
    await forEachConcurrently(await this.contents(paths), async (edit) => {
      const { path, content } = edit;
      const oid = committed(path);
      if (await this.isAmong(path, content, new Set([oid]))) return;
      // It may be another file, whose name differs by case. A committed file's folder may be spelt either way.
      if (!content || this.disk.isSpeltAs(path, oid ? path.split('/').length - 1 : 0)) edits.push(edit);
    });
    return edits;
  }

  /** Leaves out the files that cannot be committed, because their filter is missing or fails. */
  async storable(edits: DiskEdit[]): Promise<DiskEdit[]> {
    const { blobs } = this.repository;
    await blobs.attributes.prepare(edits.map(({ path }) => path));
    const failing = new Set<DiskEdit>();
    await forEachConcurrently(blobs.attributes.isActive ? edits : [], async (edit) => {
      if (edit.content && !(await this.blobOf(edit.path, edit.content))) failing.add(edit);
    });
    return edits.filter((edit) => !failing.has(edit));
  }

  /** The paths that `git status` lists. Ignored files are not among them. */
  async changedPaths(): Promise<string[]> {
    const status = ['--no-optional-locks', 'status', '--porcelain', '-z', '--untracked-files=all', '--no-renames'];
    const { git, folder } = this.repository;
    const fields = await git.allFields([...status, ...(folder ? ['--', `:(literal)${folder}`] : [])]);
    // A repository inside this one is listed as a folder.
    return fields
      .map((field) => pathFromBytes(field.subarray(3)).slice(folder.length))
      .filter((path) => /[^/]$/.test(path));
  }

  async ignored(paths: string[]): Promise<string[]> {
    const { git, folder } = this.repository;
    const input = Buffer.concat(paths.map((path) => pathToBytes(`./${folder}${path}\0`)));
    const fields = await git.allFields(['check-ignore', '-z', '--stdin'], { input, allow: [1] });
    return fields.map((field) => pathFromBytes(field.subarray(2)).slice(folder.length));
  }

  /** Whether someone is in the middle of a merge, a rebase or the like. */
  isMidOperation(): boolean {
    return UNFINISHED_OPERATIONS.some((name) => existsSync(join(this.gitdir, name)));
  }

  private async apply(steps: Step[]): Promise<void> {
    this.filesLag = true;
    // Removals go first: a file may make way for a folder, or for a name that differs only by case.
    // New attributes go next, since they say how the other files are written.
    const phaseOf = ({ path, after }: Step): number => (isAttributesFile(path) ? 1 : after ? 2 : 0);
    for (const phase of [0, 1, 2]) {
      const due = steps.filter((step) => phaseOf(step) === phase);
      if (due.length > 0) await this.repository.blobs.attributes.prepare(due.map(({ path }) => path));
      await forEachConcurrently(due, (step) => this.applyStep(step), phase === 2 ? WRITES_AT_ONCE : undefined);
    }
    for (const step of steps) this.unindexed.set(step.path, step);
    const isLarge = (statSync(this.index, { throwIfNoEntry: false })?.size ?? 0) > AWAITED_INDEX_BYTES;
    if (isLarge) this.deferred ??= setTimeout(() => this.flushIndex(), DEFERRED_INDEX_MS);
    else await this.flushIndex();
    this.filesLag = false;
  }

  private async applyStep({ path, after, replaceable }: Step): Promise<void> {
    const content = await this.disk.read(path);
    if (content === 'blocked' || (content && !(await this.isAmong(path, content, replaceable)))) return;
    if (!isRegularFile(after)) await this.disk.remove(path);
    else
      await this.disk.write(
        path,
        await this.repository.blobs.forWorkTree({ path, oid: after.oid }),
        after.mode === '100755',
      );
  }

  private async isAmong(path: string, content: Buffer | undefined, oids: Set<string | undefined>): Promise<boolean> {
    if (oids.has(content && hashObject('blob', content))) return true;
    const { blobs } = this.repository;
    const versions = [...oids].filter((oid) => oid !== undefined);
    if (!content || versions.length === 0) return false;
    const stored = await this.blobOf(path, content, versions[0]);
    if (stored && oids.has(stored)) return true;
    // A filter that encrypts may give another blob each time.
    for (const oid of blobs.attributes.mayFilter ? versions : [])
      if (content.equals(await blobs.forWorkTree({ path, oid }))) return true;
    return false;
  }

  private blobOf(path: string, content: Buffer, previous?: string): Promise<string | undefined> {
    return this.repository.blobs.store(path, content, { previous, isCheckout: true }).catch((error: unknown) => {
      if (error instanceof ConversionError) return undefined;
      throw error;
    });
  }

  /** It fails if git's index is in use. The files are right by then, and the index is tried again later. */
  private async updateIndex(): Promise<void> {
    const updates = [...this.unindexed.values()];
    try {
      if (updates.length > 0) await this.writeIndex(updates);
      for (const update of updates) if (this.unindexed.get(update.path) === update) this.unindexed.delete(update.path);
      this.indexLags = false;
    } catch {
      this.indexLags = true;
    }
  }

  private async writeIndex(changes: IndexUpdate[]): Promise<void> {
    const { git, folder, share } = this.repository;
    const updates = changes.map(({ path, after }) => ({ path: folder + path, after }));
    await this.locks.breakIfAbandoned(`${this.index}.lock`);
    if (updates.length <= MAX_PATCHED_ENTRIES && (await patchIndex(this.index, updates))) return share(this.index);
    const lines = updates.map(({ path, after }) =>
      pathToBytes(`${after?.mode ?? 0} ${after?.oid ?? NO_COMMIT}\t${path}\0`),
    );
    await git.run(['update-index', '-z', '--index-info'], { input: Buffer.concat(lines) });
  }
}
