import { readFileSync } from 'node:fs';
import { Argument, type Command, Option } from 'commander';
import { personOf } from '../access/account.js';
import { ANONYMOUS, OPERATOR } from '../access/person.js';
import { Refusal } from '../pages/refusal.js';
import { decodeText } from '../pages/text.js';
import { Renderer } from '../render/renderer.js';
import { openRepository } from '../store/open.js';
import { EXPORTERS, type ExportFormat } from '../transfer/export/exporters.js';
import { createWikiExportJob, selectPages, type WikiExportOptions } from '../transfer/export/from-wiki.js';
import { refuseToOverwrite, writeOutput } from '../transfer/export/output.js';
import { loadWiki } from '../wiki/open.js';
import { View } from '../wiki/read/view.js';
import { Wiki } from '../wiki/wiki.js';
import { collect, loadPluginOption, withPluginOption } from './options.js';
import { findWikiDirectory, type WikiOption, withWikiOption } from './wiki-option.js';

interface Options extends WikiOption, WikiExportOptions {
  out: string;
  force?: boolean;
  edition?: string;
  private?: boolean;
  as?: string;
  stylesheet?: string[];
  font?: string[];
}

async function run(format: string, names: string[], options: Options): Promise<void> {
  const { out } = options;
  const { extension, load: loadExporter } = EXPORTERS[format] as ExportFormat;
  const single = format === 'html' && (options.single || /\.html?$/i.test(out));
  if (!options.force) refuseToOverwrite(out);
  const styles = options.stylesheet?.map((file) => decodeText(readFileSync(file))).join('\n');
  const renderer = new Renderer(await loadPluginOption(options));
  const repository = await openRepository(findWikiDirectory(options));
  const wiki = await loadWiki(new Wiki(repository, { state: options.state }, { commit: repository.head() }));
  try {
    const { problem } = wiki.indexStatus.effectiveSettings;
    // While wiki.yaml is invalid, the fallback access rules may hide every page.
    if (problem) console.error(`sheaf: ${problem}`);
    await wiki.whenReady();
    const view = new View(
      wiki,
      options.private ? OPERATOR : options.as ? personOf(wiki.accounts.require(options.as)) : ANONYMOUS,
    );
    const hiddenCount = new View(wiki, OPERATOR).pageCount - view.pageCount;
    if (problem && view.pages().length === 0)
      throw new Refusal('invalid', 'Nothing can be exported until wiki.yaml is mended.');
    if (hiddenCount > 0)
      console.error(`${hiddenCount} private pages are left out. Use --private or --as ACCOUNT to have them.`);
    const pages = selectPages(view, names);
    const losses = new Set<string>();
    const job = createWikiExportJob(
      view,
      renderer,
      pages,
      { ...options, version: options.edition, single, styles, fonts: options.font },
      (page, message) => losses.add(`${page}: ${message}`),
    );
    let exportedCount = pages.length;
    // A book leaves out redirects, templates and sidebars.
    const book: typeof job.book = async (bookOptions) => {
      const assembled = await job.book(bookOptions);
      exportedCount = assembled.chapters.length;
      return assembled;
    };
    const files = (await loadExporter())({ ...job, book });
    const fileCount = await writeOutput(files, out, !extension && !single, options.force);
    for (const loss of losses) console.error(loss);
    console.log(
      `Exported ${exportedCount} ${exportedCount === 1 ? 'page' : 'pages'} to ${out}${fileCount > 1 ? `, in ${fileCount} files` : ''}.`,
    );
  } finally {
    await wiki.close();
  }
}

export function addExportCommand(program: Command): void {
  withWikiOption(withPluginOption(program.command('export')))
    .description('write pages as a site, a book or a dump')
    .addArgument(new Argument('<format>', 'what to write').choices(Object.keys(EXPORTERS)))
    .argument('[page...]', 'the pages; Name/ is a page with all under it (default: the whole wiki)')
    .requiredOption('--out <path>', 'the file or folder to write')
    .option('--force', 'write over what is there')
    .option('--private', 'include the pages that are not public')
    .option('--as <account>', 'include what this account may read')
    .option('--state <dir>', 'where the wiki keeps its private state')
    .option('--base-url <url>', 'link to the running wiki for pages that are not exported')
    .option('--title <text>', 'the title (default: the wiki’s, or the one page’s)')
    .option('--subtitle <text>', 'for the title page')
    .option('--author <text>', 'for the title page')
    .option('--date <text>', 'for the title page')
    .option('--edition <text>', 'the version on the title page')
    .option('--single', 'html: one file (the default if --out ends in .html)')
    .option('--stylesheet <file>', 'html, eclipse-help: further styles; may be repeated', collect)
    .option('--help-prefix <path>', 'eclipse-help: the path from the plug-in’s root to the files')
    .option('--doctype <declaration>', 'docbook, dita: another document type')
    .option('--topic-doctype <declaration>', 'dita: another document type for topics')
    .addOption(
      new Option('--topics <strategy>', 'dita: where a new topic file starts (default: first)').choices([
        'first',
        'level1',
        'none',
      ]),
    )
    .option('--topic-folder <name>', 'dita: the folder for topics (default: topics)')
    .addOption(
      new Option('--paper <size>', 'pdf, xsl-fo, latex: the size of pages (default: a4)').choices(['a4', 'letter']),
    )
    .option('--font <file>', 'pdf: a font for characters that the built-in ones lack; may be repeated', collect)
    .action(run);
}
