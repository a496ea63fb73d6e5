import { hasRole } from '../../access/person.js';
import { foldName, normalizeName } from '../../pages/names.js';
import { Refusal } from '../../pages/refusal.js';
import { withUnixLineEnds } from '../../pages/text.js';
import { isRegularFile } from '../../store/objects/trees.js';
import { type Edit, planEdit } from '../edit/save.js';
import { planUploads } from '../edit/uploads/pending.js';
import { assertWritable, type CommitPlan, withWriteLock, writeCheckedCommit } from '../edit/write.js';
import { pageLocation, type View } from '../read/view.js';
import { closeProposal, recordBranchUpdate } from './branches.js';
import { isAuthor, isOpen, type Proposal, proposalRefPrefixes } from './proposal-store.js';
import { ownProposalFor, requireProposal } from './proposals.js';

async function commitToProposal(
  view: View,
  ref: string,
  from: string | undefined,
  parent: string | undefined,
  plan: CommitPlan,
): Promise<Proposal> {
  const { wiki, person } = view;
  if (plan.edits.length === 0) throw new Refusal('invalid', 'Nothing was changed, so there is nothing to propose.');
  const to = await writeCheckedCommit(wiki, person, 'propose', parent, plan);
  if (!(await wiki.repository.writer.moveRef(ref, from, to, person))) {
    throw new Refusal('conflict', 'The proposal has changed meanwhile. Look at it again.');
  }
  return (await recordBranchUpdate(wiki, person, { ref, to })) as Proposal;
}

/**
 * Submits an edit as a proposal on a new branch. It supersedes the person's open proposal for that page, unless that
 * one also changes other pages.
 */
export function propose(view: View, edit: Edit): Promise<Proposal> {
  const { wiki, person } = view;
  assertWritable(wiki);
  const refusal = view.refusalToChange(pageLocation(normalizeName(edit.name)), 'propose');
  if (refusal) throw refusal;
  return withWriteLock(wiki, async () => {
    await wiki.whenHistoryReady();
    const plan = await planEdit(view, edit);
    const earlier = ownProposalFor(view, view.locate(plan.path).name);
    const ref = `${proposalRefPrefixes(wiki.repository).open}${wiki.proposals.nextNumber}-${Date.now().toString(36)}`;
    const proposal = await commitToProposal(view, ref, undefined, wiki.head, plan);
    const others = earlier?.paths.filter((path) => path !== plan.path && view.locate(path).kind !== 'attachment');
    if (earlier && others?.length === 0)
      await closeProposal(wiki, person, earlier, 'superseded', `See proposal ${proposal.number}.`);
    return proposal;
  });
}

/**
 * Returns a page's version in a proposal, for further editing. Throws a `Refusal` unless the proposal is open and has
 * the page, and the person is its author or a reviewer.
 */
export async function requireProposedPage(
  view: View,
  number: string | number,
  name: string,
): Promise<{ proposal: Proposal; path: string; oid: string }> {
  await view.wiki.whenHistoryReady();
  const proposal = requireProposal(view, number);
  if (!isOpen(proposal) || !(isAuthor(view.person, proposal) || hasRole(view.person, 'reviewer'))) {
    throw new Refusal('forbidden', 'Only its author or a reviewer may change a proposal, and only while it is open.');
  }
  for (const path of proposal.paths.filter((one) => foldName(view.locate(one).name) === foldName(name))) {
    const file = await view.wiki.repository.entryAt(proposal.tip, path);
    if (isRegularFile(file) && view.locate(path).kind === 'page') return { proposal, path, oid: file.oid };
  }
  throw new Refusal('not_found', 'There is no page called “{name}”.', { name });
}

/** Adds a commit to a proposal. The edit's base is the proposal's last commit. */
export function revise(view: View, number: string | number, edit: Edit): Promise<Proposal> {
  const { name, base, summary } = edit;
  return withWriteLock(view.wiki, async () => {
    const { proposal, path, oid } = await requireProposedPage(view, number, name);
    const page = { name: view.locate(path).name, path };
    const uploadPlan = await planUploads(view, page, edit.text, edit.uploads, proposal.paths);
    const { content, isChanged } = await view.encode({ path, oid }, withUnixLineEnds(uploadPlan.text), edit.toUtf8);
    const edits = [...(isChanged ? [{ path, content }] : []), ...uploadPlan.edits];
    return commitToProposal(view, proposal.ref, base, proposal.tip, {
      edits,
      message: { summary: summary || `Edit ${name}` },
    });
  });
}
