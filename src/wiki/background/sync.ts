import type { Remote } from '../../store/transport/remote.js';
import { whileWriting } from '../edit/write.js';
import { takeIn } from '../git/merge-incoming.js';
import { connect, recordAgreement, rewrittenSide, SyncPaused } from '../git/sync-state.js';
import type { Wiki } from '../wiki.js';
import { LfsFetcher } from './lfs-fetcher.js';
import { repeat } from './repeat.js';

const LOOK_EVERY_MS = 1000;

/** Keeps the branch and the remote that wiki.yaml names in step: soon after each change here, and every so often. */
export function syncWithRemote(wiki: Wiki): void {
  const { upstream, repository } = wiki;
  let synced: string | undefined;
  let remote: Remote | undefined;
  const lfs = new LfsFetcher(wiki);

  async function syncOnce(): Promise<string | undefined> {
    const link = await connect(wiki, remote);
    remote = link.remote;
    const theirs = await remote.fetch(link.ref, { check: true });
    if (theirs) await lfs.fetch(remote, theirs);
    const head = await whileWriting(wiki, async () => {
      const side = await rewrittenSide(wiki, link, theirs);
      if (side) throw new SyncPaused(side, link.remote.address);
      if (theirs && theirs !== wiki.head) await takeIn(wiki, theirs, link.remote.address);
      if (theirs) await recordAgreement(wiki, link, theirs);
      return wiki.head;
    });
    if (head && head !== theirs) {
      await remote.push(head, link.ref, theirs);
      await recordAgreement(wiki, link, head);
    }
    return head;
  }

  const wake = repeat(wiki, {
    name: 'Syncing',
    async run() {
      const { sync } = wiki.settings;
      const isDue = Date.now() - (upstream.lastSuccess ?? 0) >= (sync?.seconds ?? 0) * 1000 || upstream.error;
      if (sync && (isDue || synced !== repository.head())) {
        synced = await upstream.queue(syncOnce);
        upstream.lastSuccess = Date.now();
      }
      Object.assign(upstream, { error: undefined, rewritten: undefined });
      return LOOK_EVERY_MS;
    },
    onFailure(error) {
      upstream.error = error.message;
      upstream.rewritten = error instanceof SyncPaused ? error.side : undefined;
    },
  });
  upstream.refresh = (): void => {
    synced = undefined;
    wake();
  };
}
