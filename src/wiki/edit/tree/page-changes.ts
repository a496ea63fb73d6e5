/** Tells from a commit's plan which pages it creates, moves and deletes. */
import type { CommitMessage } from '../../../pages/commit-message.js';
import { withDerivedTitle } from '../../../pages/document.js';
import type { SitePage } from '../../../pages/flavours/flavour.js';
import { lastSegment } from '../../../pages/names.js';
import { formatOf, locate } from '../../../pages/paths.js';
import { decodeText } from '../../../pages/text.js';
import type { FileEdit } from '../../../store/repository.js';
import { readPageDocument } from '../../read/documents.js';
import type { Wiki } from '../../wiki.js';

export interface PlannedEdits {
  edits: FileEdit[];
  message: Pick<CommitMessage, 'renames'>;
}

export interface PageChange {
  before?: SitePage;
  after?: SitePage;
  /** The title of a new page. */
  title: string;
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
    // A sidebar or a partial is in no navigation.
    if (!before && /(?:^|\/)_/.test(name)) continue;
    changes.push({
      before,
      after,
      title: after?.meta.title ?? lastSegment(name),
    });
  }
  return changes;
}
