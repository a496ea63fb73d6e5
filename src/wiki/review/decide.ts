import { hasRole } from '../../access/person.js';
import { Refusal } from '../../pages/refusal.js';
import { commitChange, withWriteLock } from '../edit/write.js';
import { mergeBranches } from '../git/merge-branches.js';
import type { View } from '../read/view.js';
import { closeProposal } from './branches.js';
import { createEvent, isAuthor, isOpen, type Proposal } from './proposal-store.js';
import { requireProposal } from './proposals.js';

export const VERDICTS = ['comment', 'request-changes', 'accept', 'reject', 'withdraw'] as const;

export interface Decision {
  verdict: (typeof VERDICTS)[number];
  comment?: string;
  /** The commit that the reviewer looked at. If the proposal has changed since, it is not accepted. */
  tip?: string;
}

const MAX_COMMENT_LENGTH = 10_000;

/** Returns the verdicts that a person may give on a proposal now. */
export function verdictsFor({ person }: View, proposal: Proposal): Decision['verdict'][] {
  if (!person.signedIn) return [];
  const reviewerVerdicts =
    isOpen(proposal) && hasRole(person, 'reviewer') ? (['request-changes', 'accept', 'reject'] as const) : [];
  return [
    'comment',
    ...reviewerVerdicts,
    ...(isOpen(proposal) && isAuthor(person, proposal) ? (['withdraw'] as const) : []),
  ];
}

/** Makes a merge commit, so that the proposal's commits enter the history under their author's name. */
async function mergeProposal(view: View, number: number, reviewedTip: string): Promise<void> {
  const { wiki, person } = view;
  await commitChange(wiki, person, async () => {
    const proposal = requireProposal(view, number);
    const { tip, title, author } = proposal;
    if (!isOpen(proposal) || tip !== reviewedTip || wiki.repository.refs.read(proposal.ref) !== tip) {
      throw new Refusal('conflict', 'The proposal has changed meanwhile. Look at it again.');
    }
    if (wiki.fullIndex.timeline.entry(tip)) return undefined;
    // Its merge would bring the old history back.
    if (proposal.base && !wiki.fullIndex.timeline.entry(proposal.base))
      throw new Refusal('conflict', 'The wiki’s history has been rewritten since. Ask the author to propose it again.');
    const { edits, renames, conflicts } = await mergeBranches(wiki, wiki.head ?? tip, tip, {
      mine: 'the wiki',
      theirs: author,
    });
    if (conflicts.length > 0) {
      const names = conflicts
        .map((path) => view.locate(path))
        .filter(view.sees)
        .map(({ name }) => name);
      throw new Refusal('conflict', 'It conflicts with later changes to {names}. Ask its author to propose it again.', {
        names: names.join(', '),
      });
    }
    return { edits, mergeParent: tip, message: { summary: `Accept proposal ${number}: ${title}`, renames } };
  });
}

/**
 * Applies a verdict and returns the updated proposal. Throws a `Refusal` if the person may not give it, or an accepted
 * proposal cannot be merged.
 */
export async function decide(
  view: View,
  number: string | number,
  { verdict, comment = '', tip }: Decision,
): Promise<Proposal> {
  const { wiki, person } = view;
  const requireAllowed = (): Proposal => {
    const proposal = requireProposal(view, number);
    if (verdictsFor(view, proposal).includes(verdict)) return proposal;
    throw new Refusal(person.signedIn ? 'forbidden' : 'unauthenticated', 'You may not do that with this proposal.');
  };
  await wiki.whenHistoryReady();
  const proposal = requireAllowed();
  if (comment.length > MAX_COMMENT_LENGTH) {
    throw new Refusal('too_large', 'A comment is limited to {count} characters.', { count: MAX_COMMENT_LENGTH });
  }
  if (verdict === 'accept') {
    await mergeProposal(view, proposal.number, tip ?? proposal.tip);
    return withWriteLock(wiki, () => closeProposal(wiki, person, proposal, 'accepted', comment));
  }
  return withWriteLock(wiki, async () => {
    const current = requireAllowed();
    if (verdict === 'reject' || verdict === 'withdraw')
      return closeProposal(wiki, person, current, verdict === 'reject' ? 'rejected' : 'superseded', comment);
    if (comment.trim() === '') throw new Refusal('invalid', 'Write a comment first.');
    const startsReview = isOpen(current) && hasRole(person, 'reviewer') && !isAuthor(person, current);
    const event = createEvent(person, verdict === 'comment' ? 'commented' : 'asked for changes', comment);
    return wiki.proposals.amend(current, event, startsReview ? { state: 'in review' } : {});
  });
}
