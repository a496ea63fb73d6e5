/** Judges a push as the same edits would be judged in the browser, and follows it when it has landed. */
import { setImmediate as nextTurn } from 'node:timers/promises';
import { Gate } from '../access/gate.js';
import { hasRole } from '../access/person.js';
import type { WikiFile } from '../indexes/catalog.js';
import { parseMessage } from '../indexes/commit-message.js';
import { foldCase } from '../pages/names.js';
import type { Archive } from '../store/archive.js';
import { readCommit } from '../store/commits.js';
import { ownChanges, readLog } from '../store/log.js';
import type { PendingPush, RefUpdate } from '../store/transport.js';
import type { FileChange } from '../store/trees.js';
import { type Problem, problemsIn } from './check.js';
import { isProposalRef } from './proposals/book.js';
import { noteBranch, objectionToProposalPush } from './proposals/branches.js';
import type { View } from './view.js';
import { followMove, rescueDiskEdits, whileWriting } from './write.js';

export interface PushLinks {
  page(page: WikiFile): string;
  proposal(number: number): string;
}

interface Verdict {
  /** One line for each thing that is refused. */
  objections: Set<string>;
  /** The new commits that name someone else as their author. */
  byOthers: string[];
}

const MAX_LISTED = 20;

function listSome(push: PendingPush, lines: string[], total = lines.length): void {
  for (const line of lines) push.say(`  ${line}`);
  if (total > lines.length) push.say(`  and ${total - lines.length} more`);
}

async function objectionToRef(view: View, archive: Archive, update: RefUpdate): Promise<string | undefined> {
  const { wiki, person } = view;
  const { ref, from, to } = update;
  const isWiki = ref === wiki.repository.branch;
  if (!/^refs\/(heads|tags)\//.test(ref)) return 'only branches and tags can be pushed.';
  if (!isWiki && !isProposalRef(ref) && !hasRole(person, 'editor'))
    return 'only editors may push other branches and tags.';
  if (isWiki && from !== wiki.indexes.head) return 'the wiki has changed meanwhile. Pull, then push again.';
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
  const gate = new Gate({ ...wiki.precinct, archive }, person, right);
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
  const { head } = wiki.indexes;
  const commits =
    ref === wiki.repository.branch
      ? archive.commitsSince(head, to)
      : readLog(archive.git, [to, ...(head ? [`^${head}`] : []), '--']);
  for await (const commit of commits) {
    await judge(ownChanges(commit));
    // A trailer can add a revision to a file, or flag it, without changing it.
    const { unchanged, conflicts } = parseMessage(commit.message);
    for (const path of [...unchanged, ...conflicts]) {
      const refusal = view.refusalToChange(view.locate(path), right);
      if (refusal) verdict.objections.add(`${path}: ${refusal.message}`);
    }
    if (foldCase(commit.author.name) !== foldCase(person.name)) verdict.byOthers.push(commit.oid);
  }
  if (ref !== wiki.repository.branch) return;
  // So is the sum of them, since a merge can drop other people's changes without making any of its own.
  const sum = await archive.diff(head, to);
  await judge(sum);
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

async function report(view: View, push: PendingPush, changes: FileChange[], links: PushLinks): Promise<void> {
  const pages = changes.flatMap(({ path }) => view.file(path) ?? []).filter((file) => file.kind === 'page');
  if (pages.length === 0) return;
  push.say('Changed pages:');
  listSome(push, pages.slice(0, MAX_LISTED).map(links.page), pages.length);
  const problems: Problem[] = [];
  for (const page of pages.slice(0, 10 * MAX_LISTED)) {
    problems.push(...(await problemsIn(view, page)).slice(0, 1000));
    await nextTurn();
  }
  const warnings = problems.map(({ path, line, message }) => `${path}:${line}: ${message}`);
  if (warnings.length > 0) push.say('Warnings:');
  listSome(push, warnings.slice(0, MAX_LISTED), warnings.length);
}

export function receivePush(view: View, push: PendingPush, links: PushLinks): Promise<void> {
  const { wiki, person } = view;
  const { repository } = wiki;
  return whileWriting(wiki, async () => {
    const verdict: Verdict = { objections: new Set(), byOthers: [] };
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
    await Promise.all(push.updates.map(({ ref }) => repository.refs.clearLocks(ref)));
    const made = await push.accept();
    for (const update of made.filter(({ ref }) => isProposalRef(ref))) {
      const proposal = await noteBranch(wiki, person, update);
      if (proposal && update.to) push.say(`Your proposal: ${links.proposal(proposal.number)}`);
    }
    const moved = made.find(({ ref }) => ref === repository.branch);
    if (!moved?.to) return;
    await followMove(wiki, moved.from, moved.to);
    await report(view, push, await repository.diff(moved.from, moved.to), links);
  });
}
