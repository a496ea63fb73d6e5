/**
 * The read-only interface to the index. A list that is not `readonly` is a copy that the caller may change.
 * Front matter and references are frozen.
 */

import type { Declarations } from '../pages/extract.js';
import type { Flavour, NavigationFile, Site } from '../pages/flavours/flavour.js';
import type { Meta } from '../pages/front-matter.js';
import type { NavEntry } from '../pages/navigation/nav-format.js';
import type { Layout, Location } from '../pages/paths.js';
import type { Reference } from '../pages/references.js';
import type { Settings } from '../pages/settings.js';
import type { Window } from '../runtime/collections.js';

/** A file at the branch head. It stays the same object, and follows the head, for as long as its path exists. */
export interface WikiFile extends Readonly<Location> {
  readonly path: string;
  /** The markup of a page or review, and the empty string for any other file. */
  readonly format: string;
  readonly sortKey: string;
  readonly oid: string;
  readonly size: number;
  /** Empty until the page has been read. */
  readonly meta: Readonly<Meta>;
  /** What the page's markup declares for other pages to use. */
  readonly declarations?: Readonly<Declarations>;
  /** False for attachments, for a file whose name another file has taken, and once it is deleted. */
  readonly isPage: boolean;
}

/** Which files there are, and what they are called. Names are compared in folded form unless it says otherwise. */
export interface CatalogQuery {
  readonly layout: Layout;
  readonly pageCount: number;
  file(path: string): WikiFile | undefined;
  allFiles(): Iterable<WikiFile>;
  page(exactName: string): WikiFile | undefined;
  /** Returns every page, sorted by name. */
  pages(): WikiFile[];
  /** Returns the pages and attachments with this name. */
  named(name: string): WikiFile[];
  hasPage(name: string): boolean;
  /** Like `hasPage`, for access rules: a page with an `attachmentName` does not count. */
  hasOwnerPage(name: string): boolean;
  /** Whether any page has an `attachmentName`. */
  readonly hasAttachablePages: boolean;
  hasFolder(path: string): boolean;
  /** Changes when a file comes or goes, or a page's front matter or declarations change. */
  readonly structureVersion: number;
  /** Returns the pages that declare a label. */
  labelled(id: string): WikiFile[];
  /** Returns the files in folders whose last segment is this one. */
  withLastSegment(segment: string): WikiFile[];
  /** Returns the subpages and attachments at any depth under a name. */
  below(name: string): WikiFile[];
  aliased(name: string): WikiFile[];
  tagged(tag: string): WikiFile[];
  /** Returns every tag, in folded form. */
  tags(): Iterable<string>;
  reviews(): ReadonlySet<WikiFile>;
  /** Spells the folders of a path as those that exist are spelt, since two may not differ only by case. */
  withExistingFolders(path: string): string;
}

/** The sites that another tool builds from the wiki's files, and the order files. Paths start at the top of the wiki. */
export interface SiteQuery {
  readonly flavour: Flavour | undefined;
  readonly all: readonly Site[];
  /** Changes whenever a file of configuration, navigation or order does. */
  readonly version: number;
  /** Returns the site that a file belongs to, or else the first, or `undefined` if there is none. */
  siteOf(path: string): Site | undefined;
  /** Returns the pages that a site serves at a URL's path, given without the site's base path. */
  pagesAt(site: Site, url: string): WikiFile[];
  /** Returns the pages that the site takes for one page in several languages, the original first. */
  variantsOf(page: WikiFile): WikiFile[];
  /** Whether a file of configuration was needed and could not be parsed. */
  isUnreadable(path: string): boolean;
  orderFiles(): string[];
  /** Returns a navigation file's entries, which must not be changed. */
  entriesOf(file: NavigationFile): NavEntry[];
  /** Returns the text of a file of configuration, navigation or order. */
  text(path: string): string | undefined;
}

export interface RecordedChange {
  readonly path: string;
  /** `undefined` if the file was removed. */
  readonly oid: string | undefined;
  /** In a merge, a file that is as in one parent and not as in another is `inherited`. */
  readonly kind: 'added' | 'changed' | 'inherited';
  /** The path before a rename. */
  readonly from?: string;
}

/** What the index keeps of a commit. It does not depend on which branch the commit is on. */
export interface CommitRecord {
  readonly oid: string;
  readonly parents: readonly string[];
  readonly author: string;
  readonly email: string;
  /** The author's date, in seconds since 1970. */
  readonly time: number;
  readonly summary: string;
  readonly minor: boolean;
  readonly changes: readonly RecordedChange[];
  readonly conflicts?: readonly string[];
  readonly unchanged?: readonly string[];
  readonly published?: readonly string[];
}

export interface Revision {
  /** Counted from 1. */
  readonly version: number;
  readonly commit: CommitRecord;
  readonly history: FileHistory;
  readonly path: string;
  /** `undefined` if this revision deleted the file. */
  readonly oid: string | undefined;
}

/** One page or attachment through its renames, deletions and restorations. */
export interface FileHistory {
  /** Oldest first, and never empty. */
  readonly revisions: readonly Revision[];
}

export interface TimelineEntry {
  readonly commit: CommitRecord;
  /** Its index in `entries`. */
  readonly position: number;
  readonly revisions: readonly Revision[];
}

/** The branch's commits in one order, and the numbered revisions of each file that follow from it. */
export interface TimelineQuery {
  readonly layout: Layout;
  /** Oldest first. A commit always comes after its parents. */
  readonly entries: readonly TimelineEntry[];
  /** The paths of files in which a merge kept both versions, and which nobody has changed since. */
  readonly conflicts: ReadonlySet<string>;
  /** The histories of files that have been deleted or have changed their path. */
  readonly moved: ReadonlySet<FileHistory>;
  /** The position at which an admin last published the history of each former path. */
  readonly published: ReadonlyMap<string, number>;
  /** Changes with `moved`, `published` and wiki.yaml, on which it depends who may read what. */
  readonly accessVersion: number;
  entry(oid: string): TimelineEntry | undefined;
  /** Finds a commit by its id or by at least four digits of it. */
  findEntry(prefix: string): TimelineEntry | undefined;
  /** Returns the history of a file that exists. */
  historyAt(path: string): FileHistory | undefined;
  /** Returns the histories of files that once had a name and lost it, the most recently changed first. */
  formerlyNamed(location: Location): FileHistory[];
  /** Returns the history of the deleted file that last had a name. */
  findDeleted(location: Location): FileHistory | undefined;
  /** Whether a commit is `descendant` or among its ancestors. */
  contains(descendant: TimelineEntry, commit: CommitRecord): boolean;
}

/** The settings from one position of the timeline on. */
export interface SettingsVersion {
  readonly position: number;
  readonly settings: Pick<Settings, 'layout' | 'access'>;
}

export interface EffectiveSettings {
  readonly settings: Settings;
  /** Why `settings` is not what wiki.yaml says. */
  readonly problem?: string;
  /** The blob of a wiki.yaml that was removed and still applies. */
  readonly removedBlob?: string;
  /** Whether a later Sheaf wrote the repository, so that this one must not change it. */
  readonly tooNew?: boolean;
}

export type PageFilter = (page: WikiFile) => boolean;

/** The whole index, whoever asks. Code that acts for a person reads through their `View`. */
export interface IndexQuery {
  readonly settings: Settings;
  /** Every valid version of wiki.yaml, or `undefined` until the history has reached the current one. */
  readonly settingsVersions: readonly SettingsVersion[] | undefined;
  readonly catalog: CatalogQuery;
  readonly sites: SiteQuery;
  readonly timeline: TimelineQuery;
  /** Returns a page's links, embeds and template calls, as written. */
  referencesFrom(page: WikiFile): Reference[];
  /** Returns the pages with a reference that may lead to one of these names, and that `accepts` confirms. */
  pagesLinkingTo(names: string[], accepts: (reference: Reference, source: WikiFile) => boolean): WikiFile[];
  /** Searches the full text of the pages that pass `filter`. Returns a window of them, the best first. */
  search(query: string, filter: PageFilter, window: Window): { total: number; pages: WikiFile[] };
  /** Returns the closest word in the pages that pass `filter`, or `undefined` if they have `word` or none like it. */
  correctSpelling(word: string, filter: PageFilter): string | undefined;
  /** Returns the pages whose names, titles or aliases have words that start as these do. */
  titlesMatching(words: string, filter: PageFilter, limit: number): WikiFile[];
  titlesSimilarTo(name: string, filter: PageFilter, limit: number): WikiFile[];
}

/** How far the index is. It names no page. */
export interface IndexStatus {
  /** The last head that showed in every index. It trails the head until the changed pages have been read. */
  readonly settledHead: string | undefined;
  readonly effectiveSettings: EffectiveSettings;
  /** Changes whenever anything in the index does, so it serves as a cache key. */
  readonly version: number;
  readonly settingsVersion: number;
  /** Changes when a name leads to another file. Editing a page's text does not change it. */
  readonly namesVersion: number;
  /** Whether history, links and search are complete. Pages can be read and saved before that. */
  readonly ready: boolean;
  /** Whether they have been complete once. A change of settings can make them incomplete again for a while. */
  readonly hasBeenReady: boolean;
  /** How many pages have been read, for the operator. It counts private pages too. */
  readonly progress: { done: number; total: number };
}
