/** The first pass of an import: writes each revision's content to the staging repository, and keeps only metadata. */
import { Refusal } from '../../pages/refusal.js';
import type { StagingRepository } from '../../store/objects/staging.js';
import type { SourceRevision } from './importer.js';

export interface SelectionOptions {
  /** Like `exclude`, this is matched against the name in the source. */
  include?: RegExp;
  exclude?: RegExp;
  /** The maximum number of pages to import. */
  max?: number;
  /** Transforms a revision before it is staged. Returning `undefined` drops it. */
  hook?(revision: SourceRevision): SourceRevision | undefined | Promise<SourceRevision | undefined>;
}

export interface StagedRevision extends Omit<SourceRevision, 'name' | 'content'> {
  /** `undefined` for a deletion. */
  oid: string | undefined;
  size: number;
}

/** One page or attachment of the source. */
export interface SourceItem {
  sourceName: string;
  kind: 'page' | 'attachment';
  /** Oldest first. */
  revisions: StagedRevision[];
}

/** A slice of a parser's buffer would keep the whole buffer in memory. */
const copyString = (text: string): string => Buffer.from(text).toString();

/**
 * Stages the selected revisions and returns them grouped by page or attachment. Throws a `Refusal` if none is selected,
 * and the signal's reason if it is aborted.
 */
export async function stageRevisions(
  revisions: AsyncIterable<SourceRevision>,
  { include, exclude, max, hook }: SelectionOptions,
  staging: StagingRepository,
  signal: AbortSignal,
): Promise<SourceItem[]> {
  const items = new Map<string, SourceItem>();
  let pageCount = 0;
  for await (const original of revisions) {
    signal.throwIfAborted();
    if (exclude?.test(original.name) || (include && original.format && !include.test(original.name))) continue;
    const revision = hook ? await hook(original) : original;
    if (!revision) continue;
    const { name, content, format, minor, comment, author } = revision;
    const kind = format ? 'page' : 'attachment';
    const item = items.get(kind + name) ?? { sourceName: copyString(name), kind, revisions: [] };
    if (item.revisions.length === 0 && kind === 'page' && pageCount++ >= (max ?? Number.POSITIVE_INFINITY)) continue;
    items.set(kind + item.sourceName, item);
    const oid = content && (await staging.addBlob(Buffer.from(content)));
    item.revisions.push({
      format,
      minor,
      comment: copyString(comment),
      author: { ...author, name: copyString(author.name) },
      oid,
      size: content?.length ?? 0,
    });
  }
  await staging.flush();
  if (items.size === 0)
    throw new Refusal('invalid', 'There is nothing to import: no page was found, or none was selected.');
  for (const item of items.values()) item.revisions.sort((a, b) => a.author.time - b.author.time);
  return [...items.values()].filter((item) => item.revisions.some(({ oid }) => oid));
}
