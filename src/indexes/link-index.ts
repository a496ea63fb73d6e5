import { percentDecode } from '../markup/urls.js';
import { isIndexName } from '../pages/flavours/urls.js';
import { foldName, lastSegment, normalizeName, parentOf } from '../pages/names.js';
import { formatOf, withoutExtension } from '../pages/paths.js';
import { type Reference, referenceKey, splitAnchor } from '../pages/references.js';
import { MultiMap } from '../runtime/collections.js';
import type { WikiFile } from './query.js';

/** One way of writing a link, with all the pages that have it. */
interface LinkGroup {
  readonly reference: Reference;
  readonly sources: WikiFile[];
}

/** Returns a normalised form of a name's last segment, which every way of linking to that name shares. */
function lookupKeyOf(name: string): string {
  let segment = lastSegment(normalizeName(percentDecode(percentDecode(name)).replace(/\?\w+=.*/s, '')));
  while (formatOf(segment) || /.\.html?$/i.test(segment)) segment = withoutExtension(segment);
  // What precedes a colon or a dollar sign may be a namespace, as in `Template:Film` and Antora's `partial$a.adoc`.
  const key = foldName(segment).replace(/^.*[:$](?=.)/s, '');
  // Any of these may mean any folder's index page.
  return /^(?:\.\.?| ?index|readme)$/.test(key) ? '' : key;
}

const lookupKeysOf = ({ target, alternative = target }: Reference): Set<string> =>
  new Set([target, alternative].flatMap((written) => [written, splitAnchor(written)[0]]).map(lookupKeyOf));

/**
 * The links of every page, as written. They are resolved at query time, so that creating, renaming or deleting
 * a page never means reading the pages that link to it.
 */
export class LinkIndex {
  private readonly groups = new Map<string, LinkGroup>();
  private readonly byKey = new MultiMap<LinkGroup>();
  private readonly outgoing = new Map<WikiFile, LinkGroup[]>();

  referencesFrom(page: WikiFile): Reference[] {
    return this.outgoing.get(page)?.map((group) => group.reference) ?? [];
  }

  /** Returns the pages with a link that may lead to one of these names, and that `accepts` confirms. */
  sourcesOf(names: string[], accepts: (reference: Reference, source: WikiFile) => boolean): WikiFile[] {
    // A link to a folder leads to its index page.
    const keys = names
      .flatMap((name) => (isIndexName(name) || name.endsWith('/') ? [name, parentOf(name), ''] : [name]))
      .map(lookupKeyOf);
    const found = new Set<WikiFile>();
    for (const { reference, sources } of new Set([...new Set(keys)].flatMap((key) => this.byKey.get(key))))
      for (const source of sources) if (accepts(reference, source)) found.add(source);
    return [...found];
  }

  /** Replaces a page's links. `references` must have no duplicates. */
  set(page: WikiFile, references: Reference[]): void {
    const before = this.outgoing.get(page) ?? [];
    const after = references.map((reference) => this.getOrCreateGroup(reference));
    if (before.length === after.length && before.every((group, at) => group === after[at])) return;
    const dropped = new Set(before);
    for (const group of after) if (!dropped.delete(group)) group.sources.push(page);
    for (const group of dropped) {
      group.sources.splice(group.sources.lastIndexOf(page), 1);
      if (group.sources.length === 0) this.removeGroup(group);
    }
    if (after.length > 0) this.outgoing.set(page, after);
    else this.outgoing.delete(page);
  }

  private getOrCreateGroup(reference: Reference): LinkGroup {
    const id = referenceKey(reference);
    let group = this.groups.get(id);
    if (!group) {
      group = { reference: Object.freeze(reference), sources: [] };
      this.groups.set(id, group);
      for (const key of lookupKeysOf(reference)) this.byKey.add(key, group);
    }
    return group;
  }

  private removeGroup(group: LinkGroup): void {
    this.groups.delete(referenceKey(group.reference));
    for (const key of lookupKeysOf(group.reference)) this.byKey.delete(key, group);
  }
}
