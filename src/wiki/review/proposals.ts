import { allAdmit } from '../../access/grants.js';
import { Refusal } from '../../pages/refusal.js';
import type { FileChange } from '../../store/objects/trees.js';
import { withWriteLock } from '../edit/write.js';
import type { View } from '../read/view.js';
import { reconcileProposals } from './branches.js';
import { isAuthor, isOpen, type Proposal } from './proposal-store.js';

/** A person must be able to read every file that a proposal touches. Visitors see only anonymous proposals. */
function seesProposal(view: View, { paths, authorId, base }: Proposal): boolean {
  const { person, wiki } = view;
  const { timeline, catalog } = wiki.fullIndex;
  const seesPath = (path: string): boolean => {
    const file = view.locate(path);
    if (!view.sees({ ...file, path })) return false;
    if (!catalog.file(path) && !allAdmit(wiki.access.readAccess.grantsForProposedFile(path, base), person))
      return false;
    return view.seesAll || timeline.formerlyNamed(file).every(({ revisions }) => revisions.every(view.seesRevision));
  };
  return (person.signedIn || !authorId) && paths.every(seesPath);
}

/** Returns the proposals that the person may see, newest first. Throws a `Refusal` if they are not signed in. */
export async function listProposals(view: View): Promise<Proposal[]> {
  const { wiki, person } = view;
  if (!person.signedIn) throw new Refusal('unauthenticated', 'Sign in to see proposals.');
  if (!wiki.options.mirror) await withWriteLock(wiki, () => reconcileProposals(wiki));
  return wiki.proposals
    .all()
    .filter((proposal) => seesProposal(view, proposal))
    .reverse();
}

/** Throws a `Refusal` if there is no such proposal, or the person may not see it. */
export function requireProposal(view: View, number: string | number): Proposal {
  const proposal = view.wiki.proposals.all()[Number(number) - 1];
  if (proposal && seesProposal(view, proposal)) return proposal;
  throw new Refusal('not_found', 'There is no proposal {number}.', { number });
}

/** Returns the open proposals that touch the page with this name. */
export const openProposalsFor = (view: View, name: string): Proposal[] =>
  view.wiki.proposals
    .all()
    .filter(
      (one) => isOpen(one) && one.paths.some((path) => view.locate(path).name === name) && seesProposal(view, one),
    );

/** Returns the person's latest open proposal that touches a page, or `undefined` if there is none. */
export const ownProposalFor = (view: View, name: string): Proposal | undefined =>
  openProposalsFor(view, name).findLast((proposal) => isAuthor(view.person, proposal));

export const changesIn = (view: View, { base, tip }: Proposal): Promise<FileChange[]> =>
  view.wiki.repository.diffWithRenames(base, tip);
