/** Importing HTML into a page, and converting a page to another markup. Neither makes the server fetch a URL. */
import { convert, writablePageFormats } from '../../../pages/conversion.js';
import { splitFrontMatter } from '../../../pages/front-matter.js';
import type { Refusal } from '../../../pages/refusal.js';
import { decodeFile } from '../../../transfer/decode-file.js';
import { convertPage, previewConversion } from '../../../wiki/edit/convert.js';
import { pageLocation } from '../../../wiki/read/view.js';
import { readForm, readUploads } from '../../http/body.js';
import { formErrorData } from '../../http/errors.js';
import type { RequestContext } from '../../http/request-context.js';
import type { Route } from '../../http/route.js';
import { showTemplate } from '../../ui/layout.js';
import { showEditor } from './editor-form.js';
import { pageLayoutData } from './layout-data.js';
import { withMirrorRedirect } from './mirror-redirect.js';
import { requestedPageName } from './requested-page.js';

function requireEditableName(request: RequestContext): string {
  const name = requestedPageName(request);
  const refusal = request.view.refusalToChange(pageLocation(name), 'propose');
  if (refusal) throw refusal;
  return name;
}

/** Links to this wiki's own pages become wiki links. */
function convertHtml({ view, urls }: RequestContext, html: string, to: string): string {
  view.checkPageSize(html.length);
  const options = { from: 'html', to, keepHeader: true, html: { wikiUris: [urls.absolute(urls.route('/wiki/'))] } };
  return splitFrontMatter(convert(html, options).text).body;
}

async function convertPasted(request: RequestContext): Promise<void> {
  requireEditableName(request);
  const html = (await readForm(request)).get('html') ?? '';
  request.ctx.body = { text: convertHtml(request, html, request.queryParam('format') ?? 'markdown').trimEnd() };
}

async function showImportForm(request: RequestContext): Promise<void> {
  const name = requireEditableName(request);
  await showTemplate(request, 'page/import-html', {
    ...pageLayoutData(request, name, 'edit'),
    title: request.locale.t('Import an HTML file'),
  });
}

/** Opens the editor with the file's content appended to the page's text. Does not save. */
async function importFile(request: RequestContext): Promise<void> {
  const { view, wiki } = request;
  const name = requireEditableName(request);
  const uploads = await readUploads(request);
  const page = view.resolver.pageNamed(name);
  const base = page ? (wiki.head ?? '') : '';
  const parts = uploads.map(({ content }) =>
    convertHtml(request, decodeFile(content, 'html'), page?.format ?? 'markdown'),
  );
  const text = [page && (await view.text(page)).replace(/\n?$/, '\n'), ...parts].filter(Boolean).join('\n');
  await showEditor(request, { name, base, text }, { isPosted: true });
}

async function showConversion(request: RequestContext, refusal?: Refusal): Promise<void> {
  const { view, locale } = request;
  const page = view.requirePage(requireEditableName(request));
  const to = request.field('to') || request.queryParam('to');
  await showTemplate(request, 'page/convert', {
    ...pageLayoutData(request, page.name, 'convert'),
    title: locale.t('Convert {name}', { name: page.name }),
    page,
    to,
    formats: writablePageFormats().filter((format) => format !== page.format),
    converted: to && (await previewConversion(view, page, to)),
    ...formErrorData(request, refusal),
  });
}

async function commitConversion(request: RequestContext): Promise<void> {
  const page = request.view.requirePage(requireEditableName(request));
  await convertPage(request.view, page, request.field('to'), request.field('blob'));
  request.redirect(request.urls.page(page.name));
}

export const conversionRoutes: Route[] = [
  { method: 'POST', path: '/wiki/*name', action: 'paste', responseFormat: 'json', handle: convertPasted },
  { method: 'GET', path: '/wiki/*name', action: 'import', handle: withMirrorRedirect(showImportForm) },
  { method: 'POST', path: '/wiki/*name', action: 'import', upload: true, handle: importFile },
  {
    method: 'GET',
    path: '/wiki/*name',
    action: 'convert',
    handle: withMirrorRedirect((request) => showConversion(request)),
  },
  { method: 'POST', path: '/wiki/*name', action: 'convert', handle: commitConversion, redisplayForm: showConversion },
];
