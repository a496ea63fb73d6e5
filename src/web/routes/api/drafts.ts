import { z } from 'zod';
import type { DraftSave } from '../../../wiki/edit/draft-store.js';
import {
  discardDraft,
  draftsOf,
  publishDraft,
  requireDraft,
  restoreDraft,
  saveDraft,
} from '../../../wiki/edit/drafts.js';
import { editBody, operation, windowOf, windowQuery } from './operation.js';
import { describePage, pageAnswer } from './pages.js';

const save = z.object({ number: z.string(), comment: z.string(), date: z.iso.datetime(), base: z.string().optional() });

const describe = ({ number, comment, time, base }: DraftSave): z.input<typeof save> => ({
  number,
  comment,
  base,
  date: new Date(time).toISOString(),
});

export const draftOperations = [
  operation({
    method: 'GET',
    path: '/api/drafts',
    summary: 'List your drafts',
    query: windowQuery,
    answer: z.object({ total: z.number(), drafts: z.array(save.extend({ name: z.string() })) }),
    async run({ view }, { query }) {
      const drafts = await draftsOf(view);
      return {
        total: drafts.length,
        drafts: windowOf(drafts, query).map(({ name, latest }) => ({ name, ...describe(latest) })),
      };
    },
  }),
  operation({
    method: 'GET',
    path: '/api/drafts/*name',
    summary: 'Read your draft of a page, or one of its saves',
    query: z.object({ number: z.string().optional() }),
    answer: save.extend({ text: z.string(), saves: z.array(save) }),
    async run({ view }, { name, query }) {
      const { draft, save: found } = await requireDraft(view, name, query.number);
      return { ...describe(found), text: found.text, saves: draft.saves.map(describe).reverse() };
    },
  }),
  operation({
    method: 'PUT',
    path: '/api/drafts/*name',
    summary: 'Save a draft, with the summary as its comment',
    body: editBody.omit({ minor: true }),
    answer: save,
    run: async ({ view }, { name, body }) => describe(await saveDraft(view, { name, ...body })),
  }),
  operation({
    method: 'PATCH',
    path: '/api/drafts/*name',
    summary: 'Make an earlier save of a draft the latest again',
    body: z.object({ restore: z.string() }),
    answer: save,
    run: async ({ view }, { name, body }) => describe(await restoreDraft(view, name, body.restore)),
  }),
  operation({
    method: 'DELETE',
    path: '/api/drafts/*name',
    summary: 'Discard your draft',
    run: ({ view }, { name }) => discardDraft(view, name),
  }),
  operation({
    method: 'POST',
    path: '/api/publish/*name',
    summary: 'Publish your draft, merged with what has changed meanwhile',
    body: z.object({ summary: z.string().optional() }),
    answer: pageAnswer,
    run: async ({ view }, { name, body }) => describePage(view, (await publishDraft(view, name, body.summary)).page),
  }),
];
