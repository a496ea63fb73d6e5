import { runAutoGc } from '../../store/maintenance.js';
import type { Wiki } from '../wiki.js';
import { startPeriodicTask } from './periodic-task.js';

const MINUTE_MS = 60_000;

/**
 * Periodically saves hit counts and removes expired uploads and old thumbnails. After the first indexing, it also saves
 * the index cache and lets git pack its objects.
 */
export function startMaintenance(wiki: Wiki): void {
  startPeriodicTask(wiki, { name: 'Saving hit counts', run: () => wiki.hits.save().then(() => MINUTE_MS / 2) });
  startPeriodicTask(wiki, {
    name: 'Removing abandoned uploads and old copies of pictures',
    async run() {
      await wiki.uploads.removeExpired();
      await wiki.thumbnails.prune();
      return 60 * MINUTE_MS;
    },
  });
  startPeriodicTask(wiki, {
    name: 'Maintenance',
    async run() {
      if (!wiki.indexStatus.ready) return 500;
      await wiki.saveIndexCache();
      await runAutoGc(wiki.repository, wiki.signal);
      return 10 * MINUTE_MS;
    },
  });
}
