/** Tells from a commit's plan which pages it creates, moves and deletes. */
import type { CommitMessage } from '../../../pages/commit-message.js';
import { withDerivedTitle } from '../../../pages/document.js';
import type { SitePage } from '../../../pages/flavours/flavour.js';
import { isIndexName } from '../../../pages/flavours/urls.js';
import { joinPath, lastSegment, parentOf } from '../../../pages/names.js';
import { formatOf, locate, ORDER_FILE, withoutExtension } from '../../../pages/paths.js';
import { decodeText } from '../../../pages/text.js';
import type { FileEdit } from '../../../store/repository.js';
import { readPageDocument } from '../../read/documents.js';
import type { Wiki } from '../../wiki.js';

export interface PlannedEdits {
  edits: FileEdit[];
  message: Pick<CommitMessage, 'renames'>;
}

/** A line of an order file. */
export interface OrderEntry {
  file: string;
  line: string;
}

export interface PageChange {
  before?: SitePage;
  after?: SitePage;
  /** The title of a new page. */
  title: string;
  /** Where order files list the page, or the folder that moves with it, before and after. */
  orderEntries: [before: OrderEntry | undefined, after: OrderEntry | undefined];
}

function orderEntriesOf(
  { fullIndex: { sites, catalog } }: Wiki,
  pages: (SitePage | undefined)[],
): PageChange['orderEntries'] {
  let stems = pages.map((page) => page && { name: page.name, path: withoutExtension(page.path) });
  // When a folder moves, the names of its pages keep their ends.
  while (
    stems.every((stem) => stem?.name.includes('/')) &&
    new Set(stems.map((stem) => lastSegment(stem?.name ?? ''))).size === 1
  ) {
    const parents = stems.map((stem) => stem && { name: parentOf(stem.name), path: parentOf(stem.path) });
    if (!pages.some((page) => isIndexName(page?.name ?? '')) && catalog.hasPage(parents[0]?.name ?? '')) break;
    stems = parents;
  }
  const [before, after] = stems.map((stem) => {
    const folder = stem && (catalog.layout === 'sharded' && !stem.name.includes('/') ? 'pages' : parentOf(stem.path));
    return (
      stem && { file: joinPath(folder ?? '', sites.flavour?.orderFile ?? ORDER_FILE), line: lastSegment(stem.path) }
    );
  });
  return [before, after];
}

async function readNewPage(wiki: Wiki, name: string, { path, content }: FileEdit): Promise<SitePage> {
  if (!content || !wiki.fullIndex.sites.siteOf(path)?.navigation?.length) return { name, path, meta: {} };
  const bytes = Buffer.isBuffer(content) ? content : await wiki.repository.objects.read(content.oid);
  const text = bytes.length > wiki.settings.limits.page ? '' : decodeText(bytes, wiki.settings.encoding);
  const document = await readPageDocument(wiki, text, formatOf(path) ?? '');
  return { name, path, meta: withDerivedTitle({ name, path }, document, wiki.settings) };
}

export async function findPageChanges(wiki: Wiki, { edits, message }: PlannedEdits): Promise<PageChange[]> {
  const { catalog, sites } = wiki.fullIndex;
  const sources = new Map(message.renames?.map(([from, to]) => [to, from]));
  const moved = new Set(sources.values());
  const changes: PageChange[] = [];
  for (const edit of edits) {
    const { path, content } = edit;
    const { kind, name } = locate(path, catalog.layout);
    const before = catalog.file(sources.get(path) ?? path);
    const staysInPlace = content ? before?.path === path : moved.has(path);
    if (kind !== 'page' || staysInPlace || (!before && (!content || sites.flavour?.isPartial?.(path)))) continue;
    const after = content && (before ? { name, path, meta: before.meta } : await readNewPage(wiki, name, edit));
    if (!before && /(?:^|\/)_/.test(name)) continue;
    changes.push({
      before,
      after,
      title: after?.meta.title ?? lastSegment(name),
      orderEntries: orderEntriesOf(wiki, [before, after]),
    });
  }
  return changes;
}
