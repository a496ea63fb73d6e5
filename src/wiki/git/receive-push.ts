/** Checks a push by the same rules as edits in the browser, and updates the wiki once it is accepted. */
import { Gate } from '../../access/gate.js';
import { hasRole } from '../../access/person.js';
import { parseCommitMessage } from '../../pages/commit-message.js';
import { foldCase } from '../../pages/names.js';
import { SETTINGS_PATH } from '../../pages/paths.js';
import type { CommitReader } from '../../store/objects/commit-reader.js';
import { readCommit } from '../../store/objects/commits.js';
import { ownChanges } from '../../store/objects/log.js';
import type { FileChange } from '../../store/objects/trees.js';
import type { PendingPush, RefUpdate } from '../../store/transport/push-hooks.js';
import { snapshotReaders } from '../edit/widened-access.js';
import { catchUpAfterMove, commitDirtyFiles, withWriteLock } from '../edit/write.js';
import type { View } from '../read/view.js';
import { recordBranchUpdate, validateProposalPush } from '../review/branches.js';
import { isProposalRef } from '../review/proposal-store.js';
import { type PushLinks, reportList, reportPages, reportRules, reportWidened } from './push-report.js';

interface PushCheck {
  /** One line for each thing that is refused. */
  errors: Set<string>;
  /** The new commits that name someone else as their author. */
  commitsByOthers: string[];
  /** The net effect of the push on the wiki's branch. */
  netChanges: FileChange[];
}

/** Returns the reason to refuse a ref update, whatever its commits change, or `undefined` if it is allowed. */
async function validateRefUpdate(view: View, reader: CommitReader, update: RefUpdate): Promise<string | undefined> {
  const { wiki, person } = view;
  const { ref, from, to } = update;
  const isWikiBranch = ref === wiki.repository.branch;
  if (!/^refs\/(heads|tags)\//.test(ref)) return 'only branches and tags can be pushed.';
  if (!isWikiBranch && !isProposalRef(ref) && !hasRole(person, 'editor'))
    return 'only editors may push other branches and tags.';
  if (isWikiBranch && from !== wiki.head) return 'the wiki has changed meanwhile. Pull, then push again.';
  if (to && !(await reader.objects.isCommit(to))) return 'it does not name a commit.';
  if (isProposalRef(ref)) return validateProposalPush(view, reader, update);
  if (!from || (person.role === 'admin' && !isWikiBranch)) return undefined;
  if (!to) return isWikiBranch ? 'the wiki’s branch cannot be deleted.' : 'only admins may delete branches and tags.';
  const isDirectChild = isWikiBranch && (await readCommit(reader.objects, to)).parents.includes(from);
  return isDirectChild || (await reader.mergeBase(from, to)) === from
    ? undefined
    : 'force pushes are refused. Pull, then push again.';
}

async function checkUpdate(view: View, reader: CommitReader, update: RefUpdate, result: PushCheck): Promise<void> {
  const { wiki, person } = view;
  const { ref, to } = update;
  const error = await validateRefUpdate(view, reader, update);
  if (error) result.errors.add(`${ref}: ${error}`);
  if (error || !to) return;

  const right = isProposalRef(ref) ? 'propose' : 'edit';
  const { head } = wiki;
  const netChanges = await reader.diff(head, to);
  const edits = netChanges.map(({ path, after }) => ({ path, content: after }));
  const gate = new Gate({ ...wiki.gateContext, reader }, person, right, edits);
  const checked = new Set<string>();
  const checkChanges = async (changes: FileChange[]): Promise<void> => {
    const unchecked = changes.filter(({ path, before, after }) => {
      const key = `${before?.oid} ${after?.mode} ${after?.oid} ${path}`;
      return !checked.has(key) && checked.add(key);
    });
    for (let at = 0; at < unchecked.length; at += 64) {
      const batch = unchecked.slice(at, at + 64).map(async ({ path, from, before, after }) => {
        const refusal = await gate.findRefusal({ path, from, before, content: after });
        if (refusal) result.errors.add(`${path}: ${refusal.message}`);
      });
      await Promise.all(batch);
    }
  };
  // Every commit is checked, since history keeps what a later commit of the same push reverts.
  const commits =
    ref === wiki.repository.branch ? reader.commitsSince(head, to) : reader.log([to, ...(head ? [`^${head}`] : [])]);
  for await (const commit of commits) {
    await checkChanges(ownChanges(commit));
    // A trailer can add a revision to a file, or flag it, without changing it.
    const { unchanged, conflicts, published } = parseCommitMessage(commit.message);
    const publishRefusal = published.length > 0 && gate.findPublishRefusal();
    if (publishRefusal) result.errors.add(`${commit.oid.slice(0, 7)}: ${publishRefusal.message}`);
    for (const path of [...unchanged, ...conflicts]) {
      const refusal = view.refusalToChange(view.locate(path), right);
      if (refusal) result.errors.add(`${path}: ${refusal.message}`);
    }
    if (foldCase(commit.author.name) !== foldCase(person.name)) result.commitsByOthers.push(commit.oid);
  }
  if (ref !== wiki.repository.branch) return;
  // The net changes are checked too, since a merge can drop other people's changes without making any of its own.
  await checkChanges(netChanges);
  result.netChanges = netChanges;
  for (const [path, refusal] of result.errors.size > 0 ? [] : await gate.findCombinedRefusals())
    result.errors.add(`${path}: ${refusal.message}`);
  const added = netChanges.filter((change) => !change.before).map((change) => change.path);
  for (const [path, refusal] of await gate.findCaseCollisions(to, added))
    result.errors.add(`${path}: ${refusal.message}`);
  if (result.errors.size > 0) return;
  for (const path of await commitDirtyFiles(
    wiki,
    netChanges.map((change) => change.path),
  )) {
    result.errors.add(
      `${path}: it had been edited on the server’s disk, which is now committed. Pull, then push again.`,
    );
  }
}

/** Accepts a push or refuses all of it, and prints the outcome to the git client. */
export function receivePush(view: View, push: PendingPush, links: PushLinks): Promise<void> {
  const { wiki, person } = view;
  const { repository } = wiki;
  return withWriteLock(wiki, async () => {
    await wiki.whenHistoryReady();
    const result: PushCheck = { errors: new Set(), commitsByOthers: [], netChanges: [] };
    const reader = push.quarantine ? repository.withQuarantine(push.quarantine) : undefined;
    try {
      for (const update of push.updates) await checkUpdate(view, reader ?? repository, update, result);
    } finally {
      reader?.objects.close();
    }
    if (result.errors.size > 0) {
      push.sendMessage('Sheaf refused this push, and nothing was changed:');
      return reportList(push, [...result.errors].sort().slice(0, 1000), result.errors.size);
    }

    await wiki.pushers.record(person.name, result.commitsByOthers);
    const changesSettings = result.netChanges.some(({ path }) => path === SETTINGS_PATH);
    const removed = result.netChanges.flatMap(({ path, after }) => (after ? [] : path));
    const readers = await snapshotReaders(wiki, changesSettings ? undefined : removed);
    const applied = await repository.writer.acceptPush(push);
    for (const update of applied.filter(({ ref }) => isProposalRef(ref))) {
      const proposal = await recordBranchUpdate(wiki, person, update);
      if (proposal && update.to) push.sendMessage(`Your proposal: ${links.proposal(proposal.number)}`);
    }
    const moved = applied.find(({ ref }) => ref === repository.branch);
    const otherBranch =
      !moved && applied.find(({ ref, to }) => to && ref.startsWith('refs/heads/') && !isProposalRef(ref));
    if (otherBranch) {
      const [pushed, own] = [otherBranch.ref, repository.branch].map((ref) => ref.slice('refs/heads/'.length));
      push.sendMessage(
        `The wiki is the branch “${own}”, so “${pushed}” does not show. To publish it: git push origin HEAD:${own}`,
      );
    }
    if (!moved?.to) return;
    await catchUpAfterMove(wiki, moved.from, moved.to);
    await reportPages(view, push, result.netChanges, links);
    await reportWidened(view, push, readers);
    if (changesSettings) await reportRules(view, push);
  });
}
