import { OPERATOR } from '../../access/person.js';
import { formatCommitMessage } from '../../pages/commit-message.js';
import { commitDirtyFiles, moveBranch } from '../edit/write.js';
import type { Wiki } from '../wiki.js';
import { mergeBranches } from './merge-branches.js';

async function writeMergeCommit(wiki: Wiki, ours: string, theirs: string, source: string): Promise<string> {
  const { edits, renames, conflicts } = await mergeBranches(wiki, ours, theirs, { mine: 'this wiki', theirs: source });
  const summary = conflicts.length > 0 ? `Merge ${source}, keeping both sides of conflicts` : `Merge ${source}`;
  const message = formatCommitMessage({ summary, renames, conflicts }, wiki.repository.folder);
  return wiki.repository.writeCommit({ parents: [ours, theirs], edits, author: OPERATOR, message });
}

/**
 * Merges a remote's or an import's commits into the branch. Call it inside `withWriteLock`. Like commits made on disk,
 * they count as the operator's and bypass the gate.
 */
export async function mergeIncoming(wiki: Wiki, theirs: string, source: string): Promise<void> {
  const { repository } = wiki;
  for (;;) {
    const { head } = wiki;
    const base = head && (await repository.mergeBase(head, theirs));
    if (base === theirs) return;
    const next = !head || base === head ? theirs : await writeMergeCommit(wiki, head, theirs, source);
    const dirtyPaths = await commitDirtyFiles(
      wiki,
      (await repository.diff(head, next)).map(({ path }) => path),
    );
    if (dirtyPaths.length === 0 && (await moveBranch(wiki, head, next, OPERATOR))) return;
  }
}
