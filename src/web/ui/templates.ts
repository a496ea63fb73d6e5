import nunjucks from 'nunjucks';
import { lastSegment } from '../../pages/names.js';
import { formatSize } from '../../pages/settings.js';
import { directionOf, languageName } from '../../render/locale.js';
import { packageFile } from '../../runtime/package-file.js';
import { diffRowsHtml, spansHtml } from './diff-rows.js';

const VIEWS = packageFile('views');

/** The package's own templates. nunjucks is no sandbox, so nothing from a wiki is ever compiled as one. */
export class Templates {
  private readonly environment = new nunjucks.Environment(new nunjucks.FileSystemLoader(VIEWS), {
    autoescape: true,
    trimBlocks: true,
    lstripBlocks: true,
  })
    .addFilter('size', formatSize)
    .addFilter('lastSegment', lastSegment)
    .addFilter('direction', directionOf)
    .addFilter('languageName', languageName)
    .addFilter('diffRows', diffRowsHtml)
    .addFilter('spans', spansHtml)
    .addFilter('date', (milliseconds: number) => new Date(milliseconds))
    // XML has no way to write most control characters.
    .addFilter('xml', (text: string) => String(text).replace(/(?![\t\n\r])[\p{Cc}\ufffe\uffff]/gu, ''));

  render(template: string, data: object): string {
    return this.environment.render(`${template}.njk`, data);
  }
}
