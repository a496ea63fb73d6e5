/** Finds the pages and files that a change makes readable to more people. */

import { personOf } from '../../access/account.js';
import { describeGrants, type FindPerson, type Grant, memoizedAdmitsMore } from '../../access/grants.js';
import { hasRole, isRole } from '../../access/person.js';
import type { ReadAccess } from '../../access/read-access.js';
import { latestOf, type Revision } from '../../indexes/index.js';
import { ancestorsOf, compareText, sortKey } from '../../pages/names.js';
import { type Location, locate, SETTINGS_PATH } from '../../pages/paths.js';
import type { Settings } from '../../pages/settings.js';
import { forEachYielding } from '../../runtime/pacing.js';
import type { Wiki } from '../wiki.js';

export interface WidenedFile extends Location {
  isDeleted: boolean;
  /** Who may read it after the change, in the syntax of wiki.yaml. */
  readers: string;
}

/** The read grants of each path, as they were before a change. */
export type ReadersByPath = Map<string, Grant[]>;

export const personFinder =
  ({ accounts }: Wiki): FindPerson =>
  (name) => {
    const account = accounts.find(name);
    return account && personOf(account);
  };

/** Drops the grants that keep nobody out: the logo and stylesheet are public, and anyone can register for a role. */
function effectiveGrants(grants: Grant[], path: string, { logo, css, registration }: Settings): Grant[] {
  if (path === logo || path === css) return [];
  return grants.filter(({ to }) => !to.some((word) => isRole(word) && hasRole({ role: registration }, word)));
}

/**
 * Returns the latest path and the read grants of the file that had a path, even if it was renamed or deleted since.
 * Returns `undefined` if no file had the path.
 */
function findCurrentGrants(
  wiki: Wiki,
  access: ReadAccess,
  path: string,
): { path: string; grants: Grant[] } | undefined {
  const { catalog, timeline } = wiki.fullIndex;
  const file = catalog.file(path);
  if (file) return { path, grants: access.grantsForFile(file) };
  const [history] = timeline.formerlyNamed(locate(path, timeline.layout));
  const latest: Revision | undefined = history && latestOf(history);
  return latest && { path: latest.path, grants: access.grantsForRevision(latest) };
}

/** Returns who may read these paths now, for `findWidenedFiles`. The default is every file, including deleted ones. */
export async function snapshotReaders(wiki: Wiki, paths?: string[]): Promise<ReadersByPath> {
  const { readAccess } = wiki.access;
  const readers: ReadersByPath = new Map();
  const deleted = readAccess.formerNames?.all.flatMap(({ last }) => (last.oid ? [] : last.path)) ?? [];
  if (!readAccess.rules.restrictsReading && !readAccess.formerNames?.distinctGrants.length) return readers;
  await forEachYielding(
    paths ?? [...[...wiki.fullIndex.catalog.allFiles()].map(({ path }) => path), ...deleted],
    (path) => {
      const grants = path === SETTINGS_PATH ? undefined : findCurrentGrants(wiki, readAccess, path)?.grants;
      if (grants) readers.set(path, effectiveGrants(grants, path, wiki.settings));
    },
  );
  return readers;
}

/**
 * Returns the files that more people may read than in `before`, sorted by name. With `next`, it compares as if those
 * settings were saved. The attachments and reviews of a listed page are omitted.
 */
export async function findWidenedFiles(wiki: Wiki, before: ReadersByPath, next?: Settings): Promise<WidenedFile[]> {
  const access = next ? wiki.access.readAccessWith(next) : wiki.access.readAccess;
  const admitsMore = memoizedAdmitsMore(personFinder(wiki));
  const found = new Map<string, WidenedFile>();
  await forEachYielding(before, ([formerPath, earlier]) => {
    const now = findCurrentGrants(wiki, access, formerPath);
    const grants = now && effectiveGrants(now.grants, now.path, next ?? wiki.settings);
    if (!now || !grants || !admitsMore(grants, earlier)) return;
    const isDeleted = !wiki.fullIndex.catalog.file(now.path);
    found.set(now.path, { ...locate(now.path, wiki.settings.layout), isDeleted, readers: describeGrants(grants) });
  });
  const pages = new Set([...found.values()].flatMap(({ kind, name }) => (kind === 'page' ? name : [])));
  const isCoveredByPage = ({ kind, name }: WidenedFile): boolean =>
    kind === 'review' ? pages.has(name) : kind === 'attachment' && ancestorsOf(name).some((above) => pages.has(above));
  return [...found.values()]
    .filter((file) => !isCoveredByPage(file))
    .map((file) => ({ file, key: sortKey(file.name) }))
    .sort((a, b) => compareText(a.key, b.key))
    .map(({ file }) => file);
}
