import { z } from 'zod';
import { latestOf, type Revision, type WikiFile } from '../../../indexes/index.js';
import { guessedEncodingOf } from '../../../pages/encodings.js';
import { splitFrontMatter } from '../../../pages/front-matter.js';
import { decodeKeepingLineEnds, withUnixLineEnds } from '../../../pages/text.js';
import { setLocked } from '../../../wiki/edit/lock.js';
import { remove } from '../../../wiki/edit/remove.js';
import { rename } from '../../../wiki/edit/rename.js';
import { revert } from '../../../wiki/edit/revert.js';
import { type Edit, savePage, savePages } from '../../../wiki/edit/save.js';
import { requirePageHistory, requireRevision } from '../../../wiki/read/revisions.js';
import { noSuchPage, type View } from '../../../wiki/read/view.js';
import { defineOperation, editBody, pageNamesSchema, paginate, paginationQuery, versionSelector } from './operation.js';

export const pageSchema = z.object({
  name: z.string(),
  path: z.string(),
  text: z.string().describe('The whole file'),
  meta: z.record(z.string(), z.unknown()),
  version: z.number(),
  commit: z.string(),
  guessedEncoding: z.string().optional().describe('Set if the file is not Unicode, and nothing states its encoding'),
});

type PageResponse = z.input<typeof pageSchema>;

async function serializeRevision(view: View, { path, oid, version, commit }: Revision): Promise<PageResponse> {
  const { name } = view.locate(path);
  if (!oid) throw noSuchPage(name);
  const bytes = await view.bytes({ path, oid });
  const { encoding } = view.wiki.settings;
  const text = decodeKeepingLineEnds(bytes, encoding);
  const guessedEncoding = guessedEncodingOf(bytes, encoding);
  return {
    name,
    path,
    text,
    meta: splitFrontMatter(withUnixLineEnds(text)).meta,
    version,
    commit: commit.oid,
    guessedEncoding,
  };
}

/**
 * Returns a page's latest revision. The text and the commit come from one revision, so they stay consistent while the
 * branch moves. Throws if the page does not exist.
 */
export async function serializePage(
  view: View,
  { name, path }: Pick<WikiFile, 'name' | 'path'>,
): Promise<PageResponse> {
  await view.wiki.whenHistoryReady();
  if (!view.historyAt(path)) await view.wiki.catchUp();
  const history = view.historyAt(path);
  if (!history) throw noSuchPage(name);
  return serializeRevision(view, latestOf(history));
}

/** A program's new page is Markdown in every wiki. */
const asMarkdown = (edit: Edit): Edit => ({ ...edit, extension: 'md' });

export const pageOperations = [
  defineOperation({
    method: 'GET',
    path: '/api/pages',
    summary: 'List the pages by name',
    query: paginationQuery,
    response: pageNamesSchema,
    run({ view }, { query }) {
      const pages = view.pages();
      return { total: pages.length, pages: paginate(pages, query).map(({ name }) => ({ name })) };
    },
  }),
  defineOperation({
    method: 'POST',
    path: '/api/pages',
    summary: 'Save several pages in one commit, or none of them',
    body: z.object({
      summary: z.string().optional(),
      pages: z
        .array(editBody.pick({ text: true, base: true, toUtf8: true }).extend({ name: z.string() }))
        .min(1)
        .max(1000),
    }),
    response: z.object({ commit: z.string(), pages: z.array(pageSchema.omit({ text: true, meta: true })) }),
    async run({ view }, { body }) {
      const { commit, saved } = await savePages(view, body.pages.map(asMarkdown), body.summary);
      const pages = await Promise.all(saved.map(({ page }) => serializePage(view, page)));
      return { commit, pages: pages.map(({ text: _text, meta: _meta, ...page }) => page) };
    },
  }),
  defineOperation({
    method: 'GET',
    path: '/api/pages/*name',
    summary: 'Read a page, or one of its revisions',
    query: z.object({ version: versionSelector.optional() }),
    response: pageSchema,
    run: async ({ view }, { name, query: { version } }) =>
      version
        ? serializeRevision(view, requireRevision(view, await requirePageHistory(view, name), version))
        : serializePage(view, view.requirePage(name)),
  }),
  defineOperation({
    method: 'PUT',
    path: '/api/pages/*name',
    summary: 'Make a page, or save an edit merged with those since its base',
    body: editBody,
    response: pageSchema,
    statuses: [200, 201],
    async run({ view, ctx }, { name, body }) {
      const { page, created } = await savePage(view, asMarkdown({ name, ...body }));
      if (created) ctx.status = 201;
      return serializePage(view, page);
    },
  }),
  defineOperation({
    method: 'DELETE',
    path: '/api/pages/*name',
    summary: 'Delete a page',
    query: z.object({ summary: z.string().optional() }),
    run({ view }, { name, query }) {
      // Aliases and former names are not resolved, so that a repeated DELETE cannot remove another page.
      const page = view.resolver.pageNamed(name);
      if (!page) throw noSuchPage(name);
      return remove(view, page, query.summary);
    },
  }),
  defineOperation({
    method: 'POST',
    path: '/api/revert/*name',
    summary: 'Make an old revision the current one, or restore a deleted page',
    body: z.object({ version: versionSelector, summary: z.string().optional() }),
    response: pageSchema,
    async run({ view }, { name, body }) {
      const path = await revert(
        view,
        requireRevision(view, await requirePageHistory(view, name), body.version),
        body.summary,
      );
      return serializePage(view, { name, path });
    },
  }),
  defineOperation({
    method: 'POST',
    path: '/api/rename/*name',
    summary: 'Rename a page and rewrite the links to it',
    body: z.object({
      to: z.string(),
      subpages: z.boolean().optional(),
      summary: z.string().optional(),
      acceptRules: z.boolean().optional().describe('Go on although other access rules apply to the new name'),
    }),
    response: pageSchema.extend({
      relinked: z.array(z.string()),
      left: z.array(z.string()).describe('Pages that were left as they are'),
    }),
    async run({ view }, { name, body }) {
      const { file, relinked, left } = await rename(view, view.requirePage(name), body);
      return { ...(await serializePage(view, file)), relinked, left };
    },
  }),
  defineOperation({
    method: 'POST',
    path: '/api/lock/*name',
    summary: 'Lock or unlock a page',
    body: z.object({ locked: z.boolean() }),
    response: pageSchema,
    async run({ view }, { name, body }) {
      await setLocked(view, view.requirePage(name), body.locked);
      return serializePage(view, view.requirePage(name));
    },
  }),
];
