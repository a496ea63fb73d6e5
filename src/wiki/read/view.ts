import { findPermissionRefusal } from '../../access/gate.js';
import { allAdmit } from '../../access/grants.js';
import type { Person } from '../../access/person.js';
import type { ReadAccess } from '../../access/read-access.js';
import { asAttachment, namesPrivatePages, type Right } from '../../access/rules.js';
import type { Target } from '../../indexes/index.js';
import {
  type FileHistory,
  latestOf,
  Resolver,
  type Revision,
  type SiteQuery,
  type WikiFile,
} from '../../indexes/index.js';
import { guessedEncodingOf } from '../../pages/encodings.js';
import { ancestorsOf, compareText, isUnder, parentOf } from '../../pages/names.js';
import { type Location, locate } from '../../pages/paths.js';
import type { Reference } from '../../pages/references.js';
import { Refusal } from '../../pages/refusal.js';
import type { Utf8Choice } from '../../pages/text.js';
import { decodeText, encodeLikeOriginal } from '../../pages/text.js';
import { foldWord } from '../../pages/words.js';
import type { FileVersion } from '../../store/filtering/blobs.js';
import { pathForNewFile } from '../edit/placement.js';
import { findBuiltInPage, type StarterPage } from '../starter.js';
import type { Wiki } from '../wiki.js';
import { findBacklinks, findLinksToMissing } from './backlinks.js';
import { findFrontPage } from './front-page.js';
import { checkPageSize, readPageBytes, refusalToStore } from './page-bytes.js';

export const pageLocation = (name: string): Location => ({ kind: 'page', name });

export const noSuchPage = (name: string): Refusal =>
  new Refusal('not_found', 'There is no page called “{name}”.', { name });

interface Permissions {
  access: ReadAccess;
  audience: string;
  seesAll: boolean;
  seesAllPages: boolean;
}

/** The wiki as one person may see it. Whatever they may not read is treated as if it did not exist. */
export class View {
  readonly resolver: Resolver;

  constructor(
    readonly wiki: Wiki,
    readonly person: Person,
  ) {
    this.resolver = new Resolver(wiki.fullIndex, this.sees);
  }

  private permissions?: Permissions;

  /** A cache key for what the person may read. Views with the same audience can share whatever is derived from them. */
  get audience(): string {
    return this.currentPermissions().audience;
  }

  /** Whether the person may read every revision of every file. */
  get seesAll(): boolean {
    return this.currentPermissions().seesAll;
  }

  /** Whether they may read the current version of every page. Some of the history may still be hidden. */
  get seesAllPages(): boolean {
    const { seesAll, seesAllPages } = this.currentPermissions();
    // A page that is an attachment too stays as private as a deleted page above it.
    return seesAll || (seesAllPages && !this.wiki.fullIndex.catalog.hasAttachablePages);
  }

  readonly sees = (file: Location & { path?: string }): boolean => {
    const { access, seesAll, seesAllPages } = this.currentPermissions();
    if (seesAll || (seesAllPages && file.kind === 'page' && !file.attachmentName)) return true;
    return !namesPrivatePages(file) && allAdmit(access.grantsForFile(file), this.person);
  };

  /** Await this before sending a file. Only the history tells who may read an attachment that has no parent page. */
  async whenAccessKnown(file: Location): Promise<void> {
    const { kind, name } = asAttachment(file);
    const { fullIndex } = this.wiki;
    const isKnown = kind === 'page' || (kind === 'attachment' && fullIndex.catalog.hasOwnerPage(parentOf(name)));
    if (!isKnown && !fullIndex.settingsVersions && !this.seesAll) await this.wiki.whenHistoryReady();
  }

  /** Like `sees`, but false for a file that is not the page which its name resolves to. */
  readonly seesPage = (file: WikiFile): boolean => file.isPage && this.sees(file);

  /** The sites that the wiki's tool builds. The pages that it returns may be private. */
  get sites(): SiteQuery {
    return this.wiki.fullIndex.sites;
  }

  locate(path: string): Location {
    return locate(path, this.wiki.settings.layout);
  }

  /**
   * Returns why this person may not change a file, or `undefined` if they may. It decides what the interface offers;
   * the gate still checks each change.
   */
  refusalToChange(file: Location, right: Right = 'edit'): Refusal | undefined {
    return findPermissionRefusal(
      { rules: this.wiki.rules, catalog: this.wiki.fullIndex.catalog },
      this.person,
      file,
      right,
    );
  }

  file(path: string): WikiFile | undefined {
    const file = this.wiki.fullIndex.catalog.file(path);
    return file && this.sees(file) ? file : undefined;
  }

  page(name: string): WikiFile | undefined {
    return this.resolver.page(name);
  }

  requirePage(name: string): WikiFile {
    const page = this.page(name);
    if (!page) throw noSuchPage(name);
    return page;
  }

  /** Returns every page, sorted by name. */
  pages(): WikiFile[] {
    const all = this.wiki.fullIndex.catalog.pages();
    return this.seesAllPages ? all : all.filter(this.sees);
  }

  get pageCount(): number {
    return this.seesAllPages ? this.wiki.fullIndex.catalog.pageCount : this.pages().length;
  }

  /** Returns every file of any kind, in no order. */
  files(): WikiFile[] {
    return [...this.wiki.fullIndex.catalog.allFiles()].filter(this.sees);
  }

  /** Returns the logo or the stylesheet that the settings name. Both are public, whatever the rules say. */
  themeFile(part: 'logo' | 'css'): WikiFile | undefined {
    return this.wiki.fullIndex.catalog.file(this.wiki.settings[part] ?? '');
  }

  /**
   * Returns the path that a new page would get. Its markup is by default that of the site which it lies in, and
   * otherwise Markdown. Throws a `Refusal` if the name is invalid.
   */
  pathForNewPage(name: string, extension = this.extensionForNewPage(name)): string {
    const { catalog, sites } = this.wiki.fullIndex;
    return pathForNewFile(catalog, name, `.${extension}`, { flavour: sites.flavour });
  }

  extensionForNewPage(name: string): string {
    const { sites } = this.wiki.fullIndex;
    return (sites.siteOf(name)?.roots.some((root) => isUnder(name, root)) && sites.flavour?.pageExtension) || 'md';
  }

  tagged(tag: string): WikiFile[] {
    return this.wiki.fullIndex.catalog.tagged(tag).filter(this.seesPage);
  }

  /** Returns each tag, as its first page writes it, with its pages. They are sorted by tag. */
  tags(): { tag: string; pages: WikiFile[] }[] {
    return [...this.wiki.fullIndex.catalog.tags()].sort(compareText).flatMap((key) => {
      const pages = this.tagged(key);
      const tag = pages[0]?.meta.tags?.find((written) => foldWord(written) === key);
      return tag ? [{ tag, pages }] : [];
    });
  }

  /** Returns the files in which a merge kept both versions, and which nobody has changed since. */
  filesInConflict(): WikiFile[] {
    return [...this.wiki.fullIndex.timeline.conflicts].flatMap((path) => this.file(path) ?? []);
  }

  isInConflict(file: WikiFile): boolean {
    return this.wiki.fullIndex.timeline.conflicts.has(file.path) && this.sees(file);
  }

  /** The name of the front page, which need not exist. */
  get homeName(): string {
    return this.wiki.settings.home ?? findFrontPage(this.wiki.fullIndex, this.resolver, this.seesPage)?.name ?? 'Home';
  }

  /** The wiki's title, from its settings or else from its tool's. */
  get title(): string | undefined {
    const description = this.sites.all[0]?.description;
    return this.wiki.settings.title ?? (description && this.file(description.source) && description.title);
  }

  /** Whether a link to this target is broken. */
  isMissing({ name, file, url, folder, isOutside }: Target): boolean {
    return !(file || url || folder || isOutside || this.builtInPage(name));
  }

  /** Whether the wiki's tool would not publish a page. */
  isDraft({ meta }: Pick<WikiFile, 'meta'>): boolean {
    return String(meta.draft) === 'true' && (this.wiki.fullIndex.sites.flavour?.hasDrafts ?? false);
  }

  /** Returns the built-in fallback for a page, or `undefined` if there is none or the wiki has deleted that page. */
  builtInPage(name: string): StarterPage | undefined {
    const page = findBuiltInPage(name);
    return page && !this.wiki.fullIndex.timeline.findDeleted(pageLocation(name)) ? page : undefined;
  }

  /** Returns the subpages and attachments at any depth under a name, in no order. */
  below(name: string): WikiFile[] {
    return this.wiki.fullIndex.catalog
      .below(name)
      .filter((file) => (file.kind === 'page' ? this.seesPage(file) : this.sees(file)));
  }

  /** Returns the attachments under a name, except those of its subpages. */
  attachmentsOf(name: string): WikiFile[] {
    const { catalog } = this.wiki.fullIndex;
    const depth = name.split('/').length;
    const hasNearerPage = (file: WikiFile): boolean =>
      ancestorsOf(file.name)
        .slice(depth)
        .some((between) => catalog.hasPage(between));
    return this.below(name).filter((file) => file.kind === 'attachment' && !hasNearerPage(file));
  }

  /** Returns the pages that link to a file, embed it or call it as a template, in no order. */
  backlinks(file: WikiFile): WikiFile[] {
    return findBacklinks(this.wiki.fullIndex, this.resolver, file).filter(this.seesPage);
  }

  /** Returns a page's links, embeds and template calls, as written. */
  referencesFrom(page: WikiFile): Reference[] {
    return this.sees(page) ? this.wiki.fullIndex.referencesFrom(page) : [];
  }

  /** Returns the pages that link to a name which no page has. */
  pagesLinkingToMissing(name: string): WikiFile[] {
    return findLinksToMissing(this.wiki.fullIndex, this.resolver, name).filter(this.seesPage);
  }

  readonly seesRevision = (revision: Revision): boolean => {
    const { access, seesAll } = this.currentPermissions();
    if (seesAll) return true;
    return !namesPrivatePages(this.locate(revision.path)) && allAdmit(access.grantsForRevision(revision), this.person);
  };

  /** Returns the history of the file at a path, or `undefined` if there is none or history is still being read. */
  historyAt(path: string): FileHistory | undefined {
    return this.file(path) && this.wiki.fullIndex.timeline.historyAt(path);
  }

  /** Returns the revisions that the person may read, oldest first. */
  revisions(history: FileHistory | undefined): readonly Revision[] {
    const all = history?.revisions ?? [];
    return this.seesAll ? all : all.filter(this.seesRevision);
  }

  /** Returns `undefined` while history is still being read. */
  lastRevision(file: WikiFile): Revision | undefined {
    const history = this.wiki.fullIndex.timeline.historyAt(file.path);
    return history && latestOf(history);
  }

  /** Throws a `Refusal` if a size exceeds the limit for pages. */
  checkPageSize(bytes: number): void {
    checkPageSize(this.wiki, bytes);
  }

  /**
   * Returns a page's bytes, after its git filter. Throws a `Refusal` if the filter fails, or the page exceeds the size
   * limit, so that it is never parsed.
   */
  bytes({ path, oid }: FileVersion): Promise<Buffer> {
    return readPageBytes(this.wiki, { path, oid });
  }

  /** Returns the text of a page or revision, or the empty string for a deletion. */
  async text({ oid, path = '' }: Partial<FileVersion> = {}): Promise<string> {
    return oid ? decodeText(await this.bytes({ path, oid }), this.wiki.settings.encoding) : '';
  }

  /** Returns the bytes to store for a page's edited text. `toUtf8` confirms its guessed encoding and converts it. */
  async encode(page: FileVersion, text: string, toUtf8?: Utf8Choice): Promise<{ content: Buffer; isChanged: boolean }> {
    const original = await this.bytes(page);
    const content = encodeLikeOriginal(original, text, { stated: this.wiki.settings.encoding, toUtf8 });
    return { content, isChanged: !content.equals(original) };
  }

  /** Returns a page's encoding if that is a guess, or `undefined` if it is certain. */
  async guessedEncoding(page: FileVersion): Promise<string | undefined> {
    return guessedEncodingOf(await this.bytes(page), this.wiki.settings.encoding);
  }

  /** Returns a `Refusal` if a path cannot be written because its git filter is missing, and otherwise `undefined`. */
  refusalToStore(path: string): Promise<Refusal | undefined> {
    return refusalToStore(this.wiki, path);
  }

  private currentPermissions(): Permissions {
    const access = this.wiki.access.readAccess;
    if (this.permissions?.access !== access) {
      this.permissions = {
        access,
        audience: access.audienceKeyOf(this.person),
        seesAll: access.mayReadAll(this.person),
        seesAllPages: access.rules.mayReadAll(this.person),
      };
    }
    return this.permissions;
  }
}
