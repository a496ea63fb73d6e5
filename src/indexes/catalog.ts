import type { Declarations } from '../pages/extract.js';
import type { Meta } from '../pages/front-matter.js';
import { ancestorsOf, compareText, foldCase, foldName, lastSegment, sortKey } from '../pages/names.js';
import { canonicalStem, formatOf, type Layout, locate, withoutExtension } from '../pages/paths.js';
import { foldWord } from '../pages/words.js';
import { MultiMap, sortedIndex } from '../runtime/collections.js';
import { deepFreeze } from '../runtime/freeze.js';
import type { CatalogQuery, WikiFile } from './query.js';

const NO_META: Meta = Object.freeze({});

export const byName = (a: WikiFile, b: WikiFile): number =>
  compareText(a.sortKey, b.sortKey) || compareText(a.name, b.name) || compareText(a.path, b.path);

export const titleOf = (page: Pick<WikiFile, 'name' | 'meta'>): string => page.meta.title ?? page.name;

/** Indexes the files by path, name, alias and tag. An import also uses its own, to plan where files will go. */
export class Catalog implements CatalogQuery {
  namesVersion = 0;
  structureVersion = 0;
  private attachableCount = 0;
  private readonly files = new Map<string, WikiFile>();
  /** Of several files with one name, the one that is the page. */
  private readonly pagesByName = new Map<string, WikiFile>();
  private readonly byFoldedName = new MultiMap<WikiFile>();
  private readonly byLastSegment = new MultiMap<WikiFile>();
  private readonly byAncestor = new MultiMap<WikiFile>();
  private readonly byAlias = new MultiMap<WikiFile>();
  private readonly byTag = new MultiMap<WikiFile>();
  private readonly byLabel = new MultiMap<WikiFile>();
  private readonly reviewFiles = new Set<WikiFile>();
  private readonly folders = new Map<string, { path: string; files: number }>();
  private sorted: WikiFile[] | undefined;

  constructor(readonly layout: Layout) {}

  get pageCount(): number {
    return this.pagesByName.size;
  }

  file(path: string): WikiFile | undefined {
    return this.files.get(path);
  }

  allFiles(): Iterable<WikiFile> {
    return this.files.values();
  }

  page(exactName: string): WikiFile | undefined {
    return this.pagesByName.get(exactName);
  }

  pages(): WikiFile[] {
    this.sorted ??= [...this.pagesByName.values()].sort(byName);
    return this.sorted.slice();
  }

  named(name: string): WikiFile[] {
    return this.byFoldedName.get(foldName(name));
  }

  hasPage(name: string): boolean {
    return this.pagesByName.has(name) || this.named(name).some(({ kind }) => kind === 'page');
  }

  hasOwnerPage(name: string): boolean {
    const isOwner = (file: WikiFile | undefined): boolean => file?.kind === 'page' && !file.attachmentName;
    return isOwner(this.pagesByName.get(name)) || this.named(name).some(isOwner);
  }

  get hasAttachablePages(): boolean {
    return this.attachableCount > 0;
  }

  hasFolder(path: string): boolean {
    return path === '' || this.folders.has(foldCase(path));
  }

  labelled(id: string): WikiFile[] {
    return this.byLabel.get(foldCase(id));
  }

  withLastSegment(segment: string): WikiFile[] {
    return this.byLastSegment.get(foldName(segment));
  }

  below(name: string): WikiFile[] {
    return this.byAncestor.get(foldName(name));
  }

  aliased(name: string): WikiFile[] {
    return this.byAlias.get(foldName(name));
  }

  tagged(tag: string): WikiFile[] {
    return this.byTag.get(foldWord(tag));
  }

  reviews(): ReadonlySet<WikiFile> {
    return this.reviewFiles;
  }

  tags(): Iterable<string> {
    return this.byTag.keys();
  }

  withExistingFolders(path: string): string {
    const known = ancestorsOf(path).findLast((folder) => this.folders.has(foldCase(folder)));
    return known ? this.folders.get(foldCase(known))?.path + path.slice(known.length) : path;
  }

  put(path: string, oid: string, size: number): WikiFile {
    const present = this.files.get(path);
    if (present) return Object.assign(present, { oid, size });
    const { kind, name, attachmentName } = locate(path, this.layout);
    const format = ((kind === 'page' || kind === 'review') && formatOf(path)) || '';
    const file: WikiFile = {
      path,
      kind,
      name,
      format,
      sortKey: sortKey(name),
      oid,
      size,
      meta: NO_META,
      isPage: false,
      ...(attachmentName && { attachmentName }),
    };
    this.files.set(path, file);
    this.updateLookups(file, 'add');
    return file;
  }

  remove(file: WikiFile): void {
    this.setMeta(file, NO_META);
    this.files.delete(file.path);
    this.updateLookups(file, 'delete');
  }

  setMeta(page: WikiFile, meta: Meta, declarations?: Declarations): void {
    const isSame =
      page.meta !== NO_META && JSON.stringify([page.meta, page.declarations]) === JSON.stringify([meta, declarations]);
    if (isSame) return;
    this.structureVersion++;
    if (String(page.meta.aliases) !== String(meta.aliases)) this.namesVersion++;
    this.updateMetaLookups(page, 'delete');
    Object.assign(page, { meta: deepFreeze(meta) });
    if (declarations || page.declarations)
      Object.assign(page, { declarations: declarations && deepFreeze(declarations) });
    this.updateMetaLookups(page, 'add');
  }

  private updateMetaLookups(page: WikiFile, operation: 'add' | 'delete'): void {
    for (const alias of page.meta.aliases ?? []) this.byAlias[operation](foldName(alias), page);
    for (const tag of page.meta.tags ?? []) this.byTag[operation](foldWord(tag), page);
    for (const { id } of page.declarations?.labels ?? []) this.byLabel[operation](foldCase(id), page);
  }

  private updateLookups(file: WikiFile, operation: 'add' | 'delete'): void {
    this.namesVersion++;
    this.structureVersion++;
    if (file.attachmentName) this.attachableCount += operation === 'add' ? 1 : -1;
    for (const path of ancestorsOf(file.path)) {
      const key = foldCase(path);
      const folder = this.folders.get(key) ?? { path, files: 0 };
      folder.files += operation === 'add' ? 1 : -1;
      if (folder.files === 0) this.folders.delete(key);
      else this.folders.set(key, folder);
    }
    if (file.kind === 'review') this.reviewFiles[operation](file);
    if (file.kind === 'review' || file.kind === 'other') return;
    const folded = foldName(file.name);
    this.byFoldedName[operation](folded, file);
    if (folded.includes('/')) this.byLastSegment[operation](lastSegment(folded), file);
    for (const ancestor of ancestorsOf(folded)) this.byAncestor[operation](ancestor, file);
    if (file.kind === 'page') this.choosePageFile(file.name, folded);
  }

  /**
   * Chooses which file is the page of this name. One that cannot be an attachment wins, then the one in the right
   * shard, then Markdown, then the first by path.
   */
  private choosePageFile(name: string, folded: string): void {
    const rank = (file: WikiFile): number =>
      4 * Number(file.attachmentName !== undefined) +
      2 * Number(withoutExtension(file.path) !== canonicalStem(name, this.layout)) +
      Number(file.format !== 'markdown');
    const [winner] = this.byFoldedName
      .get(folded)
      .filter((file) => file.kind === 'page' && file.name === name)
      .sort((a, b) => rank(a) - rank(b) || compareText(a.path, b.path));
    const former = this.pagesByName.get(name);
    if (former) Object.assign(former, { isPage: false });
    if (winner) this.pagesByName.set(name, Object.assign(winner, { isPage: true }));
    else this.pagesByName.delete(name);
    if (former) this.sorted?.splice(sortedIndex(this.sorted, former, byName), 1);
    if (winner) this.sorted?.splice(sortedIndex(this.sorted, winner, byName), 0, winner);
  }
}
