/** Which pages and files a change makes readable to more people. */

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
  /** Who may read it afterwards, in the words of wiki.yaml. */
  readers: string;
}

/** The grants for reading each of some paths, as they were before a change. */
export type ReadersByPath = Map<string, Grant[]>;

export const personFinder =
  ({ accounts }: Wiki): FindPerson =>
  (name) => {
    const account = accounts.find(name);
    return account && personOf(account);
  };

/** Anyone gets the logo and the styles, and the role that registration gives. */
function effectiveGrants(grants: Grant[], path: string, { logo, css, registration }: Settings): Grant[] {
  if (path === logo || path === css) return [];
  return grants.filter(({ to }) => !to.some((word) => isRole(word) && hasRole({ role: registration }, word)));
}

/** What has become of the file that had a path, whether it is there, renamed or deleted. */
function findCurrentGrants(
  wiki: Wiki,
  access: ReadAccess,
  path: string,
): { path: string; grants: Grant[] } | undefined {
  const { catalog, timeline } = wiki.fullIndex;
  const file = catalog.file(path);
  if (file) return { path, grants: access.ofFile(file) };
  const [lineage] = timeline.formerlyNamed(locate(path, timeline.layout));
  const latest: Revision | undefined = lineage && latestOf(lineage);
  return latest && { path: latest.path, grants: access.ofRevision(latest) };
}

/** Notes who may read these paths now. By default those are all files, deleted ones too. */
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
 * The files that more people may read than in `before`, by name: now, or with `next` if those settings were saved.
 * A page that is listed stands for its attachments and reviews.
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
