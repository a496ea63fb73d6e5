import { createHash } from 'node:crypto';
import { z } from 'zod';
import type { Person } from '../../access/person.js';
import type { Dataset, StateStore } from '../../state/state-store.js';

const PROPOSAL_REFS = 'refs/heads/proposals/';

/**
 * Returns the ref prefixes of open and closed proposals. A wiki in a folder of a project has its own, so that it
 * neither adds to the project's branches nor mistakes them for proposals.
 */
export function proposalRefPrefixes({ folder }: { folder: string }): { open: string; closed: string } {
  if (!folder) return { open: PROPOSAL_REFS, closed: 'refs/sheaf/proposals/' };
  const own = `refs/sheaf/folders/${createHash('sha1').update(folder).digest('hex')}`;
  return { open: `${own}/open/`, closed: `${own}/closed/` };
}

export const STATES = ['submitted', 'in review', 'accepted', 'rejected', 'superseded'] as const;

const eventSchema = z.object({
  kind: z.enum(['submitted', 'updated', 'commented', 'asked for changes', 'accepted', 'rejected', 'superseded']),
  author: z.string(),
  comment: z.string().default(''),
  time: z.number(),
});

const proposalSchema = z.object({
  number: z.number(),
  ref: z.string(),
  title: z.string(),
  author: z.string(),
  /** The id of the author's account, if there is one. */
  authorId: z.string().optional(),
  state: z.enum(STATES),
  /** The commit that it branched from. `tip` is its latest commit. */
  base: z.string().optional(),
  tip: z.string(),
  /** Every file that it touches. Whoever may not read one of them does not see the proposal. */
  paths: z.array(z.string()),
  events: z.array(eventSchema),
});

export type Proposal = z.output<typeof proposalSchema>;
export type ProposalEvent = z.output<typeof eventSchema>;

export const isProposalRef = (ref: string): boolean => ref.startsWith(PROPOSAL_REFS);
export const isOpen = ({ state }: Proposal): boolean => state === 'submitted' || state === 'in review';
export const isAuthor = (person: Person, { authorId }: Proposal): boolean =>
  authorId !== undefined && authorId === person.id;

export const createEvent = ({ name }: Person, kind: ProposalEvent['kind'], comment = ''): ProposalEvent => ({
  kind,
  author: name,
  comment,
  time: Date.now(),
});

/** Stores what git cannot: each proposal's author, state and discussion. Its changes are on its branch. */
export class ProposalStore {
  private readonly dataset: Dataset<{ proposals: Proposal }>;

  constructor(state: StateStore) {
    this.dataset = state.dataset({
      name: 'proposals',
      tables: { proposals: { schema: proposalSchema, key: ({ number }) => String(number) } },
    });
  }

  /** Oldest first. */
  all(): readonly Proposal[] {
    return this.dataset.read().proposals.all();
  }

  findOpenByRef(ref: string): Proposal | undefined {
    return this.all().find((one) => one.ref === ref && isOpen(one));
  }

  get nextNumber(): number {
    return this.all().length + 1;
  }

  add(proposal: Omit<Proposal, 'number'>): Promise<Proposal> {
    return this.dataset.update((batch) => {
      const added = { ...proposal, number: this.nextNumber };
      batch.put('proposals', added);
      return added;
    });
  }

  /** Appends an event to a proposal, applies `changes` and returns the result. */
  amend({ number }: Proposal, event: ProposalEvent, changes: Partial<Proposal> = {}): Promise<Proposal> {
    return this.dataset.update((batch, { proposals }) => {
      const stored = proposals.get(String(number)) as Proposal;
      const amended = { ...stored, ...changes, events: [...stored.events, event] };
      batch.put('proposals', amended);
      return amended;
    });
  }
}
