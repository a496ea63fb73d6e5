import type { Remote } from '../../store/transport/remote.js';
import { withWriteLock } from '../edit/write.js';
import { mergeIncoming } from '../git/merge-incoming.js';
import { findRewrittenSide, recordSyncedCommit, resolveSyncTarget, SyncPaused } from '../git/sync-state.js';
import type { Wiki } from '../wiki.js';
import { LfsFetcher } from './lfs-fetcher.js';
import { startPeriodicTask } from './periodic-task.js';

const POLL_MS = 1000;

/** Syncs the branch with the remote named in wiki.yaml, soon after each local change and at the set interval. */
export function startSync(wiki: Wiki): void {
  const { upstream, repository } = wiki;
  let lastSynced: string | undefined;
  let remote: Remote | undefined;
  const lfs = new LfsFetcher(wiki);

  async function syncOnce(): Promise<string | undefined> {
    const target = await resolveSyncTarget(wiki, remote);
    remote = target.remote;
    const theirs = await remote.fetch(target.ref, { check: true });
    if (theirs) await lfs.fetch(remote, theirs);
    const head = await withWriteLock(wiki, async () => {
      const side = await findRewrittenSide(wiki, target, theirs);
      if (side) throw new SyncPaused(side, target.remote.address);
      if (theirs && theirs !== wiki.head) await mergeIncoming(wiki, theirs, target.remote.address);
      if (theirs) await recordSyncedCommit(wiki, target, theirs);
      return wiki.head;
    });
    if (head && head !== theirs) {
      await remote.push(head, target.ref, theirs);
      await recordSyncedCommit(wiki, target, head);
    }
    return head;
  }

  const runNow = startPeriodicTask(wiki, {
    name: 'Syncing',
    async run() {
      const { sync } = wiki.settings;
      const isDue = Date.now() - (upstream.lastSuccess ?? 0) >= (sync?.seconds ?? 0) * 1000 || upstream.error;
      if (sync && (isDue || lastSynced !== repository.head())) {
        lastSynced = await upstream.queue(syncOnce);
        upstream.lastSuccess = Date.now();
      }
      Object.assign(upstream, { error: undefined, rewritten: undefined });
      return POLL_MS;
    },
    onFailure(error) {
      upstream.error = error.message;
      upstream.rewritten = error instanceof SyncPaused ? error.side : undefined;
    },
  });
  upstream.refresh = (): void => {
    lastSynced = undefined;
    runNow();
  };
}
