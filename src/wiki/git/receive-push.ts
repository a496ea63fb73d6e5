/** Judges a push as the same edits would be judged in the browser, and follows it when it has landed. */
import { Gate } from '../../access/gate.js';
import { hasRole } from '../../access/person.js';
import { parseMessage } from '../../pages/commit-message.js';
import { foldCase } from '../../pages/names.js';
import { SETTINGS_PATH } from '../../pages/paths.js';
import type { Archive } from '../../store/objects/commit-reader.js';
import { readCommit } from '../../store/objects/commits.js';
import { ownChanges } from '../../store/objects/log.js';
import type { FileChange } from '../../store/objects/trees.js';
import type { PendingPush, RefUpdate } from '../../store/transport/push-hooks.js';
import { currentReaders } from '../edit/widening.js';
import { followMove, rescueDiskEdits, whileWriting } from '../edit/write.js';
import type { View } from '../read/view.js';
import { noteBranch, objectionToProposalPush } from '../review/branches.js';
import { isProposalRef } from '../review/proposal-store.js';
import { listSome, type PushLinks, reportPages, reportRules, reportWidened } from './push-report.js';

interface Verdict {
  /** One line for each thing that is refused. */
  objections: Set<string>;
  /** The new commits that name someone else as their author. */
  byOthers: string[];
  /** What the push changes on the wiki's branch. */
  sum: FileChange[];
}

async function objectionToRef(view: View, archive: Archive, update: RefUpdate): Promise<string | undefined> {
  const { wiki, person } = view;
  const { ref, from, to } = update;
  const isWiki = ref === wiki.repository.branch;
  if (!/^refs\/(heads|tags)\//.test(ref)) return 'only branches and tags can be pushed.';
  if (!isWiki && !isProposalRef(ref) && !hasRole(person, 'editor'))
    return 'only editors may push other branches and tags.';
  if (isWiki && from !== wiki.head) return 'the wiki has changed meanwhile. Pull, then push again.';
  if (to && !(await archive.objects.isCommit(to))) return 'it does not name a commit.';
  if (isProposalRef(ref)) return objectionToProposalPush(view, archive, update);
  if (!from || (person.role === 'admin' && !isWiki)) return undefined;
  if (!to) return isWiki ? 'the wiki’s branch cannot be deleted.' : 'only admins may delete branches and tags.';
  const isNext = isWiki && (await readCommit(archive.objects, to)).parents.includes(from);
  return isNext || (await archive.mergeBase(from, to)) === from
    ? undefined
    : 'force pushes are refused. Pull, then push again.';
}

async function judgeUpdate(view: View, archive: Archive, update: RefUpdate, verdict: Verdict): Promise<void> {
  const { wiki, person } = view;
  const { ref, to } = update;
  const objection = await objectionToRef(view, archive, update);
  if (objection) verdict.objections.add(`${ref}: ${objection}`);
  if (objection || !to) return;

  const right = isProposalRef(ref) ? 'propose' : 'edit';
  const { head } = wiki;
  const sum = await archive.diff(head, to);
  const edits = sum.map(({ path, after }) => ({ path, content: after }));
  const gate = new Gate({ ...wiki.gateContext, archive }, person, right, edits);
  const judged = new Set<string>();
  const judge = async (changes: FileChange[]): Promise<void> => {
    const fresh = changes.filter(({ path, before, after }) => {
      const key = `${before?.oid} ${after?.mode} ${after?.oid} ${path}`;
      return !judged.has(key) && judged.add(key);
    });
    for (let at = 0; at < fresh.length; at += 64) {
      const batch = fresh.slice(at, at + 64).map(async ({ path, from, before, after }) => {
        const refusal = await gate.judge({ path, from, before, content: after });
        if (refusal) verdict.objections.add(`${path}: ${refusal.message}`);
      });
      await Promise.all(batch);
    }
  };
  // Every commit is judged, since history keeps what a later commit of the same push takes back.
  const commits =
    ref === wiki.repository.branch ? archive.commitsSince(head, to) : archive.log([to, ...(head ? [`^${head}`] : [])]);
  for await (const commit of commits) {
    await judge(ownChanges(commit));
    // A trailer can add a revision to a file, or flag it, without changing it.
    const { unchanged, conflicts, published } = parseMessage(commit.message);
    const unpublishable = published.length > 0 && gate.refusalToPublish();
    if (unpublishable) verdict.objections.add(`${commit.oid.slice(0, 7)}: ${unpublishable.message}`);
    for (const path of [...unchanged, ...conflicts]) {
      const refusal = view.refusalToChange(view.locate(path), right);
      if (refusal) verdict.objections.add(`${path}: ${refusal.message}`);
    }
    if (foldCase(commit.author.name) !== foldCase(person.name)) verdict.byOthers.push(commit.oid);
  }
  if (ref !== wiki.repository.branch) return;
  // So is the sum of them, since a merge can drop other people's changes without making any of its own.
  await judge(sum);
  verdict.sum = sum;
  for (const [path, refusal] of verdict.objections.size > 0 ? [] : await gate.judgeTogether())
    verdict.objections.add(`${path}: ${refusal.message}`);
  const added = sum.filter((change) => !change.before).map((change) => change.path);
  for (const [path, refusal] of await gate.collisions(to, added)) verdict.objections.add(`${path}: ${refusal.message}`);
  if (verdict.objections.size > 0) return;
  for (const path of await rescueDiskEdits(
    wiki,
    sum.map((change) => change.path),
  )) {
    verdict.objections.add(
      `${path}: it had been edited on the server’s disk, which is now committed. Pull, then push again.`,
    );
  }
}

export function receivePush(view: View, push: PendingPush, links: PushLinks): Promise<void> {
  const { wiki, person } = view;
  const { repository } = wiki;
  return whileWriting(wiki, async () => {
    await wiki.whenHistoryReady();
    const verdict: Verdict = { objections: new Set(), byOthers: [], sum: [] };
    const archive = push.quarantine ? repository.withQuarantine(push.quarantine) : undefined;
    try {
      for (const update of push.updates) await judgeUpdate(view, archive ?? repository, update, verdict);
    } finally {
      archive?.objects.close();
    }
    if (verdict.objections.size > 0) {
      push.say('Sheaf refused this push, and nothing was changed:');
      return listSome(push, [...verdict.objections].sort().slice(0, 1000), verdict.objections.size);
    }

    await wiki.pushers.record(person.name, verdict.byOthers);
    const changesSettings = verdict.sum.some(({ path }) => path === SETTINGS_PATH);
    const removed = verdict.sum.flatMap(({ path, after }) => (after ? [] : path));
    const readers = await currentReaders(wiki, changesSettings ? undefined : removed);
    const made = await repository.writer.acceptPush(push);
    for (const update of made.filter(({ ref }) => isProposalRef(ref))) {
      const proposal = await noteBranch(wiki, person, update);
      if (proposal && update.to) push.say(`Your proposal: ${links.proposal(proposal.number)}`);
    }
    const moved = made.find(({ ref }) => ref === repository.branch);
    const astray = !moved && made.find(({ ref, to }) => to && ref.startsWith('refs/heads/') && !isProposalRef(ref));
    if (astray) {
      const [pushed, own] = [astray.ref, repository.branch].map((ref) => ref.slice('refs/heads/'.length));
      push.say(
        `The wiki is the branch “${own}”, so “${pushed}” does not show. To publish it: git push origin HEAD:${own}`,
      );
    }
    if (!moved?.to) return;
    await followMove(wiki, moved.from, moved.to);
    await reportPages(view, push, verdict.sum, links);
    await reportWidened(view, push, readers);
    if (changesSettings) await reportRules(view, push);
  });
}
