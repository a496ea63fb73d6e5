/** Decides which of the gathered revisions the wiki still lacks, and where they go. */
import { Catalog, type WikiFile } from '../../indexes/catalog.js';
import { type Lineage, latestOf } from '../../indexes/timeline.js';
import { formatCalled } from '../../markup/formats.js';
import { foldCase } from '../../pages/names.js';
import { pathForNew } from '../../wiki/edit/placement.js';
import { isUntouchedStarter } from '../../wiki/starter.js';
import type { Wiki } from '../../wiki/wiki.js';
import type { GatheredRevision, Item } from './gather.js';
import type { ImportReport } from './report.js';

/** The author of the commits that an import makes by itself. */
export const IMPORTER = { name: 'Sheaf import', email: '' };

export interface Arrival {
  item: Item;
  name: string;
  /** Its path, without a page's extension. */
  stem: string;
  revisions: GatheredRevision[];
  /** The file whose place it takes. */
  replaces: string | undefined;
}

export const pathOf = (stem: string, format: string | undefined): string =>
  format ? `${stem}.${formatCalled(format)?.extensions[0]}` : stem;

/** How many of an item's revisions a lineage has, if it came from the same source at all. */
function importedCount({ revisions }: Item, lineage: Lineage, overwrite: boolean): number | undefined {
  const stamps = new Set(lineage.revisions.map(({ commit, oid }) => `${commit.time} ${oid}`));
  const exact = revisions.findLastIndex(({ author, oid }) => stamps.has(`${author.time} ${oid}`));
  // A file that has been copied has the same bytes and another date. So has one that was changed back, which has to
  // be overwritten if the wiki has moved on.
  const authored = lineage.revisions.filter(({ commit }) => commit.author !== IMPORTER.name);
  const texts = new Set(authored.slice(overwrite ? -1 : 0).map(({ oid }) => oid));
  let at = exact >= 0 ? exact : revisions.findLastIndex(({ oid }) => oid && texts.has(oid));
  if (at < 0) return undefined;
  while (at + 1 < revisions.length && revisions[at + 1]?.oid === revisions[at]?.oid) at++;
  return at + 1;
}

function isAsImported(item: Item, lineage: Lineage, present: WikiFile | undefined): boolean {
  const { oid, commit, path } = latestOf(lineage);
  return (
    (!oid || path === present?.path) &&
    (commit.author === IMPORTER.name || item.revisions.some((revision) => revision.oid === oid))
  );
}

/** Gives the arrivals, and the catalog as it will be. */
export function planArrivals(
  names: Map<Item, string>,
  wiki: Wiki | undefined,
  overwrite: boolean,
  report: ImportReport,
): { arrivals: Arrival[]; catalog: Catalog } {
  const catalog = new Catalog(wiki?.settings.layout ?? 'sharded');
  for (const { path, oid, size } of wiki?.indexes.catalog.allFiles() ?? []) catalog.put(path, oid, size);
  const timeline = wiki?.indexes.timeline;
  const arrivals: Arrival[] = [];

  for (const [item, name] of names) {
    const { kind } = item;
    const present = wiki?.indexes.catalog
      .named(name)
      .find((file) => file.kind === kind && foldCase(file.name) === foldCase(name));
    const lineages = [present && timeline?.lineageAt(present.path), ...(timeline?.formerlyNamed({ kind, name }) ?? [])];
    const earlier = lineages.find((lineage) => lineage && importedCount(item, lineage, overwrite) !== undefined);
    const revisions = item.revisions.slice(earlier && importedCount(item, earlier, overwrite));
    report.known += item.revisions.length - revisions.length;
    if (revisions.length === 0) continue;
    const isFree = earlier ? isAsImported(item, earlier, present) : !present || isUntouchedStarter(present);
    if (!isFree && !overwrite) {
      report.kept.push(name);
      continue;
    }

    const extension = kind === 'page' ? '.md' : '';
    if (present) catalog.remove(catalog.file(present.path) as WikiFile);
    const path = pathForNew(catalog, name, extension);
    const stem = path.slice(0, path.length - extension.length);
    const last = revisions.at(-1) as GatheredRevision;
    const file = catalog.put(pathOf(stem, last.format), last.oid ?? '', last.size);
    arrivals.push({ item, name: file.name, stem, revisions, replaces: present?.path });
  }
  // Deleted pages were kept in the catalog until now, since their folders' spelling counts in the history too.
  for (const file of [...catalog.allFiles()]) if (file.oid === '') catalog.remove(file);
  return { arrivals, catalog };
}
