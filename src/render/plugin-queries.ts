/** The queries behind `PluginWiki` that only plugins need. */

import type { Target, WikiFile } from '../indexes/index.js';
import { isIndexName } from '../pages/flavours/urls.js';
import { foldName } from '../pages/names.js';
import type { Window } from '../runtime/collections.js';
import { authorshipOf, describeRevision } from '../wiki/read/changes.js';
import { requirePageHistory } from '../wiki/read/revisions.js';
import { PageTree } from '../wiki/read/tree/page-tree.js';
import type { View } from '../wiki/read/view.js';
import type { Page } from './plugin.js';
import type { Authorship, ChangedFile, PageDetails, TreeEntry } from './plugin-data.js';

function resolveLinks(view: View, page: Page): (Target & { isCall: boolean })[] {
  const file = view.file(page.path);
  if (!file) return [];
  return view
    .referencesFrom(file)
    .map((reference) => ({ ...view.resolver.resolve(reference, file), isCall: reference.kind === 'template' }));
}

/** Returns the other pages that a page links to, each once. */
export function findLinkedPages(view: View, page: Page): WikiFile[] {
  const pages = resolveLinks(view, page).flatMap(({ file }) =>
    file?.kind === 'page' && file.path !== page.path ? [file] : [],
  );
  return [...new Set(pages)];
}

/** Returns the names of the missing pages that a page links to, each once. Missing templates do not count. */
export function findMissingLinks(view: View, page: Page): string[] {
  const missing = resolveLinks(view, page).filter((target) => !target.isCall && view.isMissing(target));
  return [...new Map(missing.map(({ name }) => [foldName(name), name])).values()];
}

/** Returns one range of a page's revisions, newest first. Throws a `Refusal` if there has been no such page. */
export async function listRevisions(
  view: View,
  name: string,
  { offset, limit }: Window,
): Promise<{ total: number; revisions: (Authorship & ChangedFile)[] }> {
  const all = view.revisions(await requirePageHistory(view, name));
  const shown = all.toReversed().slice(offset, offset + limit);
  return {
    total: all.length,
    revisions: shown.map((revision) => ({
      ...authorshipOf(view, revision.commit),
      ...describeRevision(view, revision),
    })),
  };
}

/** Returns `undefined` if the page has no revisions, or while history is still being indexed. */
export function findPageDetails(view: View, page: Page): PageDetails | undefined {
  const revisions = view.revisions(view.historyAt(page.path));
  const [first, last] = [revisions[0]?.commit, revisions.at(-1)];
  if (!first || !last) return undefined;
  const { author, time, summary } = last.commit;
  const shown = view.seesAll ? summary : authorshipOf(view, last.commit).summary;
  return {
    version: last.version,
    author,
    summary: shown,
    modified: time,
    created: first.time,
    creator: first.author,
  };
}

/** Returns the entries under a name. Those of an index page that is listed beside them are its siblings. */
export function listTreeChildren(view: View, name: string, limit: number): TreeEntry[] {
  const tree = new PageTree(view);
  const node = tree.find(name);
  const parent = node && !tree.hasChildren(node) && isIndexName(name) ? node.parent : node;
  const children = parent ? tree.walk(parent, 0, 1, limit + 1).filter((child) => child !== node) : [];
  return children.slice(0, limit).map((child) => tree.describe(child));
}
