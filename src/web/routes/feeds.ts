/** Atom feeds, the sitemap and robots.txt. */

import { authorshipOf, describeRevision, recentChanges } from '../../wiki/read/changes.js';
import { requirePageHistory } from '../../wiki/read/revisions.js';
import type { RequestContext } from '../http/request-context.js';
import type { Route } from '../http/route.js';
import { commonTemplateData } from '../ui/layout.js';
import { renderTemplate } from '../ui/templates.js';

const FEED_LENGTH = 50;
/** URLs per sitemap file. The protocol allows at most 50,000. */
const SITEMAP_LENGTH = 5000;

function sendXml(request: RequestContext, type: string, template: string, data: object): void {
  request.ctx.type = `${type}; charset=utf-8`;
  request.ctx.body = renderTemplate(template, { ...commonTemplateData(request), ...data });
}

async function sendWikiFeed(request: RequestContext): Promise<void> {
  const { view, urls } = request;
  const filter = { author: request.queryParam('author'), folder: request.queryParam('folder') };
  const { changes } = await recentChanges(view, { ...filter, omitsDrafts: true }, { offset: 0, limit: FEED_LENGTH });
  sendXml(request, 'application/atom+xml', 'site/feed', {
    changes,
    self: urls.route('/feed.atom', filter),
    page: urls.route('/changes', filter),
  });
}

async function sendPageFeed(request: RequestContext): Promise<void> {
  const { view, urls } = request;
  const revisions = view
    .revisions(await requirePageHistory(view, request.params.name ?? ''))
    .slice(-FEED_LENGTH)
    .reverse();
  const changes = revisions.map((revision) => ({
    ...authorshipOf(view, revision.commit),
    files: [describeRevision(view, revision)],
  }));
  const name = changes[0]?.files[0]?.now.name ?? '';
  sendXml(request, 'application/atom+xml', 'site/feed', {
    changes,
    name,
    self: urls.page(name, { action: 'feed' }),
    page: urls.page(name, { action: 'history' }),
  });
}

function sendSitemap(request: RequestContext): void {
  const { view, urls } = request;
  const pages = view
    .pages()
    .filter((page) => !page.meta.redirect && !view.isDraft(page) && !/(^|\/)_(Sidebar|Header|Footer)$/.test(page.name));
  const part = Number(request.queryParam('part') ?? 0);
  const partCount = Math.ceil(pages.length / SITEMAP_LENGTH);
  const parts =
    partCount > 1 &&
    !part &&
    Array.from({ length: partCount }, (_, at) => urls.route('/sitemap.xml', { part: at + 1 }));
  const start = Math.max(0, part - 1) * SITEMAP_LENGTH;
  const entries = (parts ? [] : pages.slice(start, start + SITEMAP_LENGTH)).map((page) => {
    const last = view.lastRevision(page);
    return { url: urls.page(page.name), date: last && authorshipOf(view, last.commit).date };
  });
  sendXml(request, 'application/xml', 'site/sitemap', { parts, entries });
}

function sendRobots({ ctx, urls }: RequestContext): void {
  const disallowed = ['/*?', '/commit/', '/search', '/api/', '/wiki.git/'].map(
    (path) => `Disallow: ${urls.route(path)}`,
  );
  ctx.type = 'text';
  ctx.body = [
    'User-agent: *',
    `Allow: ${urls.route('/sitemap.xml')}`,
    ...disallowed,
    `Sitemap: ${urls.absolute(urls.route('/sitemap.xml'))}`,
    '',
  ].join('\n');
}

export const feedRoutes: Route[] = [
  { method: 'GET', path: '/feed.atom', handle: sendWikiFeed },
  { method: 'GET', path: '/wiki/*name', action: 'feed', handle: sendPageFeed },
  { method: 'GET', path: '/sitemap.xml', handle: sendSitemap },
  { method: 'GET', path: '/robots.txt', handle: sendRobots },
];
