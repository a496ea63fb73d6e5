/** An import from start to end. Nothing touches the wiki until every commit has been made elsewhere. */
import { existsSync } from 'node:fs';
import { readdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { parseDocument } from 'yaml';
import { OPERATOR } from '../../access/person.js';
import type { Catalog } from '../../indexes/catalog.js';
import { formatMessage } from '../../indexes/commit-message.js';
import { PAGE_FORMATS, requireFormat } from '../../pages/conversion.js';
import { type Layout, SETTINGS_PATH } from '../../pages/paths.js';
import { Refusal } from '../../pages/refusal.js';
import { defaultSettings, NEW_WIKI_SETTINGS } from '../../pages/settings.js';
import { Staging } from '../../store/objects/staging.js';
import { initRepository, inspectDirectory, openRepository } from '../../store/open.js';
import { settingsText } from '../../wiki/edit/settings.js';
import { refuseIfReadOnly, whileWriting } from '../../wiki/edit/write.js';
import { takeIn } from '../../wiki/git/merge-incoming.js';
import { load, openOrCreateRepository } from '../../wiki/open.js';
import { View } from '../../wiki/read/view.js';
import { isUntouchedStarter } from '../../wiki/starter.js';
import { Wiki } from '../../wiki/wiki.js';
import { refuseUnknownEncoding } from '../decode-file.js';
import { type Finishing, finishPages } from './finish.js';
import { gather, type Item, type Selection } from './gather.js';
import type { ImportContext, Importer } from './importer.js';
import { type Naming, nameItems, wantedName } from './naming.js';
import { type Arrival, IMPORTER, pathOf, planArrivals } from './plan.js';
import { emptyReport, type ImportReport } from './report.js';

export interface ImportOptions
  extends Selection,
    Naming,
    Partial<Pick<ImportContext, 'images' | 'namespaces' | 'format' | 'encoding'>> {
  /** The markup to convert the pages to, in a last commit. */
  to?: string;
  /** `plain` if the source's links are paths between its files, and not whole names. */
  sourceLayout?: Layout;
  overwrite?: boolean;
  dryRun?: boolean;
  signal: AbortSignal;
  onProgress(stage: string, done: number, total: number): void;
}

/** Opens a wiki for its names and history, without reading its pages. */
async function openTarget(directory: string): Promise<Wiki | undefined> {
  if ((await inspectDirectory(directory)) === 'empty') return undefined;
  const wiki = await load(new Wiki(await openOrCreateRepository(directory), {}));
  wiki.indexes.contents.abandon();
  await wiki.indexes.whenHistoryReady();
  return wiki;
}

/** wiki.yaml with the source's front page as the home, unless the wiki has a home of its own. */
async function settingsWithHome(
  wiki: Wiki | undefined,
  catalog: Catalog,
  report: ImportReport,
  front: string | undefined,
): Promise<string | undefined> {
  const view = wiki && new View(wiki, OPERATOR);
  const present = view?.page(view.homeName);
  const home = (front && catalog.page(front)?.name) || (wiki ? undefined : catalog.pages()[0]?.name);
  if (wiki && (!home || home === view?.homeName || (present && !isUntouchedStarter(present)))) return undefined;
  const settings = parseDocument(view ? await settingsText(view) : NEW_WIKI_SETTINGS);
  if (home) settings.set('home', home);
  report.home = home;
  return settings.toString({ lineWidth: 0 });
}

async function commitRevisions(
  arrivals: Arrival[],
  staging: Staging,
  { signal, onProgress }: ImportOptions,
): Promise<void> {
  const steps = arrivals.flatMap((arrival) =>
    arrival.revisions.map((revision, at) => ({ arrival, revision, previous: arrival.revisions[at - 1] })),
  );
  steps.sort((a, b) => a.revision.author.time - b.revision.author.time);
  const paths = new Map(arrivals.map((arrival) => [arrival, arrival.replaces]));
  for (const [done, { arrival, revision, previous }] of steps.entries()) {
    signal.throwIfAborted();
    onProgress('Committing', done, steps.length);
    const { oid, format, author, comment, minor } = revision;
    const [before, path] = [paths.get(arrival), pathOf(arrival.stem, format)];
    paths.set(arrival, oid && path);
    const summary = comment.trim() || `${!oid ? 'Delete' : before ? 'Edit' : 'Create'} ${arrival.name}`;
    const left = before === path ? undefined : before;
    const renames: [string, string][] = left && oid ? [[left, path]] : [];
    const unchanged = oid && oid === previous?.oid && !left ? [path] : [];
    await staging.addCommit(author, formatMessage({ summary, minor, renames, unchanged }, staging.folder), [
      ...(left ? [[left, undefined] as [string, undefined]] : []),
      [path, oid],
    ]);
  }
}

async function commitFinishing(
  { relinked, converted }: Finishing,
  staging: Staging,
  to: string | undefined,
): Promise<void> {
  if (relinked.length > 0) await staging.addCommit(IMPORTER, 'Point links to the names that pages have here', relinked);
  const renames = converted.flatMap(([path, oid], at): [string, string][] =>
    oid ? [[converted[at - 1]?.[0] ?? '', path]] : [],
  );
  if (converted.length > 0)
    await staging.addCommit(
      IMPORTER,
      formatMessage({ summary: `Convert the imported pages to ${to}`, renames }, staging.folder),
      converted,
    );
}

async function land(staging: Staging, wiki: Wiki | undefined, directory: string): Promise<void> {
  if (wiki) {
    const commit = await staging.handOver(wiki.repository);
    return whileWriting(wiki, () => takeIn(wiki, commit, 'the import'));
  }
  const existed = existsSync(directory);
  const before = existed ? await readdir(directory) : [];
  try {
    await initRepository(directory);
    const repository = await openRepository(directory);
    await repository.refs.move(repository.branch, undefined, await staging.handOver(repository), OPERATOR);
    await repository.git.run(['reset', '--quiet', '--hard']);
  } catch (error) {
    // Ctrl-C at a terminal ends git too, which would leave half a wiki.
    const added = (await readdir(directory).catch(() => [])).filter((name) => !before.includes(name));
    for (const path of existed ? added.map((name) => join(directory, name)) : [directory])
      await rm(path, { recursive: true, force: true });
    throw error;
  }
}

function count(arrivals: Arrival[], names: Map<Item, string>, naming: Naming, report: ImportReport): void {
  for (const { item, revisions } of arrivals) {
    report[item.kind === 'page' ? 'pages' : 'files']++;
    report.revisions += revisions.length;
  }
  for (const [item, name] of names)
    if (name !== wantedName(item, naming).normalize('NFC')) report.renamed.push(`${item.sourceName} -> ${name}`);
}

export async function runImport(
  importer: Importer,
  source: string,
  directory: string,
  options: ImportOptions,
): Promise<ImportReport> {
  const { signal, onProgress, images, format, encoding, namespaces = new Map(), sourceLayout = 'sharded' } = options;
  const to = options.to && requireFormat(options.to, 'write').name;
  if (to && !PAGE_FORMATS.includes(to))
    throw new Refusal('invalid', '“{name}” must be one of: {choices}.', {
      name: '--to',
      choices: PAGE_FORMATS.join(', '),
    });
  refuseUnknownEncoding(encoding);
  const report = emptyReport();
  let front: string | undefined;
  const context: ImportContext = {
    images,
    format,
    encoding,
    namespaces,
    progress: (done, total) => onProgress('Reading', done, total),
    home(name) {
      front = name;
    },
    restricted: (name, how) => void report.restricted.push(`${name}: ${how}`),
    lose: (name, what) => void report.losses.push(`${name}: ${what}`),
  };

  const wiki = await openTarget(directory);
  const staging = await Staging.create();
  try {
    if (wiki) refuseIfReadOnly(wiki);
    const names = nameItems(await gather(importer(source, context), options, staging, signal), options);
    await wiki?.indexes.catchUp();
    const { arrivals, catalog } = planArrivals(names, wiki, options.overwrite ?? false, report);
    count(arrivals, names, options, report);
    if (wiki?.indexes.head) await staging.buildOn(wiki.repository, wiki.indexes.head);
    const settings = await settingsWithHome(
      wiki,
      catalog,
      report,
      [...names].find(([item]) => item.kind === 'page' && item.sourceName === front)?.[1],
    );
    const finishing = await finishPages(
      arrivals,
      { names, sourceLayout, catalog, settings: wiki?.settings ?? defaultSettings('sharded'), to },
      staging,
      report,
      (done) => {
        signal.throwIfAborted();
        onProgress('Checking', done, arrivals.length);
      },
    );
    if (options.dryRun || arrivals.length === 0) return report;

    const earliest = arrivals.reduce(
      (time, { revisions }) => Math.min(time, revisions[0]?.author.time ?? time),
      Date.now() / 1000,
    );
    const files: [string, string][] = settings ? [[SETTINGS_PATH, await staging.addBlob(Buffer.from(settings))]] : [];
    await staging.flush();
    await wiki?.repository.blobs.attributes.prepare(
      arrivals.flatMap(({ stem, revisions }) => [...new Set(revisions.map(({ format }) => pathOf(stem, format)))]),
    );
    if (settings)
      await staging.addCommit(
        { ...IMPORTER, time: wiki ? undefined : earliest },
        wiki ? 'Make the imported front page the home' : 'Start the wiki',
        files,
      );
    await commitRevisions(arrivals, staging, options);
    await commitFinishing(finishing, staging, to);
    await staging.flush();
    signal.throwIfAborted();
    await land(staging, wiki, directory);
    return report;
  } finally {
    staging.discard();
    await wiki?.close();
  }
}
