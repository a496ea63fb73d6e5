/** The endpoints for proposals and ratings. */

import { z } from 'zod';
import { latestOf } from '../../../indexes/index.js';
import { requirePageHistory, requireRevision } from '../../../wiki/read/revisions.js';
import type { View } from '../../../wiki/read/view.js';
import { decide, VERDICTS } from '../../../wiki/review/decide.js';
import { type Proposal, STATES } from '../../../wiki/review/proposal-store.js';
import { changesIn, listProposals, requireProposal } from '../../../wiki/review/proposals.js';
import { propose, revise } from '../../../wiki/review/propose.js';
import { commentOf, meanRating, rate, removeReview, reviewsOf } from '../../../wiki/review/reviews.js';
import type { RequestContext } from '../../http/request-context.js';
import { defineOperation, editBody, paginate, paginationQuery, versionSelector } from './operation.js';

const proposalSchema = z.object({
  number: z.number(),
  url: z.string(),
  branch: z.string(),
  title: z.string(),
  author: z.string(),
  state: z.enum(STATES),
  tip: z.string(),
  events: z.array(z.object({ kind: z.string(), author: z.string(), comment: z.string(), date: z.iso.datetime() })),
});

const serializeProposal = (
  { urls }: RequestContext,
  { number, ref, title, author, state, tip, events }: Proposal,
): z.input<typeof proposalSchema> => ({
  number,
  url: urls.absolute(urls.route(`/proposals/${number}`)),
  branch: ref.replace('refs/heads/', ''),
  title,
  author,
  state,
  tip,
  events: events.map(({ time, ...event }) => ({ ...event, date: new Date(time).toISOString() })),
});

const suggestionFields = {
  title: z.string().optional().describe('A suggested title'),
  parent: z.string().optional().describe('A suggested subject'),
};
const reviewsSchema = z.object({
  total: z.number(),
  rating: z.number().nullable().describe('The mean'),
  reviews: z.array(
    z.object({ author: z.string(), rating: z.number(), version: z.number(), comment: z.string(), ...suggestionFields }),
  ),
});

async function serializeReviews(
  view: View,
  name: string,
  pagination = { offset: 0, limit: 50 },
): Promise<z.input<typeof reviewsSchema>> {
  const all = reviewsOf(view, view.requirePage(name));
  const reviews = paginate(all, pagination).map(async (review) => {
    const { author, rating, revision: version, suggested_title: title, suggested_parent: parent } = review;
    return { author, rating, version, title, parent, comment: await commentOf(view, review) };
  });
  return { total: all.length, rating: meanRating(all) ?? null, reviews: await Promise.all(reviews) };
}

export const reviewOperations = [
  defineOperation({
    method: 'GET',
    path: '/api/proposals',
    summary: 'List the proposals, newest first',
    query: paginationQuery.extend({ state: z.enum(STATES).optional() }),
    response: z.object({ total: z.number(), proposals: z.array(proposalSchema) }),
    async run(request, { query }) {
      const all = (await listProposals(request.view)).filter(({ state }) => state === (query.state ?? state));
      return {
        total: all.length,
        proposals: paginate(all, query).map((proposal) => serializeProposal(request, proposal)),
      };
    },
  }),
  defineOperation({
    method: 'POST',
    path: '/api/proposals',
    summary: 'Propose an edit',
    body: editBody.extend({ name: z.string() }),
    response: proposalSchema,
    statuses: [201],
    async run(request, { body }) {
      if (!request.person.signedIn) await request.site.anonymousThrottle.attempt(request.clientAddress);
      return serializeProposal(request, await propose(request.view, body));
    },
  }),
  defineOperation({
    method: 'GET',
    path: '/api/proposals/:number',
    summary: 'Read a proposal, with the text of each page as it would be',
    query: paginationQuery,
    response: proposalSchema.extend({
      total: z.number(),
      files: z.array(
        z.object({ name: z.string(), path: z.string(), deleted: z.boolean(), text: z.string().optional() }),
      ),
    }),
    async run(request, { query }) {
      const { view } = request;
      await view.wiki.whenHistoryReady();
      const proposal = requireProposal(view, request.params.number ?? '');
      const changes = await changesIn(view, proposal);
      const files = paginate(changes, query).map(async ({ path, after }) => {
        const { kind, name } = view.locate(path);
        return {
          name,
          path,
          deleted: !after,
          text: after && kind === 'page' ? await view.text({ path, oid: after.oid }) : undefined,
        };
      });
      return { ...serializeProposal(request, proposal), total: changes.length, files: await Promise.all(files) };
    },
  }),
  defineOperation({
    method: 'PUT',
    path: '/api/proposals/:number',
    summary: 'Change a page in a proposal. The base is the proposal’s tip',
    body: editBody.extend({ name: z.string() }),
    response: proposalSchema,
    run: async (request, { body }) =>
      serializeProposal(request, await revise(request.view, request.params.number ?? '', body)),
  }),
  defineOperation({
    method: 'POST',
    path: '/api/proposals/:number',
    summary: 'Comment on a proposal, ask for changes, accept, reject or withdraw it',
    body: z.object({
      verdict: z.enum(VERDICTS),
      comment: z.string().optional(),
      tip: z.string().optional().describe('Accept only if this still is the tip'),
    }),
    response: proposalSchema,
    run: async (request, { body }) =>
      serializeProposal(request, await decide(request.view, request.params.number ?? '', body)),
  }),
  defineOperation({
    method: 'GET',
    path: '/api/reviews/*name',
    summary: 'List the reviews of a page',
    query: paginationQuery,
    response: reviewsSchema,
    run: ({ view }, { name, query }) => serializeReviews(view, name, query),
  }),
  defineOperation({
    method: 'PUT',
    path: '/api/reviews/*name',
    summary: 'Rate a revision, by default the latest, in place of your earlier review',
    body: z.object({
      rating: z.number().int().min(1).max(5),
      version: versionSelector.optional(),
      comment: z.string().optional(),
      ...suggestionFields,
    }),
    response: reviewsSchema,
    async run({ view }, { name, body }) {
      const history = await requirePageHistory(view, name);
      await rate(
        view,
        view.requirePage(name),
        body.version ? requireRevision(view, history, body.version) : latestOf(history),
        body,
      );
      return serializeReviews(view, name);
    },
  }),
  defineOperation({
    method: 'DELETE',
    path: '/api/reviews/*name',
    summary: 'Remove your review of a page, or as an admin someone else’s',
    query: z.object({ author: z.string().optional() }),
    run: ({ view, person }, { name, query }) => removeReview(view, view.requirePage(name), query.author ?? person.name),
  }),
];
