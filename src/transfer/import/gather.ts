/** The first pass of an import: every revision's bytes go to the staging repository, and the rest stays in memory. */
import { Refusal } from '../../pages/refusal.js';
import type { Staging } from '../../store/objects/staging.js';
import type { SourceRevision } from './importer.js';

export interface Selection {
  /** Tested on the name in the source. */
  include?: RegExp;
  exclude?: RegExp;
  /** The most pages to take. */
  max?: number;
  /** Changes a revision before it is stored, or drops it by giving nothing. */
  hook?(revision: SourceRevision): SourceRevision | undefined | Promise<SourceRevision | undefined>;
}

export interface GatheredRevision extends Omit<SourceRevision, 'name' | 'content'> {
  /** Nothing for a deletion. */
  oid: string | undefined;
  size: number;
}

/** One page or attachment of the source. */
export interface Item {
  sourceName: string;
  kind: 'page' | 'attachment';
  /** Oldest first. */
  revisions: GatheredRevision[];
}

/** A string that is cut from a parser's buffer would keep all of that in memory. */
const own = (text: string): string => Buffer.from(text).toString();

export async function gather(
  revisions: AsyncIterable<SourceRevision>,
  { include, exclude, max, hook }: Selection,
  staging: Staging,
  signal: AbortSignal,
): Promise<Item[]> {
  const items = new Map<string, Item>();
  let pages = 0;
  for await (const given of revisions) {
    signal.throwIfAborted();
    if (exclude?.test(given.name) || (include && given.format && !include.test(given.name))) continue;
    const revision = hook ? await hook(given) : given;
    if (!revision) continue;
    const { name, content, format, minor, comment, author } = revision;
    const kind = format ? 'page' : 'attachment';
    const item = items.get(kind + name) ?? { sourceName: own(name), kind, revisions: [] };
    if (item.revisions.length === 0 && kind === 'page' && pages++ >= (max ?? Number.POSITIVE_INFINITY)) continue;
    items.set(kind + item.sourceName, item);
    const oid = content && (await staging.addBlob(Buffer.from(content)));
    item.revisions.push({
      format,
      minor,
      comment: own(comment),
      author: { ...author, name: own(author.name) },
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
