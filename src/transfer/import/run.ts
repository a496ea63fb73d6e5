/** Runs a whole import. The wiki is not modified until every commit has been made in a staging repository. */

import { existsSync } from 'node:fs';
import { readdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { parseDocument } from 'yaml';
import { OPERATOR } from '../../access/person.js';
import type { CatalogQuery } from '../../indexes/index.js';
import { formatCommitMessage } from '../../pages/commit-message.js';
import { requireFormat, writablePageFormats } from '../../pages/conversion.js';
import { type Layout, SETTINGS_PATH } from '../../pages/paths.js';
import { Refusal } from '../../pages/refusal.js';
import { defaultSettings, NEW_WIKI_SETTINGS } from '../../pages/settings.js';
import { StagingRepository } from '../../store/objects/staging.js';
import { initRepository, inspectDirectory, openRepository } from '../../store/open.js';
import { settingsText } from '../../wiki/edit/settings.js';
import { assertWritable, withWriteLock } from '../../wiki/edit/write.js';
import { mergeIncoming } from '../../wiki/git/merge-incoming.js';
import { loadWiki, openOrCreateRepository } from '../../wiki/open.js';
import { View } from '../../wiki/read/view.js';
import { isUntouchedStarter } from '../../wiki/starter.js';
import { Wiki } from '../../wiki/wiki.js';
import { assertKnownEncoding } from '../decode-file.js';
import type { ImportContext, Importer } from './importer.js';
import { assignNames, mappedName, type NamingOptions } from './naming.js';
import { IMPORT_AUTHOR, type PlannedImport, pathOf, planImports } from './plan.js';
import { type PostProcessResult, postProcessPages } from './post-process.js';
import { emptyReport, type ImportReport } from './report.js';
import { type SelectionOptions, type SourceItem, stageRevisions } from './stage.js';

export interface ImportOptions
  extends SelectionOptions,
    NamingOptions,
    Partial<Pick<ImportContext, 'images' | 'namespaces' | 'format' | 'encoding'>> {
  /** The markup to convert the pages to, in a final commit. */
  to?: string;
  /** `plain` if the source's links are paths between its files, rather than full page names. */
  sourceLayout?: Layout;
  overwrite?: boolean;
  dryRun?: boolean;
  signal: AbortSignal;
  onProgress(stage: string, done: number, total: number): void;
}

/** Opens a wiki for its names and history, without reading its pages. Returns `undefined` if there is no wiki yet. */
async function openTargetWiki(directory: string): Promise<Wiki | undefined> {
  if ((await inspectDirectory(directory)) === 'empty') return undefined;
  const wiki = await loadWiki(new Wiki(await openOrCreateRepository(directory), {}, { skipsContent: true }));
  await wiki.whenHistoryReady();
  return wiki;
}

/**
 * Returns the text of wiki.yaml with the source's front page as the home page. Returns `undefined` if an existing wiki
 * needs no change, as when it has its own home page.
 */
async function settingsWithHome(
  wiki: Wiki | undefined,
  catalog: CatalogQuery,
  report: ImportReport,
  frontPage: string | undefined,
): Promise<string | undefined> {
  const view = wiki && new View(wiki, OPERATOR);
  const currentHome = view?.page(view.homeName);
  const home = (frontPage && catalog.page(frontPage)?.name) || (wiki ? undefined : catalog.pages()[0]?.name);
  if (wiki && (!home || home === view?.homeName || (currentHome && !isUntouchedStarter(currentHome)))) return undefined;
  const settings = parseDocument(view ? await settingsText(view) : NEW_WIKI_SETTINGS);
  if (home) settings.set('home', home);
  report.home = home;
  return settings.toString({ lineWidth: 0 });
}

async function commitRevisions(
  plans: PlannedImport[],
  staging: StagingRepository,
  { signal, onProgress }: ImportOptions,
): Promise<void> {
  const steps = plans.flatMap((plan) =>
    plan.revisions.map((revision, index) => ({ plan, revision, previous: plan.revisions[index - 1] })),
  );
  steps.sort((a, b) => a.revision.author.time - b.revision.author.time);
  const paths = new Map(plans.map((plan) => [plan, plan.replaces]));
  for (const [done, { plan, revision, previous }] of steps.entries()) {
    signal.throwIfAborted();
    onProgress('Committing', done, steps.length);
    const { oid, format, author, comment, minor } = revision;
    const [previousPath, path] = [paths.get(plan), pathOf(plan.stem, format)];
    paths.set(plan, oid && path);
    const summary = comment.trim() || `${!oid ? 'Delete' : previousPath ? 'Edit' : 'Create'} ${plan.name}`;
    const vacatedPath = previousPath === path ? undefined : previousPath;
    const renames: [string, string][] = vacatedPath && oid ? [[vacatedPath, path]] : [];
    const unchanged = oid && oid === previous?.oid && !vacatedPath ? [path] : [];
    await staging.addCommit(author, formatCommitMessage({ summary, minor, renames, unchanged }, staging.folder), [
      ...(vacatedPath ? [[vacatedPath, undefined] as [string, undefined]] : []),
      [path, oid],
    ]);
  }
}

async function commitPostProcessing(
  { relinked, converted }: PostProcessResult,
  staging: StagingRepository,
  to: string | undefined,
): Promise<void> {
  if (relinked.length > 0)
    await staging.addCommit(IMPORT_AUTHOR, 'Point links to the names that pages have here', relinked);
  const renames = converted.flatMap(([path, oid], index): [string, string][] =>
    oid ? [[converted[index - 1]?.[0] ?? '', path]] : [],
  );
  if (converted.length > 0)
    await staging.addCommit(
      IMPORT_AUTHOR,
      formatCommitMessage({ summary: `Convert the imported pages to ${to}`, renames }, staging.folder),
      converted,
    );
}

/** Merges the staged commits into the wiki, or creates the wiki from them. */
async function applyToWiki(staging: StagingRepository, wiki: Wiki | undefined, directory: string): Promise<void> {
  if (wiki) {
    const commit = await staging.transferTo(wiki.repository);
    return withWriteLock(wiki, () => mergeIncoming(wiki, commit, 'the import'));
  }
  const existed = existsSync(directory);
  const before = existed ? await readdir(directory) : [];
  try {
    await initRepository(directory);
    const repository = await openRepository(directory);
    await repository.writer.moveRef(repository.branch, undefined, await staging.transferTo(repository), OPERATOR);
    await repository.git.run(['reset', '--quiet', '--hard']);
  } catch (error) {
    // Ctrl-C in a terminal also kills git, which would leave a half-created wiki.
    const added = (await readdir(directory).catch(() => [])).filter((name) => !before.includes(name));
    for (const path of existed ? added.map((name) => join(directory, name)) : [directory])
      await rm(path, { recursive: true, force: true });
    throw error;
  }
}

function addToReport(
  plans: PlannedImport[],
  names: Map<SourceItem, string>,
  naming: NamingOptions,
  report: ImportReport,
): void {
  for (const { item, revisions } of plans) {
    report[item.kind === 'page' ? 'pages' : 'files']++;
    report.revisions += revisions.length;
  }
  for (const [item, name] of names)
    if (name !== mappedName(item, naming).normalize('NFC')) report.renamed.push(`${item.sourceName} -> ${name}`);
}

/**
 * Imports `source` into the wiki in `directory`, creating the wiki if necessary. Throws a `Refusal` for invalid
 * options, an unreadable source or a read-only wiki, and the signal's reason if it is aborted.
 */
export async function runImport(
  importer: Importer,
  source: string,
  directory: string,
  options: ImportOptions,
): Promise<ImportReport> {
  const { signal, onProgress, images, format, encoding, namespaces = new Map(), sourceLayout = 'sharded' } = options;
  const to = options.to && requireFormat(options.to, 'write').name;
  if (to && !writablePageFormats().includes(to))
    throw new Refusal('invalid', '“{name}” must be one of: {choices}.', {
      name: '--to',
      choices: writablePageFormats().join(', '),
    });
  assertKnownEncoding(encoding);
  const report = emptyReport();
  let frontPage: string | undefined;
  const context: ImportContext = {
    images,
    format,
    encoding,
    namespaces,
    reportProgress: (done, total) => onProgress('Reading', done, total),
    setFrontPage(name) {
      frontPage = name;
    },
    reportRestriction: (name, details) => void report.restricted.push(`${name}: ${details}`),
    reportLoss: (name, message) => void report.losses.push(`${name}: ${message}`),
  };

  const wiki = await openTargetWiki(directory);
  const staging = await StagingRepository.create();
  try {
    if (wiki) assertWritable(wiki);
    const names = assignNames(await stageRevisions(importer(source, context), options, staging, signal), options);
    await wiki?.catchUp();
    const { plans, catalog } = planImports(names, wiki, options.overwrite ?? false, report);
    addToReport(plans, names, options, report);
    if (wiki?.head) await staging.setBase(wiki.repository, wiki.head);
    const settings = await settingsWithHome(
      wiki,
      catalog,
      report,
      [...names].find(([item]) => item.kind === 'page' && item.sourceName === frontPage)?.[1],
    );
    const postProcessed = await postProcessPages(
      plans,
      { names, sourceLayout, catalog, settings: wiki?.settings ?? defaultSettings('sharded'), to },
      staging,
      report,
      (done) => {
        signal.throwIfAborted();
        onProgress('Checking', done, plans.length);
      },
    );
    if (options.dryRun || plans.length === 0) return report;

    const earliest = plans.reduce(
      (time, { revisions }) => Math.min(time, revisions[0]?.author.time ?? time),
      Date.now() / 1000,
    );
    const files: [string, string][] = settings ? [[SETTINGS_PATH, await staging.addBlob(Buffer.from(settings))]] : [];
    await staging.flush();
    await wiki?.repository.blobs.attributes.prefetch(
      plans.flatMap(({ stem, revisions }) => [...new Set(revisions.map(({ format }) => pathOf(stem, format)))]),
    );
    if (settings)
      await staging.addCommit(
        { ...IMPORT_AUTHOR, time: wiki ? undefined : earliest },
        wiki ? 'Make the imported front page the home' : 'Start the wiki',
        files,
      );
    await commitRevisions(plans, staging, options);
    await commitPostProcessing(postProcessed, staging, to);
    await staging.flush();
    signal.throwIfAborted();
    await applyToWiki(staging, wiki, directory);
    return report;
  } finally {
    staging.discard();
    await wiki?.close();
  }
}
