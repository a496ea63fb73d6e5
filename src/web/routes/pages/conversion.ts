/** Importing HTML into a page, and converting a page to another markup. Neither makes the server fetch a URL. */
import { convert, writablePageFormats } from '../../../pages/conversion.js';
import { splitFrontMatter } from '../../../pages/front-matter.js';
import type { Refusal } from '../../../pages/refusal.js';
import { decodeFile } from '../../../transfer/decode-file.js';
import { convertPage, previewConversion } from '../../../wiki/edit/convert.js';
import { pageCalled } from '../../../wiki/read/view.js';
import { readForm, readUploads } from '../../http/body.js';
import { formErrorData } from '../../http/errors.js';
import type { Visit } from '../../http/request-context.js';
import type { Route } from '../../http/route.js';
import { showTemplate } from '../../ui/layout.js';
import { showEditor } from './editor-form.js';
import { pageLayoutData } from './layout-data.js';
import { withMirrorRedirect } from './mirror-redirect.js';
import { requestedPageName } from './requested-page.js';

function requireEditableName(visit: Visit): string {
  const name = requestedPageName(visit);
  const refusal = visit.view.refusalToChange(pageCalled(name), 'propose');
  if (refusal) throw refusal;
  return name;
}

/** Links to this wiki's own pages become wiki links. */
function convertHtml({ view, urls }: Visit, html: string, to: string): string {
  view.checkPageSize(html.length);
  const options = { from: 'html', to, keepHeader: true, html: { wikiUris: [urls.absolute(urls.route('/wiki/'))] } };
  return splitFrontMatter(convert(html, options).text).body;
}

async function convertPasted(visit: Visit): Promise<void> {
  requireEditableName(visit);
  const html = (await readForm(visit)).get('html') ?? '';
  visit.ctx.body = { text: convertHtml(visit, html, visit.asked('format') ?? 'markdown').trimEnd() };
}

async function showImportForm(visit: Visit): Promise<void> {
  const name = requireEditableName(visit);
  await showTemplate(visit, 'page/import-html', {
    ...pageLayoutData(visit, name, 'edit'),
    title: visit.locale.t('Import an HTML file'),
  });
}

/** Opens the editor with the file's content appended to the page's text. Does not save. */
async function importFile(visit: Visit): Promise<void> {
  const { view, wiki } = visit;
  const name = requireEditableName(visit);
  const uploads = await readUploads(visit);
  const page = view.resolver.pageNamed(name);
  const base = page ? (wiki.head ?? '') : '';
  const parts = uploads.map(({ content }) =>
    convertHtml(visit, decodeFile(content, 'html'), page?.format ?? 'markdown'),
  );
  const text = [page && (await view.text(page)).replace(/\n?$/, '\n'), ...parts].filter(Boolean).join('\n');
  await showEditor(visit, { name, base, text }, { isPosted: true });
}

async function showConversion(visit: Visit, refusal?: Refusal): Promise<void> {
  const { view, locale } = visit;
  const page = view.requirePage(requireEditableName(visit));
  const to = visit.field('to') || visit.asked('to');
  await showTemplate(visit, 'page/convert', {
    ...pageLayoutData(visit, page.name, 'convert'),
    title: locale.t('Convert {name}', { name: page.name }),
    page,
    to,
    formats: writablePageFormats().filter((format) => format !== page.format),
    converted: to && (await previewConversion(view, page, to)),
    ...formErrorData(visit, refusal),
  });
}

async function commitConversion(visit: Visit): Promise<void> {
  const page = visit.view.requirePage(requireEditableName(visit));
  await convertPage(visit.view, page, visit.field('to'), visit.field('blob'));
  visit.redirect(visit.urls.page(page.name));
}

export const conversionRoutes: Route[] = [
  { method: 'POST', path: '/wiki/*name', action: 'paste', speaks: 'json', handle: convertPasted },
  { method: 'GET', path: '/wiki/*name', action: 'import', handle: withMirrorRedirect(showImportForm) },
  { method: 'POST', path: '/wiki/*name', action: 'import', upload: true, handle: importFile },
  {
    method: 'GET',
    path: '/wiki/*name',
    action: 'convert',
    handle: withMirrorRedirect((visit) => showConversion(visit)),
  },
  { method: 'POST', path: '/wiki/*name', action: 'convert', handle: commitConversion, redisplayForm: showConversion },
];
