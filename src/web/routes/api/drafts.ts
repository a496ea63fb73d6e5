import { z } from 'zod';
import type { DraftSave } from '../../../wiki/edit/draft-store.js';
import {
  discardDraft,
  listDrafts,
  publishDraft,
  requireDraft,
  restoreDraft,
  saveDraft,
} from '../../../wiki/edit/drafts.js';
import { defineOperation, editBody, paginate, paginationQuery } from './operation.js';
import { pageSchema, serializePage } from './pages.js';

const draftSaveSchema = z.object({
  number: z.string(),
  comment: z.string(),
  date: z.iso.datetime(),
  base: z.string().optional(),
});

const serializeDraftSave = ({ number, comment, time, base }: DraftSave): z.input<typeof draftSaveSchema> => ({
  number,
  comment,
  base,
  date: new Date(time).toISOString(),
});

export const draftOperations = [
  defineOperation({
    method: 'GET',
    path: '/api/drafts',
    summary: 'List your drafts',
    query: paginationQuery,
    response: z.object({ total: z.number(), drafts: z.array(draftSaveSchema.extend({ name: z.string() })) }),
    async run({ view }, { query }) {
      const drafts = await listDrafts(view);
      return {
        total: drafts.length,
        drafts: paginate(drafts, query).map(({ name, latest }) => ({ name, ...serializeDraftSave(latest) })),
      };
    },
  }),
  defineOperation({
    method: 'GET',
    path: '/api/drafts/*name',
    summary: 'Read your draft of a page, or one of its saves',
    query: z.object({ number: z.string().optional() }),
    response: draftSaveSchema.extend({ text: z.string(), saves: z.array(draftSaveSchema) }),
    async run({ view }, { name, query }) {
      const { draft, save: found } = await requireDraft(view, name, query.number);
      return { ...serializeDraftSave(found), text: found.text, saves: draft.saves.map(serializeDraftSave).reverse() };
    },
  }),
  defineOperation({
    method: 'PUT',
    path: '/api/drafts/*name',
    summary: 'Save a draft, with the summary as its comment',
    body: editBody.omit({ minor: true }),
    response: draftSaveSchema,
    run: async ({ view }, { name, body }) => serializeDraftSave(await saveDraft(view, { name, ...body })),
  }),
  defineOperation({
    method: 'PATCH',
    path: '/api/drafts/*name',
    summary: 'Make an earlier save of a draft the latest again',
    body: z.object({ restore: z.string() }),
    response: draftSaveSchema,
    run: async ({ view }, { name, body }) => serializeDraftSave(await restoreDraft(view, name, body.restore)),
  }),
  defineOperation({
    method: 'DELETE',
    path: '/api/drafts/*name',
    summary: 'Discard your draft',
    run: ({ view }, { name }) => discardDraft(view, name),
  }),
  defineOperation({
    method: 'POST',
    path: '/api/publish/*name',
    summary: 'Publish your draft, merged with what has changed meanwhile',
    body: z.object({ summary: z.string().optional() }),
    response: pageSchema,
    run: async ({ view }, { name, body }) => serializePage(view, (await publishDraft(view, name, body.summary)).page),
  }),
];
