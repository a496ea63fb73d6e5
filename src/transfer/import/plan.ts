/** Decides which of the staged revisions the wiki still lacks, and at which paths they go. */
import { Catalog, type FileHistory, latestOf, type WikiFile } from '../../indexes/index.js';
import { findFormat } from '../../markup/formats.js';
import { foldCase } from '../../pages/names.js';
import { pathForNewFile } from '../../wiki/edit/placement.js';
import { isUntouchedStarter } from '../../wiki/starter.js';
import type { Wiki } from '../../wiki/wiki.js';
import type { ImportReport } from './report.js';
import type { SourceItem, StagedRevision } from './stage.js';

/** The author of the commits that do not come from a revision in the source. */
export const IMPORT_AUTHOR = { name: 'Sheaf import', email: '' };

export interface PlannedImport {
  item: SourceItem;
  name: string;
  /** Its path, without a page's extension. */
  stem: string;
  revisions: StagedRevision[];
  /** The path of the existing file that it replaces, if any. */
  replaces: string | undefined;
}

export const pathOf = (stem: string, format: string | undefined): string =>
  format ? `${stem}.${findFormat(format)?.extensions[0]}` : stem;

/** Returns how many of an item's revisions a file's history has, or `undefined` if it is not from the same source. */
function countImported({ revisions }: SourceItem, history: FileHistory, overwrite: boolean): number | undefined {
  const versionKeys = new Set(history.revisions.map(({ commit, oid }) => `${commit.time} ${oid}`));
  const exact = revisions.findLastIndex(({ author, oid }) => versionKeys.has(`${author.time} ${oid}`));
  // Fall back to matching by content, since a copied file has the same bytes but another date. So does a reverted file,
  // which must still overwrite later versions in the wiki, so `overwrite` compares only the latest one.
  const authored = history.revisions.filter(({ commit }) => commit.author !== IMPORT_AUTHOR.name);
  const oids = new Set(authored.slice(overwrite ? -1 : 0).map(({ oid }) => oid));
  let index = exact >= 0 ? exact : revisions.findLastIndex(({ oid }) => oid && oids.has(oid));
  if (index < 0) return undefined;
  while (index + 1 < revisions.length && revisions[index + 1]?.oid === revisions[index]?.oid) index++;
  return index + 1;
}

function isUnchangedSinceImport(item: SourceItem, history: FileHistory, existing: WikiFile | undefined): boolean {
  const { oid, commit, path } = latestOf(history);
  return (
    (!oid || path === existing?.path) &&
    (commit.author === IMPORT_AUTHOR.name || item.revisions.some((revision) => revision.oid === oid))
  );
}

/**
 * Returns a plan for each item with revisions to import, and the catalog as it will be afterwards. Records skipped
 * pages and previously imported revisions in `report`.
 */
export function planImports(
  names: Map<SourceItem, string>,
  wiki: Wiki | undefined,
  overwrite: boolean,
  report: ImportReport,
): { plans: PlannedImport[]; catalog: Catalog } {
  const catalog = new Catalog(wiki?.settings.layout ?? 'sharded');
  for (const { path, oid, size } of wiki?.fullIndex.catalog.allFiles() ?? []) catalog.put(path, oid, size);
  const timeline = wiki?.fullIndex.timeline;
  const plans: PlannedImport[] = [];

  for (const [item, name] of names) {
    const { kind } = item;
    const existing = wiki?.fullIndex.catalog
      .named(name)
      .find((file) => file.kind === kind && foldCase(file.name) === foldCase(name));
    const histories = [
      existing && timeline?.historyAt(existing.path),
      ...(timeline?.formerlyNamed({ kind, name }) ?? []),
    ];
    const earlier = histories.find((history) => history && countImported(item, history, overwrite) !== undefined);
    const revisions = item.revisions.slice(earlier && countImported(item, earlier, overwrite));
    report.known += item.revisions.length - revisions.length;
    if (revisions.length === 0) continue;
    const canReplace = earlier
      ? isUnchangedSinceImport(item, earlier, existing)
      : !existing || isUntouchedStarter(existing);
    if (!canReplace && !overwrite) {
      report.kept.push(name);
      continue;
    }

    const extension = kind === 'page' ? '.md' : '';
    if (existing) catalog.remove(catalog.file(existing.path) as WikiFile);
    const path = pathForNewFile(catalog, name, extension);
    const stem = path.slice(0, path.length - extension.length);
    const last = revisions.at(-1) as StagedRevision;
    const file = catalog.put(pathOf(stem, last.format), last.oid ?? '', last.size);
    plans.push({ item, name: file.name, stem, revisions, replaces: existing?.path });
  }
  // Deleted pages stayed in the catalog until now, since the spelling of their folders matters in the history too.
  for (const file of [...catalog.allFiles()]) if (file.oid === '') catalog.remove(file);
  return { plans, catalog };
}
