/** Keeps the proposal store consistent with the proposals' branches. Call these inside `withWriteLock`. */
import { hasRole, OPERATOR, type Person } from '../../access/person.js';
import { parseCommitMessage } from '../../pages/commit-message.js';
import type { CommitReader } from '../../store/objects/commit-reader.js';
import { readCommit } from '../../store/objects/commits.js';
import type { RefUpdate } from '../../store/transport/push-hooks.js';
import type { View } from '../read/view.js';
import type { Wiki } from '../wiki.js';
import { createEvent, isAuthor, isOpen, type Proposal, proposalRefPrefixes } from './proposal-store.js';

/** Returns the reason to refuse a push to a proposal's branch, or `undefined` if it is allowed. */
export async function validateProposalPush(
  { wiki, person }: View,
  reader: CommitReader,
  { ref, from, to }: RefUpdate,
): Promise<string | undefined> {
  const proposal = wiki.proposals.findOpenByRef(ref);
  if (from && !hasRole(person, 'reviewer') && !(proposal && isAuthor(person, proposal))) {
    return 'only its author or a reviewer may move a proposal’s branch. Choose another name.';
  }
  const base = to && (await reader.mergeBase(wiki.head ?? to, to));
  if (to && !base) return 'a proposal must branch from the wiki.';
  return to && base === to ? 'it proposes nothing that the wiki lacks.' : undefined;
}

/** Closes a proposal. Its branch is deleted, and a ref that is hidden from clients keeps its commits. */
export async function closeProposal(
  wiki: Wiki,
  person: Person,
  proposal: Proposal,
  state: 'accepted' | 'rejected' | 'superseded',
  comment = '',
): Promise<Proposal> {
  const { repository } = wiki;
  const closedRef = proposalRefPrefixes(repository).closed + proposal.number;
  await repository.writer.moveRef(closedRef, repository.refs.read(closedRef), proposal.tip, person);
  const closed = await wiki.proposals.amend(proposal, createEvent(person, state, comment), { state });
  await repository.writer.deleteRef(proposal.ref);
  return closed;
}

/**
 * Records that a person has created, moved or deleted a proposal's branch. Returns the proposal, or `undefined` if a
 * deleted branch had no open one.
 */
export async function recordBranchUpdate(
  wiki: Wiki,
  person: Person,
  { ref, to: tip }: Omit<RefUpdate, 'from'>,
): Promise<Proposal | undefined> {
  const { repository, proposals } = wiki;
  const existing = proposals.findOpenByRef(ref);
  if (!tip) return existing && closeProposal(wiki, person, existing, 'superseded');
  const base = await repository.mergeBase(wiki.head ?? tip, tip);
  const paths = (await repository.diff(base, tip)).map(({ path }) => path);
  if (existing) {
    const changes = { base, tip, paths: [...new Set([...existing.paths, ...paths])], state: 'submitted' as const };
    return proposals.amend(existing, createEvent(person, 'updated'), changes);
  }
  const title = parseCommitMessage((await readCommit(repository.objects, tip)).message).summary;
  const events = [createEvent(person, 'submitted')];
  return proposals.add({
    ref,
    title,
    author: person.name,
    authorId: person.id,
    state: 'submitted',
    base,
    tip,
    paths,
    events,
  });
}

/**
 * Updates the proposals after changes made to their branches outside Sheaf, such as a push by path or a manual merge.
 */
export async function reconcileProposals(wiki: Wiki): Promise<void> {
  await wiki.whenHistoryReady();
  const branches = await wiki.repository.listRefs(proposalRefPrefixes(wiki.repository).open);
  for (const proposal of wiki.proposals.all().filter(isOpen)) {
    const tip = branches.get(proposal.ref);
    if (wiki.fullIndex.timeline.entry(tip ?? proposal.tip)) await closeProposal(wiki, OPERATOR, proposal, 'accepted');
    else if (tip !== proposal.tip) await recordBranchUpdate(wiki, OPERATOR, { ref: proposal.ref, to: tip });
    branches.delete(proposal.ref);
  }
  for (const [ref, to] of branches)
    if (!wiki.fullIndex.timeline.entry(to)) await recordBranchUpdate(wiki, OPERATOR, { ref, to });
}
