import { compareText } from '../pages/names.js';
import type { Layout } from '../pages/paths.js';
import type { Archive } from '../store/archive.js';
import { type LoggedCommit, ownChanges, withoutRenames } from '../store/log.js';
import { type FileChange, isRegularFile } from '../store/trees.js';
import { inSlices } from './collections.js';
import { parseMessage } from './commit-message.js';
import { type CommitRecord, type RecordedChange, Timeline } from './timeline.js';

/** Pairs removals and additions as a commit's trailers say, in place of git's guesses. */
export function withDeclaredRenames(changes: FileChange[], renames: [string, string][]): FileChange[] {
  if (renames.length === 0) return changes;
  const byPath = new Map(withoutRenames(changes).map((change) => [change.path, change]));
  for (const [from, path] of renames) {
    const [removed, added] = [byPath.get(from), byPath.get(path)];
    if (!removed || removed.after || !added || added.before) continue;
    byPath.delete(from);
    byPath.set(path, { path, from, before: removed.before, after: added.after });
  }
  return [...byPath.values()];
}

function toRecord(commit: LoggedCommit): CommitRecord {
  const { summary, minor, renames, conflicts } = parseMessage(commit.message);
  const recorded = ({ path, from, before, after }: FileChange, inherited: boolean): RecordedChange => ({
    path,
    oid: isRegularFile(after) ? after.oid : undefined,
    kind: inherited ? 'inherited' : isRegularFile(before) ? 'changed' : 'added',
    from,
  });
  const own = withDeclaredRenames(ownChanges(commit), renames);
  let changes = own.map((change) => recorded(change, false));
  if (commit.parents.length > 1) {
    const inherited = withoutRenames(commit.diffs.flat()).map((change) => recorded(change, true));
    changes = [...new Map([...inherited, ...changes].map((change) => [change.path, change])).values()];
  }
  const { oid, parents, author, committed } = commit;
  const record = {
    oid,
    parents,
    author: author.name,
    email: author.email,
    time: author.time,
    committed,
    summary,
    minor,
    changes,
  };
  return conflicts.length > 0 ? { ...record, conflicts } : record;
}

/** Keeps the timeline of the branch. Each commit is read from git once. */
export class History {
  timeline: Timeline;
  head: string | undefined;

  constructor(
    private readonly archive: Archive,
    layout: Layout,
  ) {
    this.timeline = new Timeline(layout);
  }

  /** `remembered` are the commits of some earlier head, oldest first, which need not be read again. */
  async advance(head: string | undefined, layout: Layout, remembered: CommitRecord[] = []): Promise<void> {
    if (head === this.head && layout === this.timeline.layout) return;
    const fresh = new Map<string, CommitRecord>();
    const known = this.head ?? remembered.at(-1)?.oid;
    if (head && head !== known) {
      for await (const commit of this.archive.commitsSince(known, head)) fresh.set(commit.oid, toRecord(commit));
    }
    const run = head && this.head && layout === this.timeline.layout ? straightRun(fresh, this.head, head) : undefined;
    if (run) await inSlices(run, (commit) => this.timeline.append(commit));
    else {
      for (const commit of remembered) fresh.set(commit.oid, commit);
      const timeline = new Timeline(layout);
      const commits = await inOrder(head, (oid) => fresh.get(oid) ?? this.timeline.entry(oid)?.commit);
      await inSlices(commits, (commit) => timeline.append(commit));
      this.timeline = timeline;
    }
    this.head = head;
  }
}

/** The commits from `from` to `to`, oldest first, if there is no merge among them. */
function straightRun(commits: Map<string, CommitRecord>, from: string, to: string): CommitRecord[] | undefined {
  const run: CommitRecord[] = [];
  for (let oid = to; oid !== from; ) {
    const commit = commits.get(oid);
    if (commit?.parents.length !== 1) return undefined;
    run.push(commit);
    oid = commit.parents[0] as string;
  }
  return run.reverse();
}

/**
 * The ancestors of a head by commit time, where no commit counts as older than its parents. The order depends on the
 * commits alone, so a rebuilt index numbers revisions as one that followed the branch step by step.
 */
async function inOrder(
  head: string | undefined,
  find: (oid: string) => CommitRecord | undefined,
): Promise<CommitRecord[]> {
  const placed = new Map<string, { commit: CommitRecord; time: number; depth: number }>();
  const stack = [head && find(head)];
  function* pending(): Generator<CommitRecord> {
    for (let top = stack.at(-1); top; top = stack.at(-1)) yield top;
  }
  await inSlices(pending(), (commit) => {
    const waiting = commit.parents.find((oid) => !placed.has(oid) && find(oid));
    if (waiting) {
      stack.push(find(waiting));
      return;
    }
    const place = { commit, time: commit.committed, depth: 0 };
    for (const oid of commit.parents) {
      place.time = Math.max(place.time, placed.get(oid)?.time ?? 0);
      place.depth = Math.max(place.depth, (placed.get(oid)?.depth ?? 0) + 1);
    }
    placed.set(commit.oid, place);
    stack.pop();
  });
  return [...placed.values()]
    .sort((a, b) => a.time - b.time || a.depth - b.depth || compareText(a.commit.oid, b.commit.oid))
    .map(({ commit }) => commit);
}
