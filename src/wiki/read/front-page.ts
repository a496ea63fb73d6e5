import type { IndexQuery, PageFilter, Resolver, WikiFile } from '../../indexes/index.js';
import { urlKey } from '../../pages/flavours/urls.js';
import { joinPath } from '../../pages/names.js';

/** Returns the front page of a wiki whose settings name none. That of another tool's site comes before the repository's. */
export function findFrontPage({ sites }: IndexQuery, resolver: Resolver, isVisible: PageFilter): WikiFile | undefined {
  const [site] = sites.all;
  const isAtTop = (page: WikiFile): boolean => isVisible(page) && urlKey(site?.urlsOf?.(page)[0] ?? '') === '';
  const inFolder = (folder: string): WikiFile | undefined =>
    resolver.pageNamed(joinPath(folder, 'Home')) ?? resolver.indexPageOf(folder);
  return (site?.urlsOf && sites.pagesAt(site, '/').find(isAtTop)) ?? inFolder(site?.roots[0] ?? '') ?? inFolder('');
}
