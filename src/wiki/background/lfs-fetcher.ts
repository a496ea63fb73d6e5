import type { Remote } from '../../store/transport/remote.js';
import type { Wiki } from '../wiki.js';

const MAX_BACK_OFF_MS = 10 * 60_000;

/** Fetches Git LFS objects for a mirror or a sync. An object that the remote lacks must not block page updates. */
export class LfsFetcher {
  private commit: string | undefined;
  private failures = 0;
  private retryAt = Number.POSITIVE_INFINITY;

  constructor(private readonly wiki: Wiki) {}

  /** Never throws. A failure is logged, and shown to admins until a later attempt succeeds. */
  async fetch(remote: Remote, commit: string): Promise<void> {
    if (commit === this.commit && Date.now() < this.retryAt) return;
    const { upstream, log, signal } = this.wiki;
    this.commit = commit;
    try {
      await remote.transferLfsObjects('fetch', commit);
      [this.failures, this.retryAt, upstream.lfsError] = [0, Number.POSITIVE_INFINITY, undefined];
    } catch (error) {
      this.retryAt = Date.now() + Math.min(MAX_BACK_OFF_MS, 1000 * 2 ** this.failures++);
      upstream.lfsError = (error as Error).message;
      if (!signal.aborted) log.warn({ reason: upstream.lfsError }, 'Not all Git LFS objects were fetched');
    }
  }
}
