/** Bringing HTML into a page, and putting a page into another markup. The server fetches no address for any of it. */
import { convert, writablePageFormats } from '../../../pages/conversion.js';
import { splitFrontMatter } from '../../../pages/front-matter.js';
import type { Refusal } from '../../../pages/refusal.js';
import { decodeFile } from '../../../transfer/decode-file.js';
import { convertPage, previewConversion } from '../../../wiki/edit/convert.js';
import { pageCalled } from '../../../wiki/read/view.js';
import { readForm, readUploads } from '../../http/body.js';
import { outcomeOf } from '../../http/errors.js';
import type { Visit } from '../../http/request-context.js';
import type { Route } from '../../http/route.js';
import { show } from '../../ui/layout.js';
import { showEditor } from './editor-form.js';
import { onPrimary, pageFrame, subjectOf } from './frame.js';

function editableName(visit: Visit): string {
  const name = subjectOf(visit);
  const refusal = visit.view.refusalToChange(pageCalled(name), 'propose');
  if (refusal) throw refusal;
  return name;
}

/** Links to this wiki's own pages become wiki links. */
function fromHtml({ view, urls }: Visit, html: string, to: string): string {
  view.checkPageSize(html.length);
  const options = { from: 'html', to, keepHeader: true, html: { wikiUris: [urls.absolute(urls.route('/wiki/'))] } };
  return splitFrontMatter(convert(html, options).text).body;
}

async function convertPasted(visit: Visit): Promise<void> {
  editableName(visit);
  const html = (await readForm(visit)).get('html') ?? '';
  visit.ctx.body = { text: fromHtml(visit, html, visit.asked('format') ?? 'markdown').trimEnd() };
}

async function askForFile(visit: Visit): Promise<void> {
  const name = editableName(visit);
  await show(visit, 'page/import-html', {
    ...pageFrame(visit, name, 'edit'),
    title: visit.locale.t('Import an HTML file'),
  });
}

/** Nothing is saved: the editor opens with the file's content after the page's. */
async function importFile(visit: Visit): Promise<void> {
  const { view, wiki } = visit;
  const name = editableName(visit);
  const uploads = await readUploads(visit);
  const page = view.resolver.pageNamed(name);
  const base = page ? (wiki.head ?? '') : '';
  const parts = uploads.map(({ content }) => fromHtml(visit, decodeFile(content, 'html'), page?.format ?? 'markdown'));
  const text = [page && (await view.text(page)).replace(/\n?$/, '\n'), ...parts].filter(Boolean).join('\n');
  await showEditor(visit, { name, base, text }, { isPosted: true });
}

async function showConversion(visit: Visit, refusal?: Refusal): Promise<void> {
  const { view, locale } = visit;
  const page = view.requirePage(editableName(visit));
  const to = visit.field('to') || visit.asked('to');
  await show(visit, 'page/convert', {
    ...pageFrame(visit, page.name, 'convert'),
    title: locale.t('Convert {name}', { name: page.name }),
    page,
    to,
    formats: writablePageFormats().filter((format) => format !== page.format),
    converted: to && (await previewConversion(view, page, to)),
    ...outcomeOf(visit, refusal),
  });
}

async function commitConversion(visit: Visit): Promise<void> {
  const page = visit.view.requirePage(editableName(visit));
  await convertPage(visit.view, page, visit.field('to'), visit.field('blob'));
  visit.redirect(visit.urls.page(page.name));
}

export const conversionRoutes: Route[] = [
  { method: 'POST', path: '/wiki/*name', action: 'paste', speaks: 'json', handle: convertPasted },
  { method: 'GET', path: '/wiki/*name', action: 'import', handle: onPrimary(askForFile) },
  { method: 'POST', path: '/wiki/*name', action: 'import', upload: true, handle: importFile },
  { method: 'GET', path: '/wiki/*name', action: 'convert', handle: onPrimary((visit) => showConversion(visit)) },
  { method: 'POST', path: '/wiki/*name', action: 'convert', handle: commitConversion, retry: showConversion },
];
