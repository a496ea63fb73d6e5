import { withWriteLock } from '../edit/write.js';
import type { Wiki } from '../wiki.js';
import { startPeriodicTask } from './periodic-task.js';

const POLL_MS = 150;

/**
 * Polls for moves of the branch that Sheaf did not make. A poll costs two small reads, and works on any file system.
 */
export function watchBranch(wiki: Wiki): void {
  const { repository } = wiki;
  startPeriodicTask(wiki, {
    name: 'Following the branch',
    async run() {
      if (repository.head() !== wiki.head) await wiki.catchUp();
      return POLL_MS;
    },
  });
  startPeriodicTask(wiki, {
    name: 'Following git’s attributes and settings',
    initialDelayMs: 1000,
    async run() {
      if (wiki.indexStatus.ready) await wiki.catchUp();
      return 1000;
    },
  });
  startPeriodicTask(wiki, {
    name: 'Updating the files on disk',
    async run() {
      if (repository.workTree && (repository.workTree.isBehind || wiki.followedHead !== wiki.head)) {
        await withWriteLock(wiki, async () => {});
      }
      return repository.workTree?.isBehind ? 1000 : POLL_MS;
    },
  });
}
