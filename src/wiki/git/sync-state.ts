/** A sync's stored state: the last commit that both sides had. A side that lacks it has had its history rewritten. */
import { createHash } from 'node:crypto';
import { OPERATOR } from '../../access/person.js';
import { StoreError } from '../../store/store-error.js';
import { Remote, UPSTREAM_REF } from '../../store/transport/remote.js';
import type { SyncSide, Wiki } from '../wiki.js';

const SYNCED_REFS = 'refs/sheaf/synced/';

export interface SyncTarget {
  remote: Remote;
  /** The remote's branch. */
  ref: string;
  /** The local ref that records `syncedCommit`. */
  syncedRef: string;
  /** The last commit that both sides had, or `undefined` before the first sync. */
  syncedCommit: string | undefined;
}

/** One side's history was rewritten. Merging would bring back what the rewrite removed, which may be a secret. */
export class SyncPaused extends StoreError {
  constructor(
    readonly side: SyncSide,
    remote: string,
  ) {
    const whose = side === 'remote' ? `the remote “${remote}”` : 'this wiki';
    super(`Sync is paused: the history of ${whose} was rewritten. An admin must choose a side under Administration.`);
  }
}

/**
 * Looks up the remote and branch that wiki.yaml names. `previous` is reused if it is the same remote. Throws a
 * `StoreError` if the repository lacks that remote, or the wiki is a folder of a project.
 */
export async function resolveSyncTarget(
  { repository, settings, signal }: Wiki,
  previous?: Remote,
): Promise<SyncTarget> {
  const { remote: name = '', branch } = settings.sync ?? {};
  if (repository.folder)
    throw new StoreError('A wiki in a folder of a project does not sync, since that would send the whole project.');
  const url = await repository.git.text(['remote', 'get-url', '--', name], { allowedExitCodes: [2] });
  if (!url)
    throw new StoreError(`The served repository has no remote “${name}”. Run there: git remote add ${name} URL`);
  const ref = branch ? `refs/heads/${branch}` : repository.branch;
  const targetKey = `${url.replace(/\/\/[^/]*@/, '//')} ${ref}`;
  const syncedRef = SYNCED_REFS + createHash('sha1').update(targetKey).digest('hex');
  const { refs } = repository;
  // A repository that has synced without recording a synced commit still has the commit that it last fetched.
  const fetched = refs.read(syncedRef) ? undefined : refs.read(UPSTREAM_REF);
  const head = repository.head();
  if (fetched && head && (await repository.listRefs(SYNCED_REFS)).size === 0) {
    const shared = await repository.mergeBase(fetched, head);
    if (shared) await repository.writer.moveRef(syncedRef, undefined, shared, OPERATOR);
  }
  const remote = previous?.address === name ? previous : new Remote(repository, name, signal);
  return { remote, ref, syncedRef, syncedCommit: refs.read(syncedRef) };
}

export async function recordSyncedCommit(
  { repository: { refs, writer } }: Wiki,
  target: SyncTarget,
  commit: string,
): Promise<void> {
  const recorded = refs.read(target.syncedRef);
  if (recorded !== commit) await writer.moveRef(target.syncedRef, recorded, commit, OPERATOR);
}

/** Returns the side whose history was rewritten since the last sync, or `undefined` if it is safe to merge. */
export async function findRewrittenSide(
  { repository, head }: Wiki,
  { syncedCommit }: SyncTarget,
  theirs: string | undefined,
): Promise<SyncSide | undefined> {
  if (!syncedCommit || head === theirs) return undefined;
  const contains = async (tip: string | undefined, commit: string | undefined): Promise<boolean> =>
    tip === commit || Boolean(tip && commit && (await repository.mergeBase(tip, commit)) === commit);
  const [weHaveIt, theyHaveIt] = await Promise.all([contains(head, syncedCommit), contains(theirs, syncedCommit)]);
  if (weHaveIt || theyHaveIt) return weHaveIt === theyHaveIt ? undefined : weHaveIt ? 'remote' : 'wiki';
  // Someone has given both sides the same new history.
  return (await contains(head, theirs)) || (await contains(theirs, head)) ? undefined : 'remote';
}
