import { foldName } from '../pages/names.js';
import { type Layout, type Location, locate, SETTINGS_PATH } from '../pages/paths.js';
import { MultiMap } from '../runtime/collections.js';
import type { CommitRecord, FileHistory, RecordedChange, Revision, TimelineEntry, TimelineQuery } from './query.js';

/** The timeline's mutable versions of the types that it exposes as read-only. */
interface MutableFileHistory extends FileHistory {
  revisions: Revision[];
}

interface MutableEntry extends TimelineEntry {
  revisions: Revision[];
}

export const latestOf = (history: FileHistory): Revision => history.revisions.at(-1) as Revision;
export const previousOf = (revision: Revision): Revision | undefined =>
  revision.history.revisions[revision.version - 2];

const keyOf = ({ kind, name }: Location): string => `${kind[0]}${foldName(name)}`;

export class Timeline implements TimelineQuery {
  readonly entries: TimelineEntry[] = [];
  readonly conflicts = new Set<string>();
  readonly moved = new Set<FileHistory>();
  readonly published = new Map<string, number>();
  /** Each version of wiki.yaml, oldest first. One without a blob is its removal. */
  readonly settingsBlobs: { position: number; oid: string | undefined }[] = [];
  accessVersion = 0;
  private readonly byCommit = new Map<string, TimelineEntry>();
  /** The history of the file that has a path now, or had it last. */
  private readonly byPath = new Map<string, MutableFileHistory>();
  /** File histories by the names that they had before a rename or deletion. */
  private readonly byFormerName = new MultiMap<MutableFileHistory>();

  constructor(readonly layout: Layout) {}

  entry(oid: string): TimelineEntry | undefined {
    return this.byCommit.get(oid);
  }

  findEntry(prefix: string): TimelineEntry | undefined {
    if (!/^[\da-f]{4,40}$/.test(prefix)) return undefined;
    return this.entry(prefix) ?? this.entries.findLast(({ commit }) => commit.oid.startsWith(prefix));
  }

  historyAt(path: string): MutableFileHistory | undefined {
    const history = this.byPath.get(path);
    return history && latestOf(history).path === path && latestOf(history).oid ? history : undefined;
  }

  formerlyNamed(location: Location): MutableFileHistory[] {
    const recency = (history: MutableFileHistory): number => this.entry(latestOf(history).commit.oid)?.position ?? 0;
    return this.byFormerName.get(keyOf(location)).sort((a, b) => recency(b) - recency(a));
  }

  findDeleted(location: Location): MutableFileHistory | undefined {
    return this.formerlyNamed(location).find((history) => {
      const { oid, path } = latestOf(history);
      return !oid && keyOf(locate(path, this.layout)) === keyOf(location);
    });
  }

  append(commit: CommitRecord): void {
    const entry: MutableEntry = { commit, position: this.entries.length, revisions: [] };
    this.entries.push(entry);
    this.byCommit.set(commit.oid, entry);
    for (const { path, from, kind } of commit.changes) if (kind !== 'inherited') this.conflicts.delete(from ?? path);
    for (const path of commit.conflicts ?? []) this.conflicts.add(path);
    this.recordAccessChanges(entry);
    // Every history is found before any moves, so that two files can swap names. Removals go first, so that a page
    // that changes its shard or markup in one commit keeps its history.
    const found = commit.changes.map((change) => ({ change, history: this.findHistoryFor(change) }));
    for (const { change, history } of found) {
      if (!change.oid && history) this.recordChange(entry, change, history);
    }
    for (const { change, history } of found) {
      if (!change.oid) continue;
      const restored =
        history ?? (this.entries.length > 1 ? this.findDeleted(locate(change.path, this.layout)) : undefined);
      this.recordChange(entry, change, restored ?? { revisions: [] });
    }
    for (const path of commit.unchanged ?? []) {
      const history = this.historyAt(path);
      if (history) this.addRevision(entry, history, path, latestOf(history).oid);
    }
  }

  private recordAccessChanges({ commit, position }: TimelineEntry): void {
    const settings =
      commit.changes.find(({ path }) => path === SETTINGS_PATH) ??
      commit.changes.find(({ from }) => from === SETTINGS_PATH);
    if (settings)
      this.settingsBlobs.push({ position, oid: settings.path === SETTINGS_PATH ? settings.oid : undefined });
    for (const path of commit.published ?? []) this.published.set(path, position);
    if (settings || commit.published) this.accessVersion++;
  }

  private findHistoryFor({ path, from, kind, oid }: RecordedChange): MutableFileHistory | undefined {
    // An edit on a side branch belongs to the page even if that has been renamed on the main one.
    if (kind === 'changed' && oid) return this.byPath.get(from ?? path);
    return this.historyAt(path);
  }

  private recordChange(entry: MutableEntry, { path, oid, kind }: RecordedChange, history: MutableFileHistory): void {
    const latest = history.revisions.at(-1);
    if (latest?.path === path && latest.oid === oid) return;
    // A merge counts only where it overrides the latest revision, which must then be among its ancestors.
    if (kind === 'inherited' && latest && !this.contains(entry, latest.commit)) return;
    if (latest && (!oid || latest.path !== path)) {
      this.byFormerName.add(keyOf(locate(latest.path, this.layout)), history);
      this.moved.add(history);
      this.accessVersion++;
    }
    this.byPath.set(path, history);
    this.addRevision(entry, history, path, oid);
  }

  private addRevision(entry: MutableEntry, history: MutableFileHistory, path: string, oid: string | undefined): void {
    const latest = history.revisions.at(-1);
    if (latest?.commit === entry.commit) {
      Object.assign(latest, { path, oid });
      return;
    }
    const revision = { version: history.revisions.length + 1, commit: entry.commit, history, path, oid };
    // `push` on an empty array allocates room for many items, and most of these lists stay short.
    if (latest) history.revisions.push(revision);
    else history.revisions = [revision];
    if (entry.revisions.length > 0) entry.revisions.push(revision);
    else entry.revisions = [revision];
  }

  contains(descendant: TimelineEntry, commit: CommitRecord): boolean {
    const minPosition = this.entry(commit.oid)?.position ?? Number.POSITIVE_INFINITY;
    const reached = new Set([descendant]);
    for (const entry of reached) {
      if (entry.commit === commit) return true;
      for (const parent of entry.commit.parents.map((oid) => this.entry(oid))) {
        if (parent && parent.position >= minPosition) reached.add(parent);
      }
    }
    return false;
  }
}
