import { lastSegment } from '../../pages/names.js';
import { isClutter } from '../../store/open.js';
import type { WorkTree } from '../../store/work-tree/work-tree.js';
import { commitExternalEdits, whileWriting } from '../edit/write.js';
import type { Wiki } from '../wiki.js';
import { repeat } from './repeat.js';

const LOOK_EVERY_MS = 700;
const SETTLE_MS = 1200;
/** Backups, swap files and half-written files of Vim, Emacs, JetBrains, Office, browsers and the like. */
const TEMPORARY =
  /^(\.|#.*#$|~\$|4913$|Thumbs\.db$|desktop\.ini$|sed\w{6}$)|(~|\.(sw[a-p]|te?mp|bak|orig|part|crdownload|crswap|kate-swp)|___jb_\w+___)$|\.tmp\.[\w.]+$/i;

/** What the changed files look like now. It stays the same while nobody is writing. */
async function survey(wiki: Wiki, workTree: WorkTree): Promise<Map<string, string>> {
  const states = new Map<string, string>();
  for (const path of await workTree.changedPaths()) {
    const isTracked = wiki.fullIndex.catalog.file(path) !== undefined;
    if (!isTracked && (TEMPORARY.test(lastSegment(path)) || /(^|\/)\./.test(path) || isClutter(path))) continue;
    const stats = workTree.disk.inspect(path);
    if (stats === 'blocked' || (stats && stats.size > wiki.settings.limits.attachment)) continue;
    states.set(path, stats ? `${stats.mtimeMs} ${stats.size}` : 'deleted');
  }
  return states;
}

/** Commits the files that people save on disk, once each has stayed the same for a moment. */
export function autocommit(wiki: Wiki): void {
  let seen = new Map<string, { state: string; since: number }>();
  repeat(wiki, {
    name: 'Committing files on disk',
    async run() {
      const { workTree } = wiki.repository;
      if (!workTree || workTree.isMidOperation()) return LOOK_EVERY_MS;
      const now = Date.now();
      const states = await survey(wiki, workTree);
      const pause = Math.max(LOOK_EVERY_MS, 10 * (Date.now() - now));
      seen = new Map(
        [...states].map(([path, state]) => [
          path,
          { state, since: seen.get(path)?.state === state ? (seen.get(path)?.since ?? now) : now },
        ]),
      );
      const settled = [...seen].filter(([, { since }]) => now - since >= SETTLE_MS).map(([path]) => path);
      if (settled.length === 0) return pause;
      await whileWriting(wiki, async () => {
        if (workTree.lagging) return;
        const edits = await workTree.storable(
          await workTree.uncommitted(settled, (path) => wiki.fullIndex.catalog.file(path)?.oid),
        );
        if (edits.length > 0) await commitExternalEdits(wiki, edits);
      });
      return pause;
    },
  });
}
