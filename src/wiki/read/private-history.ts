/** Lists the deleted and renamed files whose history is still under an earlier rule, and lets an admin publish it. */
import type { FormerName } from '../../access/former-names.js';
import { describeGrants, memoizedAdmitsMore } from '../../access/grants.js';
import { compareText, sortKey } from '../../pages/names.js';
import type { Location } from '../../pages/paths.js';
import { personFinder } from '../edit/widened-access.js';
import { commitChange } from '../edit/write.js';
import type { Wiki } from '../wiki.js';
import type { View } from './view.js';

export interface PrivateHistory extends Location {
  path: string;
  /** The last commit that changed it under this name. */
  commit: string;
  isDeleted: boolean;
  /** Who may read it now, in the syntax of wiki.yaml. */
  readers: string;
  /** Who could read it under the current rules alone. */
  readersIfPublished: string;
}

/** Returns the former names that fewer people may read than the current rules allow, sorted. It is for admins only. */
export async function privateHistory(wiki: Wiki): Promise<PrivateHistory[]> {
  await wiki.whenHistoryReady();
  const { formerNames, rules } = wiki.access.readAccess;
  const admitsMore = memoizedAdmitsMore(personFinder(wiki));
  const describe = (former: FormerName): [string, PrivateHistory][] => {
    const { kind, name, grants, last } = former;
    const today = rules.grants('read', former);
    if (!admitsMore(today, grants)) return [];
    const { path, oid, commit } = last;
    const [readers, readersIfPublished] = [describeGrants(grants), describeGrants(today)];
    return [[path, { kind, name, path, isDeleted: !oid, commit: commit.oid, readers, readersIfPublished }]];
  };
  const byPath = new Map(formerNames?.all.flatMap(describe));
  return [...byPath.values()].sort((a, b) => compareText(sortKey(a.name), sortKey(b.name)));
}

/** Puts the revisions at these former paths under the current rules alone, with a commit that changes no file. */
export async function publishHistory({ wiki, person }: View, paths: string[]): Promise<void> {
  const wanted = new Set(paths);
  await commitChange(wiki, person, async () => {
    const published = (await privateHistory(wiki)).flatMap(({ path }) => (wanted.has(path) ? path : []));
    return { edits: [], message: { summary: 'Publish the history of deleted and renamed files', published } };
  });
}
