/** Finds the pages whose links lead somewhere, as `resolver` follows them. Private pages are among those returned. */
import type { IndexQuery, Resolver, WikiFile } from '../../indexes/index.js';
import { foldName } from '../../pages/names.js';
import { locate } from '../../pages/paths.js';

/** Returns all that a link may call a file: its names now and before, its URLs on its tool's site, and its labels. */
function spellingsOf({ timeline, sites, catalog }: IndexQuery, file: WikiFile): string[] {
  const formerPaths = new Set(timeline.historyAt(file.path)?.revisions.map(({ path }) => path));
  return [
    file.name,
    ...(file.meta.aliases ?? []),
    ...[...formerPaths].map((path) => locate(path, catalog.layout).name),
    ...((file.kind === 'page' && sites.siteOf(file.path)?.urlsOf?.(file)) || []),
    ...(file.declarations?.labels ?? []).map(({ id }) => id),
  ];
}

export function findBacklinks(index: IndexQuery, resolver: Resolver, file: WikiFile): WikiFile[] {
  const pages = index.pagesLinkingTo(
    spellingsOf(index, file),
    // An exact name means the same on every page, so it need not be resolved for each.
    (reference, source) =>
      (reference.kind === 'name' && reference.target === file.name) ||
      resolver.resolve(reference, source).file === file,
  );
  return pages.filter((page) => page !== file);
}

export const findLinksToMissing = (index: IndexQuery, resolver: Resolver, name: string): WikiFile[] =>
  index.pagesLinkingTo([name], (reference, source) => {
    const target = resolver.resolve(reference, source);
    return !target.file && foldName(target.name) === foldName(name);
  });
