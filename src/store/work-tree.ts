/** Keeps the files on disk, and git's index of them, in step with the branch. It never overwrites anyone's work. */
import { existsSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { Archive } from './archive.js';
import { Disk } from './disk.js';
import { type IndexUpdate, patchIndex } from './index-file.js';
import { ageOf, Queue } from './lock.js';
import { parseRawChanges, readLog } from './log.js';
import { hashObject } from './objects.js';
import { inParallel } from './pacing.js';
import { pathFromBytes, pathToBytes } from './path-bytes.js';
import { NO_COMMIT, outwaitLock } from './refs.js';
import { type FileChange, isRegularFile } from './trees.js';

/** `git commit` holds the index's lock for as long as its editor is open, so a running server is slow to break it. */
const STALE_INDEX_LOCK_MS = 10 * 60_000;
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
  private readonly indexing = new Queue();
  private deferred: NodeJS.Timeout | undefined;
  private readonly scratch: string;
  private readonly index: string;

  constructor(
    private readonly archive: Archive,
    root: string,
    private readonly gitdir: string,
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
    return this.indexing.run(() => this.updateIndex());
  }

  /** Clears away what a process that was killed may have left. */
  async recover(): Promise<void> {
    rmSync(this.scratch, { recursive: true, force: true });
    await outwaitLock(`${this.index}.lock`);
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
    await this.indexing.run(async () => this.unindexed.clear());
    const fields = await this.archive.git.allFields([
      'diff-index',
      '--cached',
      '--raw',
      '-z',
      '--no-renames',
      head,
      '--',
    ]);
    const differing = new Map<string, Step & { staged: string | undefined }>();
    for (const { path, before, after } of parseRawChanges(fields)) {
      differing.set(path, { path, after: before, staged: after?.oid, replaceable: new Set() });
    }
    if (differing.size > 0) {
      for await (const commit of readLog(this.archive.git, ['--first-parent', head, '--'], { renames: false })) {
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
    await inParallel(paths, async (path) => {
      const content = await this.disk.read(path);
      if (content !== 'blocked') edits.push({ path, content });
    });
    return edits;
  }

  /** The files among these whose content on disk is not the committed one. */
  async uncommitted(paths: string[], committed: (path: string) => string | undefined): Promise<DiskEdit[]> {
    const edits: DiskEdit[] = [];
    await inParallel(await this.contents(paths), async (edit) => {
      if (!(await this.isAmong(edit.path, edit.content, new Set([committed(edit.path)])))) edits.push(edit);
    });
    return edits;
  }

  /** The paths that `git status` lists. Ignored files are not among them. */
  async changedPaths(): Promise<string[]> {
    const status = ['--no-optional-locks', 'status', '--porcelain', '-z', '--untracked-files=all', '--no-renames'];
    return (await this.archive.git.allFields(status)).map((field) => pathFromBytes(field.subarray(3)));
  }

  async ignored(paths: string[]): Promise<string[]> {
    const input = Buffer.concat(paths.map((path) => pathToBytes(`./${path}\0`)));
    const fields = await this.archive.git.allFields(['check-ignore', '-z', '--stdin'], { input, allow: [1] });
    return fields.map((field) => pathFromBytes(field.subarray(2)));
  }

  /** Whether someone is in the middle of a merge, a rebase or the like. */
  isMidOperation(): boolean {
    return UNFINISHED_OPERATIONS.some((name) => existsSync(join(this.gitdir, name)));
  }

  private async apply(steps: Step[]): Promise<void> {
    this.filesLag = true;
    // Removals go first: a file may make way for a folder, or for a name that differs only by case.
    await inParallel(
      steps.filter((step) => !step.after),
      (step) => this.applyStep(step),
    );
    await inParallel(
      steps.filter((step) => step.after),
      (step) => this.applyStep(step),
      WRITES_AT_ONCE,
    );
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
    else await this.disk.write(path, await this.archive.objects.scan(after.oid), after.mode === '100755');
  }

  private async isAmong(path: string, content: Buffer | undefined, oids: Set<string | undefined>): Promise<boolean> {
    if (oids.has(content && hashObject('blob', content))) return true;
    if (!content || ![...oids].some(Boolean)) return false;
    // git may have converted line ends, or run a filter, when it checked the file out.
    return oids.has(await this.archive.git.text(['hash-object', '--stdin', `--path=${path}`], { input: content }));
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

  private async writeIndex(updates: IndexUpdate[]): Promise<void> {
    const lock = `${this.index}.lock`;
    if ((ageOf(lock) ?? 0) > STALE_INDEX_LOCK_MS) rmSync(lock, { force: true });
    if (updates.length <= MAX_PATCHED_ENTRIES && (await patchIndex(this.index, updates))) return;
    const lines = updates.map(({ path, after }) =>
      pathToBytes(`${after?.mode ?? 0} ${after?.oid ?? NO_COMMIT}\t${path}\0`),
    );
    await this.archive.git.run(['update-index', '-z', '--index-info'], { input: Buffer.concat(lines) });
  }
}
