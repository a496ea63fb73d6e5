import { writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Argument, type Command, InvalidArgumentError } from 'commander';
import { Refusal } from '../pages/refusal.js';
import { IMPORTERS } from '../transfer/import/importers.js';
import type { ImportReport } from '../transfer/import/report.js';
import type { ImportOptions } from '../transfer/import/run.js';
import { loadPluginOption, withPluginOption } from './options.js';
import { ProgressBar } from './progress-bar.js';
import { findWikiDirectory, type WikiOption, withWikiOption } from './wiki-option.js';

interface Options extends WikiOption, Omit<ImportOptions, 'hook' | 'signal' | 'onProgress'> {
  map?: Map<string, string>;
  namespaceMap?: Map<string, string>;
  from?: string;
  hook?: string;
  report?: string;
}

const MAX_LISTED_LINES = 15;

function parsePattern(source: string): RegExp {
  try {
    return new RegExp(source);
  } catch (error) {
    throw new InvalidArgumentError(`${(error as Error).message}.`);
  }
}

function parseCount(value: string): number {
  if (!/^[1-9]\d*$/.test(value)) throw new InvalidArgumentError('It is not a positive number.');
  return Number(value);
}

/** Parses `a=b,c=d`. A comma that no `=` follows is part of a name. */
function parseMap(value: string, map = new Map<string, string>()): Map<string, string> {
  for (const pair of value.split(/,(?=[^,=]*=)/)) {
    const [, from, to = ''] = /^([^=]+)=(.*)$/s.exec(pair) ?? [];
    if (!from) throw new InvalidArgumentError('Write it as Old=New.');
    map.set(from.trim(), to.trim());
  }
  return map;
}

async function loadHook(file: string): Promise<ImportOptions['hook']> {
  const toRefusal = (error: unknown): Refusal =>
    new Refusal('invalid', 'The hook {file} failed: {cause}.', { file, cause: String(error).replace(/\.$/, '') });
  const { default: hook } = (await import(pathToFileURL(resolve(file)).href).catch((error: unknown) => {
    throw toRefusal(error);
  })) as { default?: ImportOptions['hook'] };
  if (typeof hook !== 'function')
    throw new Refusal('invalid', 'The default export of {file} is not a function.', { file });
  return async (revision) => {
    try {
      return await hook(revision);
    } catch (error) {
      throw toRefusal(`${error}, at “${revision.name}”`);
    }
  };
}

function* formatReport(report: ImportReport, directory: string, { dryRun }: Options): Generator<string> {
  function* list(title: string, lines: string[]): Generator<string> {
    if (lines.length > 0) yield `\n${title} (${lines.length}):`;
    for (const line of lines.slice(0, MAX_LISTED_LINES)) yield `  ${line.replace(/\p{Cc}/gu, '?')}`;
    if (lines.length > MAX_LISTED_LINES)
      yield `  and ${lines.length - MAX_LISTED_LINES} more; --report FILE has them all`;
  }
  yield `${dryRun ? 'Would import' : 'Imported'} ${report.pages} pages and ${report.files} files, in ${report.revisions} revisions, into ${directory}.`;
  if (report.known > 0) yield `${report.known} revisions were there already.`;
  if (report.home) yield `The home page is “${report.home}”.`;
  yield* list('Left as they are, since the wiki has pages of these names (--overwrite replaces them)', report.kept);
  yield* list('Names that had to change', report.renamed);
  yield* list('Losses', report.losses);
  yield* list('Unresolved links', report.unresolved);
  yield* list(
    'WARNING: THE SOURCE RESTRICTED WHO MAY READ THESE (named as they were there). Sheaf does not, until you add access rules to wiki.yaml',
    report.restricted,
  );
}

async function run(kind: string, source: string, options: Options): Promise<void> {
  await loadPluginOption(options);
  const { runImport } = await import('../transfer/import/run.js');
  const importer = await (IMPORTERS[kind] as (typeof IMPORTERS)[string])();
  const directory = findWikiDirectory(options, 'wiki');
  const [bar, controller] = [new ProgressBar(), new AbortController()];
  const interrupt = (): void => controller.abort(new Refusal('unavailable', 'The import was stopped.'));
  // A second signal ends the process at once, in case the source or a hook hangs.
  process.once('SIGINT', interrupt).once('SIGTERM', interrupt);
  try {
    const hook = options.hook ? await loadHook(options.hook) : undefined;
    const importOptions = {
      ...options,
      hook,
      names: options.map,
      namespaces: options.namespaceMap,
      format: options.from,
    };
    const report = await runImport(importer, source, directory, {
      ...importOptions,
      sourceLayout: kind === 'files' ? 'plain' : 'sharded',
      signal: controller.signal,
      onProgress: bar.update,
    }).finally(() => bar.clear());
    for (const line of formatReport(report, directory, options)) console.log(line);
    if (options.report) writeFileSync(options.report, `${JSON.stringify(report, null, 2)}\n`);
  } catch (error) {
    const cause = (controller.signal.reason ?? error) as Error;
    throw cause instanceof Refusal
      ? new Refusal(cause.code, '{cause} The wiki is as it was.', { cause: cause.message })
      : cause;
  }
}

export function addImportCommand(program: Command): void {
  withWikiOption(withPluginOption(program.command('import')))
    .description('bring in another wiki with its history; creates the wiki if there is none')
    .addArgument(new Argument('<kind>', 'what the source is').choices(Object.keys(IMPORTERS)))
    .argument('<source>', 'its dump, zip or folder')
    .option('--to <format>', 'convert the pages to this markup, in a last commit')
    .option('--dry-run', 'only report what would happen')
    .option('--overwrite', 'replace pages that the wiki already has')
    .option('--include <pattern>', 'take only the pages whose names match this regular expression', parsePattern)
    .option('--exclude <pattern>', 'leave out the pages and files whose names match', parsePattern)
    .option('--max <n>', 'take at most this many pages', parseCount)
    .option('--prefix <name>', 'put everything under this page')
    .option('--map <old=new,...>', 'give pages other names', parseMap)
    .option('--namespace-map <old=new,...>', 'mediawiki: give namespaces other names', parseMap)
    .option('--images <dir>', 'mediawiki: the folder of uploaded files')
    .option('--from <format>', 'files: the markup of .txt files and of those without an extension')
    .option('--encoding <name>', 'the encoding of whatever in the source is not Unicode, such as windows-1251')
    .option('--hook <file>', 'a module whose default export changes or drops each revision')
    .option('--report <file>', 'write the whole report there, as JSON')
    .action(run);
}
