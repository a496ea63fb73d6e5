import { parseCommitMessage } from '../pages/commit-message.js';
import type { Layout } from '../pages/paths.js';
import { defaultSettings, type Settings } from '../pages/settings.js';
import { forEachYielding } from '../runtime/pacing.js';
import type { CommitReader } from '../store/objects/commit-reader.js';
import { type LoggedCommit, ownChanges, splitRenames } from '../store/objects/log.js';
import { type FileChange, isRegularFile } from '../store/objects/trees.js';
import { readValidSettings } from './effective-settings.js';
import type { CommitRecord, RecordedChange, SettingsVersion } from './query.js';
import { Timeline } from './timeline.js';

/** Pairs removals and additions as a commit's trailers say, in place of git's guesses. */
export function withDeclaredRenames(changes: FileChange[], renames: [string, string][]): FileChange[] {
  if (renames.length === 0) return changes;
  const byPath = new Map(splitRenames(changes).map((change) => [change.path, change]));
  for (const [from, path] of renames) {
    const [removed, added] = [byPath.get(from), byPath.get(path)];
    if (!removed || removed.after || !added || added.before) continue;
    byPath.delete(from);
    byPath.set(path, { path, from, before: removed.before, after: added.after });
  }
  return [...byPath.values()];
}

function toRecord(commit: LoggedCommit, folder: string): CommitRecord {
  const { summary, minor, renames, conflicts, unchanged, published } = parseCommitMessage(commit.message, folder);
  const recorded = ({ path, from, before, after }: FileChange, inherited: boolean): RecordedChange => ({
    path,
    oid: isRegularFile(after) ? after.oid : undefined,
    kind: inherited ? 'inherited' : isRegularFile(before) ? 'changed' : 'added',
    from,
  });
  const own = withDeclaredRenames(ownChanges(commit), renames);
  let changes = own.map((change) => recorded(change, false));
  if (commit.parents.length > 1) {
    const inherited = splitRenames(commit.diffs.flat()).map((change) => recorded(change, true));
    changes = [...new Map([...inherited, ...changes].map((change) => [change.path, change])).values()];
  }
  const { oid, parents, author } = commit;
  return {
    oid,
    parents,
    author: author.name,
    email: author.email,
    time: author.time,
    summary,
    minor,
    changes,
    ...(conflicts.length > 0 && { conflicts }),
    ...(unchanged.length > 0 && { unchanged }),
    ...(published.length > 0 && { published }),
  };
}

/** Keeps the timeline of the branch. Each commit is read from git once. */
export class HistoryIndex {
  timeline: Timeline;
  head: string | undefined;
  /** The reader's `historyVersion` under which the commits were read. */
  version = '';
  /** Every valid version of wiki.yaml, oldest first. */
  settingsVersions: SettingsVersion[] = [];
  private readonly settingsByBlob = new Map<string | undefined, Settings | undefined>([
    [undefined, defaultSettings('plain')],
  ]);

  constructor(
    private readonly reader: CommitReader,
    layout: Layout,
  ) {
    this.timeline = new Timeline(layout);
  }

  /**
   * Brings the timeline to `head`. `cachedCommits` are those of an earlier head, oldest first, and are not read again.
   */
  async advance(
    head: string | undefined,
    layout: Layout,
    version: string,
    cachedCommits: CommitRecord[] = [],
  ): Promise<void> {
    const isStillValid = !this.head || version === this.version;
    if (head === this.head && layout === this.timeline.layout && isStillValid) return;
    const newCommits = new Map<string, CommitRecord>();
    const known = isStillValid ? (this.head ?? cachedCommits.at(-1)?.oid) : undefined;
    if (head && head !== known) {
      for await (const commit of this.reader.commitsSince(known, head))
        newCommits.set(commit.oid, toRecord(commit, this.reader.folder));
    }
    for (const commit of cachedCommits) if (!newCommits.has(commit.oid)) newCommits.set(commit.oid, commit);
    const canAppend = isStillValid && layout === this.timeline.layout && mainlineReaches(newCommits, head, this.head);
    const timeline = canAppend ? this.timeline : new Timeline(layout);
    const find = (oid: string): CommitRecord | undefined =>
      timeline.entry(oid) ? undefined : (newCommits.get(oid) ?? this.timeline.entry(oid)?.commit);
    await forEachYielding(inArrivalOrder(head, find), (commit) => timeline.append(commit));
    this.settingsVersions = await this.readSettingsVersions(timeline);
    this.timeline = timeline;
    this.head = head;
    this.version = version;
  }

  private async readSettingsVersions({ settingsBlobs }: Timeline): Promise<SettingsVersion[]> {
    const versions: SettingsVersion[] = [];
    for (const { position, oid } of settingsBlobs) {
      if (oid && !this.settingsByBlob.has(oid)) this.settingsByBlob.set(oid, await readValidSettings(this.reader, oid));
      const settings = this.settingsByBlob.get(oid);
      if (settings) versions.push({ position, settings });
    }
    return versions;
  }
}

/** The messages of `git pull`, whose merge has the wiki's branch as its second parent. */
const PULL_MERGE_SUMMARY = /^Merge (branch '[^']+' of |remote-tracking branch '(refs\/remotes\/)?\w+\/(?!proposals\/))/;

/** Returns a commit's parents, starting with the one that was the wiki's head before it. */
const orderedParentsOf = ({ parents, summary }: CommitRecord): readonly string[] =>
  parents.length > 1 && PULL_MERGE_SUMMARY.test(summary) ? parents.toReversed() : parents;

function mainlineReaches(
  commits: Map<string, CommitRecord>,
  from: string | undefined,
  to: string | undefined,
): boolean {
  let oid = from;
  for (let commit = commits.get(oid ?? ''); commit && oid !== to; commit = commits.get(oid ?? ''))
    [oid] = orderedParentsOf(commit);
  return oid === to;
}

/**
 * Yields the ancestors of a head in the order in which they reached the wiki: a merged branch comes just before its
 * merge. So revisions keep their numbers when older work is merged, and a rebuilt index numbers them the same.
 * `find` must return `undefined` for a commit that has been yielded.
 */
function* inArrivalOrder(
  head: string | undefined,
  find: (oid: string) => CommitRecord | undefined,
): Generator<CommitRecord> {
  const stack = [head && find(head)];
  for (let commit = stack.at(-1); commit; commit = stack.at(-1)) {
    const pendingParent = orderedParentsOf(commit).find(find);
    if (pendingParent) stack.push(find(pendingParent));
    else yield stack.pop() as CommitRecord;
  }
}
