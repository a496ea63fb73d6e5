/** Commits in one order, and the numbered revisions of each file that follow from it. */
import { foldName } from '../pages/names.js';
import { type Layout, type Location, locate, SETTINGS_PATH } from '../pages/paths.js';
import { MultiMap } from '../runtime/collections.js';

export interface RecordedChange {
  path: string;
  /** Nothing if the file was removed. */
  oid: string | undefined;
  kind: 'added' | 'changed' | 'inherited';
  /** The path before a rename. */
  from?: string;
}

/** What the index keeps of a commit. It does not depend on which branch the commit is on. */
export interface CommitRecord {
  oid: string;
  parents: string[];
  author: string;
  email: string;
  /** When it was written, in seconds since 1970. */
  time: number;
  summary: string;
  minor: boolean;
  /** For a merge, a file that is as in one parent and not as in another is `inherited`. */
  changes: RecordedChange[];
  conflicts?: string[];
  unchanged?: string[];
  published?: string[];
}

export interface Revision {
  readonly version: number;
  readonly commit: CommitRecord;
  readonly lineage: Lineage;
  path: string;
  /** Nothing if this revision deleted the file. */
  oid: string | undefined;
}

/** One page or attachment through its renames, deletions and restorations. */
export interface Lineage {
  revisions: Revision[];
}

export interface TimelineEntry {
  commit: CommitRecord;
  position: number;
  revisions: Revision[];
}

export const latestOf = (lineage: Lineage): Revision => lineage.revisions.at(-1) as Revision;
export const previousOf = (revision: Revision): Revision | undefined =>
  revision.lineage.revisions[revision.version - 2];

const keyOf = ({ kind, name }: Location): string => `${kind[0]}${foldName(name)}`;

export class Timeline {
  /** Oldest first. A commit always comes after its parents. */
  readonly entries: TimelineEntry[] = [];
  /** The paths of files in which a merge kept both versions, and which nobody has changed since. */
  readonly conflicts = new Set<string>();
  /** The lineages that have been deleted or have changed their path. */
  readonly moved = new Set<Lineage>();
  /** The position at which an admin last published the history of each former path. */
  readonly published = new Map<string, number>();
  /** Each version of wiki.yaml, oldest first. One without a blob is its removal. */
  readonly settingsBlobs: { position: number; oid: string | undefined }[] = [];
  /** Counts the changes to those three, on which it depends who may read what. */
  accessVersion = 0;
  private readonly byCommit = new Map<string, TimelineEntry>();
  /** The lineage that has a path now, or had it last. */
  private readonly byPath = new Map<string, Lineage>();
  /** Lineages under the names that they have lost, by rename or deletion. */
  private readonly byLostName = new MultiMap<Lineage>();

  constructor(readonly layout: Layout) {}

  entry(oid: string): TimelineEntry | undefined {
    return this.byCommit.get(oid);
  }

  /** Finds a commit by its id or the start of it. */
  findEntry(prefix: string): TimelineEntry | undefined {
    if (!/^[\da-f]{4,40}$/.test(prefix)) return undefined;
    return this.entry(prefix) ?? this.entries.findLast(({ commit }) => commit.oid.startsWith(prefix));
  }

  /** The lineage of a file that exists. */
  lineageAt(path: string): Lineage | undefined {
    const lineage = this.byPath.get(path);
    return lineage && latestOf(lineage).path === path && latestOf(lineage).oid ? lineage : undefined;
  }

  /** The lineages that once had a name and lost it, the most recently changed first. */
  formerlyNamed(location: Location): Lineage[] {
    const recency = (lineage: Lineage): number => this.entry(latestOf(lineage).commit.oid)?.position ?? 0;
    return this.byLostName.get(keyOf(location)).sort((a, b) => recency(b) - recency(a));
  }

  /** The deleted file that last had a name. */
  deleted(location: Location): Lineage | undefined {
    return this.formerlyNamed(location).find((lineage) => {
      const { oid, path } = latestOf(lineage);
      return !oid && keyOf(locate(path, this.layout)) === keyOf(location);
    });
  }

  append(commit: CommitRecord): void {
    const entry: TimelineEntry = { commit, position: this.entries.length, revisions: [] };
    this.entries.push(entry);
    this.byCommit.set(commit.oid, entry);
    for (const { path, from, kind } of commit.changes) if (kind !== 'inherited') this.conflicts.delete(from ?? path);
    for (const path of commit.conflicts ?? []) this.conflicts.add(path);
    this.noteAccessChanges(entry);
    // Every lineage is found before any moves, so that two files can swap names. Removals go first, so that a page
    // that changes its shard or markup in one commit carries on.
    const found = commit.changes.map((change) => ({ change, lineage: this.lineageOf(change) }));
    for (const { change, lineage } of found) {
      if (!change.oid && lineage) this.record(entry, change, lineage);
    }
    for (const { change, lineage } of found) {
      if (!change.oid) continue;
      const restored =
        lineage ?? (this.entries.length > 1 ? this.deleted(locate(change.path, this.layout)) : undefined);
      this.record(entry, change, restored ?? { revisions: [] });
    }
    for (const path of commit.unchanged ?? []) {
      const lineage = this.lineageAt(path);
      if (lineage) this.addRevision(entry, lineage, path, latestOf(lineage).oid);
    }
  }

  private noteAccessChanges({ commit, position }: TimelineEntry): void {
    const settings =
      commit.changes.find(({ path }) => path === SETTINGS_PATH) ??
      commit.changes.find(({ from }) => from === SETTINGS_PATH);
    if (settings)
      this.settingsBlobs.push({ position, oid: settings.path === SETTINGS_PATH ? settings.oid : undefined });
    for (const path of commit.published ?? []) this.published.set(path, position);
    if (settings || commit.published) this.accessVersion++;
  }

  private lineageOf({ path, from, kind, oid }: RecordedChange): Lineage | undefined {
    // An edit on a side branch belongs to the page even if that has been renamed on the main one.
    if (kind === 'changed' && oid) return this.byPath.get(from ?? path);
    return this.lineageAt(path);
  }

  private record(entry: TimelineEntry, { path, oid, kind }: RecordedChange, lineage: Lineage): void {
    const latest = lineage.revisions.at(-1);
    if (latest?.path === path && latest.oid === oid) return;
    // A merge counts only where it sets aside the latest revision, which it cannot if it does not contain it.
    if (kind === 'inherited' && latest && !this.contains(entry, latest.commit)) return;
    if (latest && (!oid || latest.path !== path)) {
      this.byLostName.add(keyOf(locate(latest.path, this.layout)), lineage);
      this.moved.add(lineage);
      this.accessVersion++;
    }
    this.byPath.set(path, lineage);
    this.addRevision(entry, lineage, path, oid);
  }

  private addRevision(entry: TimelineEntry, lineage: Lineage, path: string, oid: string | undefined): void {
    const latest = lineage.revisions.at(-1);
    if (latest?.commit === entry.commit) {
      Object.assign(latest, { path, oid });
      return;
    }
    const revision = { version: lineage.revisions.length + 1, commit: entry.commit, lineage, path, oid };
    // A push makes an empty array reserve room for many, and most of these lists stay short.
    if (latest) lineage.revisions.push(revision);
    else lineage.revisions = [revision];
    if (entry.revisions.length > 0) entry.revisions.push(revision);
    else entry.revisions = [revision];
  }

  /** Whether a commit is this one or among its ancestors. */
  contains(descendant: TimelineEntry, commit: CommitRecord): boolean {
    const floor = this.entry(commit.oid)?.position ?? Number.POSITIVE_INFINITY;
    const reached = new Set([descendant]);
    for (const entry of reached) {
      if (entry.commit === commit) return true;
      for (const parent of entry.commit.parents.map((oid) => this.entry(oid))) {
        if (parent && parent.position >= floor) reached.add(parent);
      }
    }
    return false;
  }
}
