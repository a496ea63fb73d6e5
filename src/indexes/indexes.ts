import pLimit from 'p-limit';
import type { PageJobs } from '../pages/jobs.js';
import { SETTINGS_PATH } from '../pages/paths.js';
import { markupModules } from '../pages/plugin-markups.js';
import type { Reference } from '../pages/references.js';
import { defaultSettings, type Settings } from '../pages/settings.js';
import type { Window } from '../runtime/collections.js';
import { forEachYielding } from '../runtime/pacing.js';
import type { WorkerPool } from '../runtime/worker-pool.js';
import { ATTRIBUTES_FILE, isAttributesFile } from '../store/filtering/attributes.js';
import { isRegularFile } from '../store/objects/trees.js';
import type { Repository } from '../store/repository.js';
import { type CacheContent, readCache, writeCache } from './cache-file.js';
import { Catalog } from './catalog.js';
import { ContentIndex, extractionKeyOf } from './content-index.js';
import { settingsAt } from './effective-settings.js';
import { listFiles, sizesAfter } from './file-listing.js';
import { HistoryIndex } from './history-index.js';
import type {
  CommitRecord,
  EffectiveSettings,
  IndexQuery,
  IndexStatus,
  PageFilter,
  SettingsVersion,
  WikiFile,
} from './query.js';
import { findNearestWord, searchText } from './search/full-text.js';
import { parseQuery } from './search/query.js';
import { SiteIndex } from './site-index.js';
import type { Timeline } from './timeline.js';

export interface IndexOptions {
  /** Where to keep the cache between runs. */
  cachePath?: string;
  /** The commit to index in place of the branch head. */
  commit?: string;
  /** Leaves links and search empty, for work that needs only names and history. */
  skipsContent?: boolean;
  /** Called with errors from background work. */
  onError(error: unknown): void;
}

/** Everything that Sheaf knows of the wiki, as a function of the branch head. Only `catchUp` changes it. */
export class Indexes implements IndexQuery, IndexStatus {
  head: string | undefined;
  settledHead: string | undefined;
  effectiveSettings: EffectiveSettings = { settings: defaultSettings('plain') };
  contents: ContentIndex;
  sites: SiteIndex;
  version = 0;
  settingsVersion = 0;
  ready = false;
  hasBeenReady = false;
  private readonly history: HistoryIndex;
  private readonly updateQueue = pLimit(1);
  private readonly historyQueue = pLimit(1);
  private buildTask: Promise<void> | undefined;
  private cachedHead: string | undefined;
  /** The attributes' `filterVersion` under which the pages were read. */
  private filterVersion = '';
  /** After a change of settings, the head that the history has yet to reach. Otherwise `undefined`. */
  private awaitedHead: string | undefined;

  constructor(
    private readonly repository: Repository,
    private readonly workers: WorkerPool<PageJobs>,
    private readonly options: IndexOptions,
  ) {
    this.contents = new ContentIndex(this.settings, new Catalog(this.settings.layout), repository, this.workers);
    this.sites = new SiteIndex(this.catalog, repository, this.settings);
    this.history = new HistoryIndex(repository, this.settings.layout);
  }

  get settings(): Settings {
    return this.effectiveSettings.settings;
  }

  get catalog(): Catalog {
    return this.contents.catalog;
  }

  get timeline(): Timeline {
    return this.history.timeline;
  }

  get settingsVersions(): readonly SettingsVersion[] | undefined {
    return this.awaitedHead ? undefined : this.history.settingsVersions;
  }

  get namesVersion(): number {
    return this.catalog.namesVersion;
  }

  get progress(): IndexStatus['progress'] {
    return { done: this.contents.postings.documentCount, total: this.catalog.pageCount };
  }

  referencesFrom(page: WikiFile): Reference[] {
    return this.contents.links.referencesFrom(page);
  }

  pagesLinkingTo(names: string[], accepts: (reference: Reference, source: WikiFile) => boolean): WikiFile[] {
    return this.contents.links.sourcesOf(names, accepts);
  }

  search(query: string, isVisible: PageFilter, window: Window): { total: number; pages: WikiFile[] } {
    return searchText(this.contents.postings, parseQuery(query), {
      ...window,
      isVisible,
      language: this.settings.lang,
    });
  }

  correctSpelling(word: string, filter: PageFilter): string | undefined {
    return findNearestWord(this.contents.postings, word, filter);
  }

  titlesMatching(words: string, filter: PageFilter, limit: number): WikiFile[] {
    return this.contents.titles.matching(words, filter, limit);
  }

  titlesSimilarTo(name: string, filter: PageFilter, limit: number): WikiFile[] {
    return this.contents.titles.similar(name, filter, limit);
  }

  /**
   * Brings the indexes to the branch head, however it moved. When this resolves, every changed file shows everywhere.
   * The first call resolves as soon as the names are known, and reads the rest in the background.
   */
  catchUp(): Promise<void> {
    return this.updateQueue(async () => {
      const head = this.options.commit ?? this.repository.head();
      const { attributes } = this.repository.blobs;
      // wiki.yaml may be stored through a filter.
      if (head && !this.buildTask)
        attributes.track(ATTRIBUTES_FILE, await this.repository.entryAt(head, ATTRIBUTES_FILE));
      await attributes.refresh();
      if (this.buildTask) {
        if (head !== this.head || attributes.filterVersion !== this.filterVersion) await this.advance(head);
        await this.advanceHistory();
      } else await this.rebuild(head, await settingsAt(this.repository, head));
      this.settledHead = head;
    });
  }

  async whenReady(): Promise<void> {
    await this.buildTask;
  }

  /** Resolves when history is complete, which is sooner than links and search are. */
  async whenHistoryReady(): Promise<void> {
    await this.historyQueue(async () => {});
    if (this.awaitedHead) await this.updateQueue(async () => {});
  }

  async saveCache(): Promise<void> {
    const { cachePath } = this.options;
    if (!cachePath || this.options.commit || !this.ready || this.cachedHead === this.head) return;
    const { head, version, cacheKey, contents, commits } = await this.updateQueue(async () => ({
      head: this.head,
      version: this.version,
      cacheKey: this.cacheKeyOf(this.contents, this.history.version),
      contents: this.contents,
      commits: this.timeline.entries.map((entry) => ({ item: entry.commit })),
    }));
    const content = { commits, terms: contents.termRecords(), pages: contents.pageRecords() };
    // Pages can be saved meanwhile. That aborts this write, and the next call starts again.
    const isCurrent = (): boolean => this.ready && this.version === version;
    await writeCache(cachePath, cacheKey, content, isCurrent).catch(this.options.onError);
    if (isCurrent()) this.cachedHead = head;
  }

  async close(): Promise<void> {
    if (!this.ready) this.contents.cancel();
    await this.updateQueue(async () => {});
    await this.buildTask;
    await this.saveCache();
    await this.workers.terminateIdle();
  }

  private async advance(head: string | undefined): Promise<void> {
    // After a rewrite, git may have pruned the old head.
    const changes = await this.repository.diff(this.head, head).catch(() => undefined);
    const { blobs } = this.repository;
    const attributeChanges = changes?.filter(({ path }) => isAttributesFile(path)) ?? [];
    for (const { path, after } of attributeChanges) blobs.attributes.track(path, after);
    if (attributeChanges.length > 0) await blobs.attributes.refresh();
    const isSameReadingVersion = blobs.attributes.filterVersion === this.filterVersion;
    const keepsSettings = isSameReadingVersion && changes?.every(({ path }) => path !== SETTINGS_PATH);
    const declared = keepsSettings ? undefined : await settingsAt(this.repository, head);
    const rebuild = async (): Promise<void> => {
      await this.rebuild(head, declared ?? (await settingsAt(this.repository, head)));
      return this.buildTask;
    };
    const readsAlike = !declared || extractionKeyOf(declared.settings) === extractionKeyOf(this.sites.settings);
    if (!changes || !isSameReadingVersion || !readsAlike) return rebuild();
    const sizes = await sizesAfter(this.repository, changes);

    // The rules change no later than the files that they guard.
    if (declared || this.awaitedHead) this.awaitedHead = head;
    if (declared) {
      this.settingsVersion++;
      this.effectiveSettings = this.sites.withFlavour(declared);
    }
    const changed: WikiFile[] = [];
    await forEachYielding(changes.entries(), ([at, { path, after }]) => {
      const present = this.catalog.file(path);
      if (isRegularFile(after)) changed.push(this.catalog.put(path, after.oid, sizes[at] ?? 0));
      else if (present) this.contents.remove(present);
      this.version++;
    });
    this.head = head;
    await this.sites.update(changes);
    const { settings } = this.sites.withFlavour(this.effectiveSettings);
    if (extractionKeyOf(settings) !== extractionKeyOf(this.settings)) return rebuild();
    await this.contents.indexFiles(changed);
    this.version++;
  }

  private async rebuild(head: string | undefined, declared: EffectiveSettings): Promise<void> {
    const catalog = await listFiles(this.repository, head, declared.settings.layout);
    const sites = new SiteIndex(catalog, this.repository, declared.settings);
    await sites.update(catalog.allFiles());
    const effectiveSettings = sites.withFlavour(declared);
    const contents = new ContentIndex(effectiveSettings.settings, catalog, this.repository, this.workers);
    if (this.options.skipsContent) contents.cancel();
    const { filterVersion } = this.repository.blobs.attributes;
    this.contents.cancel();
    await this.buildTask;
    Object.assign(this, {
      head,
      awaitedHead: head,
      effectiveSettings,
      contents,
      sites,
      filterVersion,
      cachedHead: undefined,
      ready: false,
      version: this.version + 1,
      settingsVersion: this.settingsVersion + 1,
    });
    this.buildTask = this.build(contents, !this.buildTask).catch(this.options.onError);
  }

  private cacheKeyOf({ settings }: ContentIndex, historyVersion: string): string {
    const markups = markupModules().map(({ fingerprint }) => fingerprint);
    return [extractionKeyOf(settings), this.repository.folder, this.filterVersion, historyVersion, ...markups].join(
      ' ',
    );
  }

  private async build(contents: ContentIndex, mayUseCache: boolean): Promise<void> {
    const { cachePath } = this.options;
    const readFrom = async (path: string): Promise<CacheContent | undefined> =>
      readCache(path, this.cacheKeyOf(contents, await this.repository.historyVersion(this.head)));
    const cacheRead = mayUseCache && cachePath ? readFrom(cachePath) : undefined;
    const history = this.advanceHistory(cacheRead?.then((cache) => cache && this.restoreCommits(cache)));
    const pages = (async (): Promise<void> => {
      const cache = await cacheRead;
      if (cache) await contents.restore(cache);
      this.version++;
      await contents.indexFiles(contents.catalog.allFiles(), () => this.version++);
    })();
    await Promise.all([history, pages]);
    await this.workers.terminateIdle();
    this.ready = !contents.isCancelled;
    this.hasBeenReady ||= this.ready;
    this.version++;
  }

  private async restoreCommits(cache: CacheContent): Promise<CommitRecord[]> {
    const commits: CommitRecord[] = [];
    await forEachYielding(cache.commits, (stored) => stored && commits.push(stored.item));
    this.cachedHead = commits.at(-1)?.oid;
    return commits;
  }

  private advanceHistory(cachedCommits?: Promise<CommitRecord[] | undefined>): Promise<void> {
    return this.historyQueue(async () => {
      const commits = await cachedCommits;
      const { head, history, settings } = this;
      const version = await this.repository.historyVersion(head);
      const isCurrent =
        history.head === head && this.timeline.layout === settings.layout && history.version === version;
      if (isCurrent && !this.awaitedHead) return;
      if (history.head && history.version !== version) this.cachedHead = undefined;
      await history.advance(head, settings.layout, version, commits);
      if (this.history.head === this.awaitedHead) this.awaitedHead = undefined;
      this.version++;
    });
  }
}
