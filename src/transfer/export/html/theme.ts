/** The wiki's look for exported HTML: the package's templates, and the styles and fonts that the build has bundled. */

import { readFileSync } from 'node:fs';
import nunjucks from 'nunjucks';
import { directionOf, type Locale, localeOf } from '../../../render/locale.js';
import { packageFile } from '../../../runtime/package-file.js';
import type { Book } from '../book.js';
import type { ExportOptions, OutputFile } from '../exporter.js';

const FONT_URL = /url\("?(?:\.\/)?([\w-]+\.woff2)"?\)/g;

const readBuiltAsset = (file: string): Buffer => readFileSync(packageFile(`dist/assets/${file}`));

export class Theme {
  readonly t: Locale['t'];
  private readonly entries = (
    JSON.parse(String(readBuiltAsset('manifest.json'))) as { entries: Record<string, string> }
  ).entries;
  private readonly templates = new nunjucks.Environment(new nunjucks.FileSystemLoader(packageFile('views/export')), {
    autoescape: true,
    trimBlocks: true,
    lstripBlocks: true,
  }).addFilter('direction', directionOf);

  constructor(
    private readonly book: Book,
    private readonly options: ExportOptions,
  ) {
    this.t = localeOf(book.language).t;
  }

  render(template: string, data: object): string {
    return this.templates.render(`${template}.njk`, { book: this.book, t: this.t, ...data });
  }

  /** Returns the text of a bundled file, given the name of its source. */
  asset(entry: string): string {
    return String(readBuiltAsset(this.entries[entry] ?? entry));
  }

  /** Yields the stylesheets and fonts, for pages that link to them. */
  *styleFiles(hasMath: boolean): Generator<OutputFile> {
    yield { path: 'assets/site.css', content: this.styles() };
    if (!hasMath) return;
    const content = this.asset('math.css');
    yield { path: 'assets/math.css', content };
    for (const [, font = ''] of content.matchAll(FONT_URL))
      yield { path: `assets/${font}`, content: readBuiltAsset(font) };
  }

  /** Returns the CSS with its fonts embedded, escaped for a `style` element. */
  inlineStyles(hasMath: boolean): string {
    const embed = (_url: string, font: string): string =>
      `url(data:font/woff2;base64,${readBuiltAsset(font).toString('base64')})`;
    const math = hasMath ? this.asset('math.css').replace(FONT_URL, embed) : '';
    return (math + this.styles()).replace(/<\/(?=style)/gi, '<\\/');
  }

  private styles(): string {
    return this.asset('site.css') + this.asset('export.css') + (this.options.styles ?? '');
  }
}
