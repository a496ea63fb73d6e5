import { lastSegment } from '../../pages/names.js';
import { isSystemFile } from '../../store/open.js';
import type { WorkTree } from '../../store/work-tree/work-tree.js';
import { commitExternalEdits, withWriteLock } from '../edit/write.js';
import type { Wiki } from '../wiki.js';
import { startPeriodicTask } from './periodic-task.js';

const POLL_MS = 700;
/** How long a file must stay unchanged before it is committed. */
const DEBOUNCE_MS = 1200;
/** Backups, swap files and half-written files of Vim, Emacs, JetBrains, Office, browsers and the like. */
const TEMPORARY_FILE =
  /^(\.|#.*#$|~\$|4913$|Thumbs\.db$|desktop\.ini$|sed\w{6}$)|(~|\.(sw[a-p]|te?mp|bak|orig|part|crdownload|crswap|kate-swp)|___jb_\w+___)$|\.tmp\.[\w.]+$/i;

/** Maps each changed path to a fingerprint of its time and size, which changes whenever the file is written. */
async function fingerprintChangedFiles(wiki: Wiki, workTree: WorkTree): Promise<Map<string, string>> {
  const fingerprints = new Map<string, string>();
  for (const path of await workTree.changedPaths()) {
    const isTracked = wiki.fullIndex.catalog.file(path) !== undefined;
    if (!isTracked && (TEMPORARY_FILE.test(lastSegment(path)) || /(^|\/)\./.test(path) || isSystemFile(path))) continue;
    const stats = workTree.disk.inspect(path);
    if (stats === 'blocked' || (stats && stats.size > wiki.settings.limits.attachment)) continue;
    fingerprints.set(path, stats ? `${stats.mtimeMs} ${stats.size}` : 'deleted');
  }
  return fingerprints;
}

/** Commits the files that people save on disk, once each has stayed the same for a moment. */
export function startAutocommit(wiki: Wiki): void {
  let seen = new Map<string, { state: string; since: number }>();
  startPeriodicTask(wiki, {
    name: 'Committing files on disk',
    async run() {
      const { workTree } = wiki.repository;
      if (!workTree || workTree.isMidOperation()) return POLL_MS;
      const now = Date.now();
      const fingerprints = await fingerprintChangedFiles(wiki, workTree);
      const delay = Math.max(POLL_MS, 10 * (Date.now() - now));
      seen = new Map(
        [...fingerprints].map(([path, state]) => [
          path,
          { state, since: seen.get(path)?.state === state ? (seen.get(path)?.since ?? now) : now },
        ]),
      );
      const stablePaths = [...seen].filter(([, { since }]) => now - since >= DEBOUNCE_MS).map(([path]) => path);
      if (stablePaths.length === 0) return delay;
      await withWriteLock(wiki, async () => {
        if (workTree.isBehind) return;
        const edits = await workTree.filterStorable(
          await workTree.findUncommitted(stablePaths, (path) => wiki.fullIndex.catalog.file(path)?.oid),
        );
        if (edits.length > 0) await commitExternalEdits(wiki, edits);
      });
      return delay;
    },
  });
}
