/** Resumes a sync that a history rewrite paused, keeping the side that an admin has chosen. */
import { OPERATOR } from '../../access/person.js';
import { Refusal } from '../../pages/refusal.js';
import { readCommit } from '../../store/objects/commits.js';
import { commitDirtyFiles, moveBranch, withWriteLock } from '../edit/write.js';
import type { SyncSide, Wiki } from '../wiki.js';
import { mergeBranches } from './merge-branches.js';
import { findRewrittenSide, recordSyncedCommit, resolveSyncTarget } from './sync-state.js';

export interface ResumeResult {
  /** The files whose changes since the last sync could not be carried over. */
  left: string[];
  /** The hidden ref that keeps the discarded side's commits, if any would otherwise be lost. */
  keptAs?: string;
}

const staleChoice = (): Refusal => new Refusal('conflict', 'The two sides have changed meanwhile. Look again.');

async function keepInBackupRef({ repository }: Wiki, commit: string): Promise<string> {
  const ref = `refs/sheaf/set-aside/${commit.slice(0, 10)}`;
  await repository.writer.moveRef(ref, undefined, commit, OPERATOR);
  return ref;
}

/**
 * Reapplies the commits that were never synced on top of `onto`. A conflicting change is skipped, since it may contain
 * a secret that the rewrite removed.
 */
async function replayCommits(wiki: Wiki, range: string[], onto: string): Promise<{ tip: string; left: string[] }> {
  const { repository } = wiki;
  const commits = await repository.git.text(['rev-list', '--reverse', '--first-parent', ...range, `^${onto}`, '--']);
  const left = new Set<string>();
  let tip = onto;
  for (const oid of commits.split('\n').filter(Boolean)) {
    const { parents, author, message } = await readCommit(repository.objects, oid);
    const merge = await mergeBranches(
      wiki,
      tip,
      oid,
      { mine: '', theirs: '' },
      { base: parents[0], skipsConflicts: true },
    );
    for (const path of merge.conflicts) left.add(path);
    if (merge.edits.length > 0)
      tip = await repository.writeCommit({ parents: [tip], edits: merge.edits, author, committer: OPERATOR, message });
  }
  return { tip, left: [...left] };
}

async function rebaseOntoRemote(wiki: Wiki, syncedCommit: string, theirs: string): Promise<ResumeResult> {
  for (;;) {
    const head = wiki.head ?? theirs;
    const { tip, left } = await replayCommits(wiki, [head, `^${syncedCommit}`], theirs);
    const paths = (await wiki.repository.diff(head, tip)).map(({ path }) => path);
    if ((await commitDirtyFiles(wiki, paths)).length > 0) continue;
    const keptAs = left.length > 0 ? await keepInBackupRef(wiki, head) : undefined;
    if (await moveBranch(wiki, head, tip, OPERATOR)) return { left, keptAs };
  }
}

/** Makes both sides follow the history of `winner`. Throws a `Refusal` if the sync is no longer paused. */
export function resumeSync(wiki: Wiki, winner: SyncSide): Promise<ResumeResult> {
  const { upstream } = wiki;
  return upstream.queue(async () => {
    if (!wiki.settings.sync || !upstream.rewritten) throw staleChoice();
    const target = await resolveSyncTarget(wiki);
    const { remote, ref, syncedCommit } = target;
    const theirs = await remote.fetch(ref, { check: true });
    const kept = winner === 'wiki' ? wiki.head : theirs;
    if (!syncedCommit || !(await findRewrittenSide(wiki, target, theirs))) throw staleChoice();
    if (!kept)
      throw new Refusal('conflict', 'The remote no longer has the branch, so there is nothing to take from it.');
    let resumed: ResumeResult;
    if (winner === 'remote') resumed = await withWriteLock(wiki, () => rebaseOntoRemote(wiki, syncedCommit, kept));
    else {
      resumed = {
        left: [],
        keptAs: theirs && theirs !== syncedCommit ? await keepInBackupRef(wiki, theirs) : undefined,
      };
      await remote.push(kept, ref, theirs);
    }
    await recordSyncedCommit(wiki, target, kept);
    Object.assign(upstream, { error: undefined, rewritten: undefined });
    upstream.refresh?.();
    return resumed;
  });
}
