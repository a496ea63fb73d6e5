/** What changed in the wiki, as one person may see it. */

import { latestOf, previousOf, type Revision, type TimelineEntry } from '../../indexes/index.js';
import { foldCase, foldName } from '../../pages/names.js';
import { isOrderFile, type Location } from '../../pages/paths.js';
import { Refusal } from '../../pages/refusal.js';
import type { Window } from '../../runtime/collections.js';
import type { View } from './view.js';

const MANY_FILES = 100;

export interface Authorship {
  commit: string;
  author: string;
  /** The account that pushed the commit, when its author is someone else. */
  pushedBy?: string;
  date: Date;
  summary: string;
  minor: boolean;
}

export interface ChangedFile extends Location {
  action: 'created' | 'edited' | 'renamed' | 'deleted';
  version: number;
  /** The ids of the blobs before and after. */
  blobs: [string | undefined, string | undefined];
  paths: [before: string | undefined, after: string];
  /** The name before a rename. */
  from?: string;
  /** Where the file is now, or was last. */
  now: Location & { path: string; exists: boolean };
}

export interface ChangeSet extends Authorship {
  files: ChangedFile[];
  /** The total number of files, of which `files` may hold only some. */
  fileCount: number;
}

export interface ChangeFilter {
  author?: string;
  /** A page, with everything under it. */
  folder?: string;
  minor?: boolean;
  major?: boolean;
  since?: Date;
  /** Leaves out the pages that are drafts now. */
  omitsDrafts?: boolean;
}

/** Whether a person may read all that a commit changed, as they must for its summary, which may name any of it. */
function seesWholeCommit(view: View, oid: string): boolean {
  const { fullIndex, indexStatus, access } = view.wiki;
  const revisions = fullIndex.timeline.entry(oid)?.revisions;
  const check = (): boolean => revisions?.every((one) => seesBothSides(view, one) || isOrderFile(one.path)) ?? false;
  if (!revisions || revisions.length < MANY_FILES) return check();
  // An import is the last change of most pages, and every view of one asks.
  const key = `${indexStatus.namesVersion} ${oid} ${view.audience}`;
  const { wholeCommits } = access.readAccess;
  const sees = wholeCommits.get(key) ?? check();
  wholeCommits.set(key, sees);
  return sees;
}

export function authorshipOf(view: View, commit: Revision['commit']): Authorship {
  const { oid, author, time, summary, minor } = commit;
  const pushedBy = view.wiki.pushers.pusherOf(oid);
  const date = new Date(Math.min(time * 1000, Date.UTC(9999, 0)));
  return {
    commit: oid,
    author,
    pushedBy,
    date,
    summary: view.seesAll || seesWholeCommit(view, oid) ? summary : '',
    minor,
  };
}

function seesBothSides(view: View, revision: Revision): boolean {
  const previous = previousOf(revision);
  return view.seesRevision(revision) && (!previous || view.seesRevision(previous));
}

export function describeRevision(view: View, revision: Revision): ChangedFile {
  const previous = seesBothSides(view, revision) ? previousOf(revision) : undefined;
  const location = view.locate(revision.path);
  const from = previous?.oid && previous.path !== revision.path ? view.locate(previous.path).name : location.name;
  const action = !revision.oid ? 'deleted' : !previous?.oid ? 'created' : from === location.name ? 'edited' : 'renamed';
  const { path, oid } = latestOf(revision.history);
  const now = { ...view.locate(path), path, exists: oid !== undefined };
  return {
    ...location,
    action,
    version: revision.version,
    blobs: [previous?.oid, revision.oid],
    paths: [previous?.path, revision.path],
    from: action === 'renamed' ? from : undefined,
    now,
  };
}

function changeSetOf(view: View, entry: TimelineEntry, revisions: readonly Revision[], files: Window): ChangeSet {
  const shown = revisions
    .slice(files.offset, files.offset + files.limit)
    .map((revision) => describeRevision(view, revision));
  return { ...authorshipOf(view, entry.commit), files: shown, fileCount: revisions.length };
}

const visibleRevisions = (view: View, { revisions }: TimelineEntry): readonly Revision[] =>
  view.seesAll ? revisions : revisions.filter(view.seesRevision);

/** Returns the commits that changed something which the person may read, newest first. */
export async function recentChanges(
  view: View,
  { author, folder, minor = true, major = true, since, omitsDrafts }: ChangeFilter,
  { offset, limit }: Window,
  filesPerCommit = 8,
): Promise<{ changes: ChangeSet[]; more: boolean }> {
  await view.wiki.whenHistoryReady();
  const { entries } = view.wiki.fullIndex.timeline;
  const [wantedAuthor, wantedFolder] = [foldCase(author ?? ''), `${foldName(folder ?? '').replace(/\/$/, '')}/`];
  const isInFolder = ({ path }: Revision): boolean => `${foldName(view.locate(path).name)}/`.startsWith(wantedFolder);
  const isDraft = ({ history }: Revision): boolean => view.isDraft(view.file(latestOf(history).path) ?? { meta: {} });
  const isWanted = (revision: Revision): boolean =>
    (!folder || isInFolder(revision)) && !(omitsDrafts && isDraft(revision));
  const changes: ChangeSet[] = [];
  let skipped = 0;
  for (let at = entries.length - 1; at >= 0; at--) {
    const entry = entries[at] as TimelineEntry;
    const { commit } = entry;
    if (!(commit.minor ? minor : major) || (author && foldCase(commit.author) !== wantedAuthor)) continue;
    if (since && commit.time * 1000 < since.getTime()) continue;
    const revisions =
      folder || omitsDrafts ? visibleRevisions(view, entry).filter(isWanted) : visibleRevisions(view, entry);
    if (revisions.length === 0 || skipped++ < offset) continue;
    if (changes.length === limit) return { changes, more: true };
    changes.push(changeSetOf(view, entry, revisions, { offset: 0, limit: filesPerCommit }));
  }
  return { changes, more: false };
}

/** Returns one commit's changes. Throws a `Refusal` if there is no such commit that the person may see. */
export async function changeSetAt(view: View, id: string, files: Window): Promise<ChangeSet> {
  await view.wiki.whenHistoryReady();
  const entry = view.wiki.fullIndex.timeline.findEntry(id);
  const revisions = entry ? visibleRevisions(view, entry) : [];
  // A project's commits outside the wiki's folder are not shown.
  if (!entry || (revisions.length === 0 && (!view.seesAll || view.wiki.repository.folder)))
    throw new Refusal('not_found', 'There is no commit “{id}”.', { id });
  return changeSetOf(view, entry, revisions, files);
}

/**
 * Returns the commits after a cursor, oldest first. A cursor is a commit id, or the `next` of an earlier call. That
 * also holds the commit's position, so that no commit is skipped if a merge has since put others before it. Throws a
 * `Refusal` if the commit is unknown.
 */
export async function changesSince(
  view: View,
  cursor: string,
  limit: number,
): Promise<{ changes: ChangeSet[]; next: string; more: boolean }> {
  await view.wiki.whenHistoryReady();
  const { timeline } = view.wiki.fullIndex;
  const [id = '', position] = cursor.split('.');
  const since = timeline.findEntry(id);
  if (id && !since) throw new Refusal('not_found', 'There is no commit “{id}”.', { id });
  let at = since ? since.position + 1 : 0;
  if (since && position !== undefined && Number(position) !== since.position) {
    const seen = new Set([since]);
    for (const { commit } of seen) for (const parent of commit.parents) seen.add(timeline.entry(parent) ?? since);
    at = timeline.entries.find((entry) => !seen.has(entry))?.position ?? at;
  }
  const changes: ChangeSet[] = [];
  for (; at < timeline.entries.length && changes.length < limit; at++) {
    const entry = timeline.entries[at] as TimelineEntry;
    const revisions = visibleRevisions(view, entry);
    if (revisions.length > 0) changes.push(changeSetOf(view, entry, revisions, { offset: 0, limit: revisions.length }));
  }
  const last = timeline.entries[at - 1];
  return { changes, next: last ? `${last.commit.oid}.${last.position}` : '', more: at < timeline.entries.length };
}
