import { signature } from '../../access/secrets.js';
import { maintain } from '../../store/maintenance.js';
import { whileWriting } from '../edit/write.js';
import type { Wiki } from '../wiki.js';
import { repeat } from './repeat.js';

const LOOK_EVERY_MS = 150;
const MINUTE_MS = 60_000;

/** Notices moves of the branch that Sheaf did not make. Looking costs two small reads, and works on every file system. */
export function watchBranch(wiki: Wiki): void {
  const { repository } = wiki;
  repeat(wiki, {
    name: 'Following the branch',
    async run() {
      if (repository.head() !== wiki.head) await wiki.catchUp();
      return LOOK_EVERY_MS;
    },
  });
  repeat(wiki, {
    name: 'Following git’s attributes and settings',
    firstAfterMs: 1000,
    async run() {
      if (wiki.indexStatus.ready) await wiki.catchUp();
      return 1000;
    },
  });
  repeat(wiki, {
    name: 'Updating the files on disk',
    async run() {
      if (repository.workTree && (repository.workTree.lagging || wiki.followedHead !== wiki.head)) {
        await whileWriting(wiki, async () => {});
      }
      return repository.workTree?.lagging ? 1000 : LOOK_EVERY_MS;
    },
  });
}

/** Saves hit counts and the index's cache, clears out private state and lets git pack its objects, after the first indexing and every so often. */
export function keepHouse(wiki: Wiki): void {
  repeat(wiki, { name: 'Saving hit counts', run: () => wiki.hits.save().then(() => MINUTE_MS / 2) });
  repeat(wiki, {
    name: 'Removing abandoned uploads and old copies of pictures',
    async run() {
      await wiki.uploads.removeExpired();
      await wiki.thumbnails.prune();
      return 60 * MINUTE_MS;
    },
  });
  repeat(wiki, {
    name: 'Maintenance',
    async run() {
      if (!wiki.indexStatus.ready) return 500;
      await wiki.saveIndexCache();
      await maintain(wiki.repository, wiki.signal);
      return 10 * MINUTE_MS;
    },
  });
}

/** Tells a mirror, or anyone else, that the branch has moved. */
export function notify(wiki: Wiki, url: string, secret: string): void {
  let told: string | undefined;
  repeat(wiki, {
    name: `Notifying ${new URL(url).host}`,
    async run() {
      const { head } = wiki;
      if (head === told) return LOOK_EVERY_MS;
      const body = JSON.stringify({ head });
      const headers = { 'Content-Type': 'application/json', 'X-Hub-Signature-256': signature(secret, body) };
      const response = await fetch(url, { method: 'POST', headers, body, signal: AbortSignal.timeout(3000) });
      await response.body?.cancel();
      if (!response.ok) throw new Error(`It answered ${response.status}.`);
      told = head;
      return LOOK_EVERY_MS;
    },
  });
}
