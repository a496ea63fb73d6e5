import type { CatalogQuery } from '../../indexes/index.js';
import type { Flavour } from '../../pages/flavours/flavour.js';
import { ancestorsOf, foldName } from '../../pages/names.js';
import { assertValidName, canonicalStem, encodeSegment, locate, withoutExtension } from '../../pages/paths.js';

interface PlacementOptions {
  /** Whether the page at a path is being moved, and so is no ancestor any more. */
  isLeaving?(path: string): boolean;
  /** Its tool may spell the paths of pages in its own way. */
  flavour?: Flavour;
}

/**
 * Returns the path for a new page or attachment. It goes into the folder of its nearest ancestor page, wherever that
 * is, so that relative links work in a clone. An attachment's extension is part of its name. Throws a `Refusal` if the
 * name is invalid.
 */
export function pathForNewFile(
  catalog: CatalogQuery,
  name: string,
  extension = '',
  { isLeaving = () => false, flavour }: PlacementOptions = {},
): string {
  assertValidName(name);
  const spell = (stem: string): string =>
    extension && flavour?.encodeSegment && catalog.layout === 'plain'
      ? stem.split('/').map(flavour.encodeSegment).join('/')
      : stem;
  // Folders that exist keep their spelling.
  const standard = canonicalStem(name, catalog.layout);
  const folder = ancestorsOf(standard).findLast((one) => catalog.hasFolder(one)) ?? '';
  const canonical = folder + spell(standard.slice(folder.length)) + extension;
  for (const ancestor of ancestorsOf(name).reverse()) {
    const page = catalog.page(ancestor) ?? catalog.named(ancestor).find((file) => file.isPage);
    if (!page) continue;
    if (isLeaving(page.path)) return canonical;
    const rest = spell(name.slice(ancestor.length).split('/').map(encodeSegment).join('/'));
    const beside = catalog.withExistingFolders(withoutExtension(page.path) + rest + extension);
    // The folder of a stray page with a two-letter name would be read as a shard.
    if (foldName(locate(beside, catalog.layout).name) === foldName(name)) return beside;
  }
  return catalog.withExistingFolders(canonical);
}
