/** Works out the order files' new text after pages have been created, moved or deleted. */
import type { IndexQuery } from '../../../indexes/index.js';
import { joinPath, lastSegment, parentOf } from '../../../pages/names.js';
import { ORDER_FILE, withoutExtension } from '../../../pages/paths.js';
import { orderKey } from '../../read/tree/order.js';
import type { PageChange } from './page-changes.js';

/** A page or a folder, with its path less any extension. */
interface Stem {
  name: string;
  path: string;
}

type StemChange = [before: Stem | undefined, after: Stem | undefined];

const parentStem = ({ name, path }: Stem): Stem => ({ name: parentOf(name), path: parentOf(path) });

/** Returns the changes of the pages, and the moves of the folders whose pages all move. */
function stemChangesOf({ catalog }: IndexQuery, changes: PageChange[]): StemChange[] {
  const moved = new Set(changes.map(({ before }) => before?.path));
  const checked = new Set<string>();
  return changes.flatMap(({ before, after }) => {
    let [from, to] = [before, after].map((page) => page && { name: page.name, path: withoutExtension(page.path) });
    const found: StemChange[] = [[from, to]];
    while (from?.name.includes('/') && to?.name.includes('/') && lastSegment(from.name) === lastSegment(to.name)) {
      [from, to] = [parentStem(from), parentStem(to)];
      if (checked.has(from.name) || catalog.hasPage(from.name)) break;
      checked.add(from.name);
      if (catalog.below(from.name).every(({ kind, path }) => kind !== 'page' || moved.has(path)))
        found.push([from, to]);
    }
    return found;
  });
}

/** Renames a line. A line that goes is kept for a restored page, unless the tool expects just the pages that exist. */
function editLines(lines: string[], before: string | undefined, after: string | undefined, listsAll: boolean): void {
  const indexOf = (line: string | undefined): number =>
    line === undefined ? -1 : lines.findIndex((one) => orderKey(one) === orderKey(line));
  const at = indexOf(before);
  if (at >= 0 && after !== undefined) lines[at] = after;
  else if (at >= 0 && listsAll) lines.splice(at, 1);
  else if (listsAll && after !== undefined && indexOf(after) < 0) lines.push(after);
}

/** Returns the new text of each existing order file that changes, by its path. */
export function editOrderFiles(index: IndexQuery, changes: PageChange[]): Map<string, string> {
  const { sites, catalog } = index;
  const fileOf = ({ name, path }: Stem): string =>
    joinPath(
      catalog.layout === 'sharded' && !name.includes('/') ? 'pages' : parentOf(path),
      sites.flavour?.orderFile ?? ORDER_FILE,
    );
  const linesOf = (path: string): string[] | undefined => sites.text(path)?.split('\n').filter(Boolean);
  const edited = new Map<string, string[]>();
  for (const stems of sites.orderFiles().length > 0 ? stemChangesOf(index, changes) : []) {
    for (const path of new Set(stems.flatMap((stem) => (stem ? fileOf(stem) : [])))) {
      const lines = edited.get(path) ?? linesOf(path);
      const [before, after] = stems.map((stem) => (stem && fileOf(stem) === path ? lastSegment(stem.path) : undefined));
      if (!lines) continue;
      editLines(lines, before, after, sites.flavour?.orderFile !== undefined);
      edited.set(path, lines);
    }
  }
  const changed = [...edited].filter(([path, lines]) => lines.join('\n') !== linesOf(path)?.join('\n'));
  return new Map(changed.map(([path, lines]) => [path, lines.map((line) => `${line}\n`).join('')]));
}
