import { join } from 'node:path';
import { Lock } from '../runtime/lock.js';
import { forEachConcurrently } from '../runtime/pacing.js';
import type { Author } from './objects/commits.js';
import type { NewObject, ObjectStore } from './objects/objects.js';
import { installPacks } from './objects/packs.js';
import type { ApplyPermissions } from './permissions.js';
import type { Refs } from './refs/refs.js';
import type { PendingPush, RefUpdate } from './transport/push-hooks.js';

/**
 * Every change that Sheaf makes to a wiki's objects and refs: by a save, a push, a proposal, a sync or an import.
 * A change takes the lock, stores its objects and moves a ref. It is durable once the ref has moved.
 */
export interface RepositoryWriter {
  /** Runs a task while no other Sheaf process writes. git itself may still move a ref, so each move compares first. */
  withLock<Result>(task: () => Promise<Result>): Promise<Result>;
  /** Resolves when the tasks given to `withLock` so far have ended. */
  idle(): Promise<void>;
  storeObjects(objects: readonly NewObject[]): Promise<void>;
  /** Takes over the pack files in a directory. */
  storePacks(directory: string): Promise<void>;
  /** Moves a ref to stored objects. Returns false, and changes nothing, unless the ref was at `from`. */
  moveRef(ref: string, from: string | undefined, to: string, by: Author): Promise<boolean>;
  deleteRef(ref: string): Promise<void>;
  /** Stores a push's quarantined objects and moves its refs. Returns the updates that were made. */
  acceptPush(push: PendingPush): Promise<RefUpdate[]>;
}

/** Writes to the repository on this disk, under a lock file in its git directory. */
export class LocalWriter implements RepositoryWriter {
  private readonly lock: Lock;

  constructor(
    private readonly objects: ObjectStore,
    private readonly refs: Refs,
    private readonly applyPermissions: ApplyPermissions,
  ) {
    this.lock = new Lock(join(objects.gitdir, 'sheaf.lock'));
  }

  withLock<Result>(task: () => Promise<Result>): Promise<Result> {
    return this.lock.runExclusive(task);
  }

  idle(): Promise<void> {
    return this.lock.idle();
  }

  storeObjects(objects: readonly NewObject[]): Promise<void> {
    return forEachConcurrently(objects, (object) => this.objects.write(object));
  }

  storePacks(directory: string): Promise<void> {
    return installPacks(directory, this.objects.gitdir, this.applyPermissions);
  }

  moveRef(ref: string, from: string | undefined, to: string, by: Author): Promise<boolean> {
    return this.refs.move(ref, from, to, by);
  }

  /** git does this itself, since the ref may be packed. */
  async deleteRef(ref: string): Promise<void> {
    await this.refs.waitForLocks(ref);
    await this.objects.git.run(['update-ref', '-d', ref]);
  }

  /** git's `receive-pack` is waiting in its hook, and does the work. */
  async acceptPush(push: PendingPush): Promise<RefUpdate[]> {
    await Promise.all(push.updates.map(({ ref }) => this.refs.waitForLocks(ref)));
    return push.accept();
  }
}
