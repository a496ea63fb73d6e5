import type { WikiFile } from '../../../indexes/index.js';
import { formatsSupporting, requireFormat } from '../../../pages/conversion.js';
import { parsingCost, readSettingsOf } from '../../../pages/document.js';
import { lastSegment } from '../../../pages/names.js';
import { extensionOf } from '../../../pages/paths.js';
import { EXPORTERS, type ExportFormat } from '../../../transfer/export/exporters.js';
import { createWikiExportJob } from '../../../transfer/export/from-wiki.js';
import type { RequestContext } from '../../http/request-context.js';
import type { Route } from '../../http/route.js';
import { FILE_CSP } from '../../http/security.js';
import { showTemplate } from '../../ui/layout.js';
import { pageLayoutData } from './layout-data.js';

/** The formats that export a page as a finished document, with its plugins and templates expanded. */
const DOCUMENT_FORMATS: Record<string, string> = { html: 'HTML', pdf: 'PDF', docbook: 'DocBook' };

interface Download {
  extension: string;
  content: string | Buffer;
}

async function exportDocument({ view, site, urls }: RequestContext, page: WikiFile, format: string): Promise<Download> {
  await view.wiki.whenHistoryReady();
  const options = { single: true, baseUrl: urls.absolute(urls.prefix) };
  const { extension = format, load } = EXPORTERS[format] as ExportFormat;
  const files = (await load())(createWikiExportJob(view, site.renderer, [page], options, () => {}));
  // Only the main file is sent.
  for await (const { content } of files) return { extension, content: content as Download['content'] };
  throw new Error(`The ${format} export gave no file.`);
}

async function exportMarkup({ view, wiki }: RequestContext, page: WikiFile, format: string): Promise<Download> {
  if (format === 'source') return { extension: extensionOf(page.path), content: await view.bytes(page) };
  const {
    name: to,
    extensions: [extension = ''],
  } = requireFormat(format, 'write');
  const options = { from: page.format, to, ...readSettingsOf(wiki.settings) };
  const { text } = await wiki.workers.run(
    'convert',
    parsingCost(page.size, page.format),
    await view.text(page),
    options,
  );
  return { extension, content: text };
}

async function download(request: RequestContext): Promise<void> {
  const { ctx, view, locale } = request;
  const page = view.requirePage(request.params.name ?? '');
  const format = request.queryParam('format');
  if (!format) {
    const markups = formatsSupporting('write').filter((one) => ![page.format, 'html', 'slipslap'].includes(one));
    await showTemplate(request, 'page/download', {
      ...pageLayoutData(request, page.name, 'download'),
      title: locale.t('Download {name}', { name: page.name }),
      documents: DOCUMENT_FORMATS,
      markups,
    });
    return;
  }
  const { extension, content } = await (Object.hasOwn(DOCUMENT_FORMATS, format) ? exportDocument : exportMarkup)(
    request,
    page,
    format,
  );
  ctx.type = ['pdf', 'html', 'xml'].includes(extension) ? extension : 'text';
  ctx.attachment(`${lastSegment(page.name)}.${extension}`);
  ctx.set('Content-Security-Policy', FILE_CSP);
  ctx.body = content;
}

export const downloadRoutes: Route[] = [{ method: 'GET', path: '/wiki/*name', action: 'download', handle: download }];
