import nunjucks from 'nunjucks';
import { lastSegment } from '../../pages/names.js';
import { formatSize } from '../../pages/settings.js';
import { directionOf, languageName } from '../../render/locale.js';
import { packageFile } from '../../runtime/package-file.js';
import { renderDiffRows, renderSpans } from './diff-rows.js';

const VIEWS = packageFile('views');

/** The package's own templates. nunjucks is not a sandbox, so wiki content is never compiled as a template. */
const environment = new nunjucks.Environment(new nunjucks.FileSystemLoader(VIEWS), {
  autoescape: true,
  trimBlocks: true,
  lstripBlocks: true,
})
  .addFilter('size', formatSize)
  .addFilter('lastSegment', lastSegment)
  .addFilter('direction', directionOf)
  .addFilter('languageName', languageName)
  .addFilter('diffRows', renderDiffRows)
  .addFilter('spans', renderSpans)
  .addFilter('date', (milliseconds: number) => new Date(milliseconds))
  // XML cannot represent most control characters.
  .addFilter('xml', (text: string) => String(text).replace(/(?![\t\n\r])[\p{Cc}\ufffe\uffff]/gu, ''));

/** Renders a template by its path in views/, without the extension. Each is compiled once, for all the wikis of a process. */
export const renderTemplate = (template: string, data: object): string => environment.render(`${template}.njk`, data);
