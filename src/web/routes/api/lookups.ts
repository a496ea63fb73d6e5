/** The read-only endpoints that query the indexes. */

import { z } from 'zod';
import { byName, titleOf } from '../../../indexes/index.js';
import { sortedWindow } from '../../../runtime/collections.js';
import { linkMarkup, pageOrNewPage } from '../../../wiki/edit/new-links.js';
import { type Authorship, authorshipOf, changesSince } from '../../../wiki/read/changes.js';
import { requirePageHistory } from '../../../wiki/read/revisions.js';
import { matchingTitles, search } from '../../../wiki/read/search.js';
import { subjectsOf } from '../../../wiki/read/subjects.js';
import { changesSinceTranslation, languageOf, originalOf, translationsOf } from '../../../wiki/read/translations.js';
import { defineOperation, pageNamesSchema, paginate, paginationQuery } from './operation.js';

const authorshipSchema = z.object({
  commit: z.string(),
  author: z.string(),
  pushedBy: z.string().optional().describe('The account that pushed it, when its author is someone else'),
  date: z.iso.datetime(),
  summary: z.string(),
  minor: z.boolean(),
});

const serializeAuthorship = ({
  commit,
  author,
  pushedBy,
  date,
  summary,
  minor,
}: Authorship): z.input<typeof authorshipSchema> => ({
  commit,
  author,
  pushedBy,
  date: date.toISOString(),
  summary,
  minor,
});

export const lookupOperations = [
  defineOperation({
    method: 'GET',
    path: '/api/status',
    summary: 'Tell the head, the number of pages, and whether history, links and search are complete',
    response: z.object({
      head: z.string().nullable(),
      pages: z.number(),
      ready: z.boolean(),
      upstream: z
        .object({ ok: z.boolean(), lastSuccess: z.iso.datetime().nullable(), paused: z.boolean().optional() })
        .optional()
        .describe('On a mirror, or with sync'),
    }),
    run({ view, wiki: { indexStatus, upstream, options, settings } }) {
      const lastSuccess = upstream.lastSuccess ? new Date(upstream.lastSuccess).toISOString() : null;
      return {
        head: indexStatus.settledHead ?? null,
        pages: view.pageCount,
        ready: indexStatus.ready,
        upstream:
          options.mirror || settings.sync
            ? { ok: !upstream.error && lastSuccess !== null, lastSuccess, paused: upstream.rewritten && true }
            : undefined,
      };
    },
  }),
  defineOperation({
    method: 'GET',
    path: '/api/history/*name',
    summary: 'List a page’s revisions, newest first',
    query: paginationQuery,
    response: z.object({ total: z.number(), revisions: z.array(authorshipSchema.extend({ version: z.number() })) }),
    async run({ view }, { name, query }) {
      const revisions = view.revisions(await requirePageHistory(view, name)).toReversed();
      return {
        total: revisions.length,
        revisions: paginate(revisions, query).map(({ version, commit }) => ({
          version,
          ...serializeAuthorship(authorshipOf(view, commit)),
        })),
      };
    },
  }),
  defineOperation({
    method: 'GET',
    path: '/api/backlinks/*name',
    summary: 'List the pages that link to a name, whether or not a page has it',
    query: paginationQuery,
    response: pageNamesSchema,
    run({ view }, { name, query }) {
      const page = view.page(name);
      const pages = page ? view.backlinks(page) : view.pagesLinkingToMissing(name);
      return { total: pages.length, pages: sortedWindow(pages, byName, query).map((one) => ({ name: one.name })) };
    },
  }),
  defineOperation({
    method: 'GET',
    path: '/api/search',
    summary: 'Search the text of all pages',
    query: paginationQuery.extend({ q: z.string().default('') }),
    response: z.object({
      total: z.number(),
      results: z.array(
        z.object({
          name: z.string(),
          snippet: z.string().describe('Plain text'),
          highlights: z
            .array(z.array(z.number()))
            .describe('The start and end of each match in the snippet, in UTF-16 units'),
        }),
      ),
      suggestion: z.string().optional(),
      incomplete: z.boolean().optional().describe('Set while the index is being built'),
    }),
    async run({ view, wiki }, { query }) {
      const incomplete = !wiki.indexStatus.ready || undefined;
      const { total, hits, suggestion } = await search(view, query.q, query);
      const results = hits.map(({ page, snippet }) => ({
        name: page.name,
        snippet: snippet.text,
        highlights: snippet.highlights,
      }));
      return { total, results, suggestion, incomplete };
    },
  }),
  defineOperation({
    method: 'GET',
    path: '/api/titles',
    summary: 'Find pages by the start of words in their names, titles and aliases',
    query: paginationQuery
      .pick({ limit: true })
      .extend({ q: z.string().default(''), from: z.string().optional().describe('The page that is to link to them') }),
    response: z.object({
      pages: z.array(
        z.object({
          name: z.string(),
          title: z.string(),
          url: z.string(),
          link: z.string().optional().describe('The markup for a link from that page, unless it is [[Name]]'),
        }),
      ),
    }),
    run({ view, urls }, { query: { q, limit, from } }) {
      const origin = from && pageOrNewPage(view, from);
      const pages = q.trim() ? matchingTitles(view, q, limit) : view.pages().slice(0, limit);
      return {
        pages: pages.map((page) => ({
          name: page.name,
          title: titleOf(page),
          url: urls.page(page.name),
          link: origin ? linkMarkup(view, origin, page) : undefined,
        })),
      };
    },
  }),
  defineOperation({
    method: 'GET',
    path: '/api/changes',
    summary: 'List the changes since a commit, oldest first',
    query: paginationQuery
      .pick({ limit: true })
      .extend({ since: z.string().default('').describe('A commit, or the “next” of the last answer') }),
    response: z.object({
      changes: z.array(
        authorshipSchema.extend({
          files: z.array(
            z.object({
              name: z.string(),
              kind: z.enum(['page', 'attachment', 'review', 'other']),
              action: z.enum(['created', 'edited', 'renamed', 'deleted']),
              version: z.number(),
              from: z.string().optional().describe('The name before a rename'),
            }),
          ),
        }),
      ),
      next: z.string(),
      more: z.boolean(),
    }),
    async run({ view }, { query }) {
      const { changes, ...rest } = await changesSince(view, query.since, query.limit);
      const filesOf = ({ files }: (typeof changes)[0]) =>
        files.map(({ name, kind, action, version, from }) => ({ name, kind, action, version, from }));
      return {
        changes: changes.map((change) => ({ ...serializeAuthorship(change), files: filesOf(change) })),
        ...rest,
      };
    },
  }),
  defineOperation({
    method: 'GET',
    path: '/api/subjects',
    summary: 'List the subjects, each with the pages under it',
    query: paginationQuery.extend({
      suggestions: z.stringbool().default(false).describe('Include the parents that reviews suggest'),
    }),
    response: z.object({
      total: z.number(),
      subjects: z.array(
        z.object({ name: z.string(), members: z.array(z.object({ name: z.string(), suggested: z.boolean() })) }),
      ),
    }),
    run({ view }, { query }) {
      const subjects = subjectsOf(view, query.suggestions);
      return { total: subjects.length, subjects: paginate(subjects, query) };
    },
  }),
  defineOperation({
    method: 'GET',
    path: '/api/translations/*name',
    summary: 'List a page and its translations',
    response: z.object({
      total: z.number(),
      pages: z.array(
        z.object({ name: z.string(), lang: z.string(), original: z.string().optional(), outdated: z.boolean() }),
      ),
    }),
    async run({ view, wiki }, { name }) {
      await wiki.whenHistoryReady();
      const pages = translationsOf(view, view.requirePage(name)).map((page) => ({
        name: page.name,
        lang: languageOf(view, page),
        original: originalOf(view, page)?.name,
        outdated: changesSinceTranslation(view, page) !== undefined,
      }));
      return { total: pages.length, pages };
    },
  }),
];
