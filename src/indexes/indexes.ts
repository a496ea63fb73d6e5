import pLimit from 'p-limit';
import type { PageJobs } from '../pages/jobs.js';
import { SETTINGS_PATH } from '../pages/paths.js';
import { markupModules } from '../pages/plugin-markups.js';
import type { Reference } from '../pages/references.js';
import { defaultSettings, type Settings } from '../pages/settings.js';
import type { Window } from '../runtime/collections.js';
import { forEachConcurrently, forEachYielding } from '../runtime/pacing.js';
import type { WorkerPool } from '../runtime/worker-pool.js';
import { ATTRIBUTES_FILE, isAttributesFile } from '../store/filtering/attributes.js';
import { mayBePointer } from '../store/filtering/lfs.js';
import type { StoredFile } from '../store/objects/commit-reader.js';
import { type FileChange, isRegularFile } from '../store/objects/trees.js';
import type { Repository } from '../store/repository.js';
import { type CacheContent, readCache, writeCache } from './cache-file.js';
import type { Catalog } from './catalog.js';
import { Contents, variantOf } from './contents.js';
import { History } from './history.js';
import type {
  CommitRecord,
  EffectiveSettings,
  IndexQuery,
  IndexStatus,
  PageFilter,
  SettingsVersion,
  WikiFile,
} from './query.js';
import { nearestWord, searchText } from './search/full-text.js';
import { parseQuery } from './search/query.js';
import { settingsAt } from './settings-at.js';
import type { Timeline } from './timeline.js';

const SIZES_AT_ONCE = 200;

export interface IndexOptions {
  /** Where to keep the cache between runs. */
  cachePath?: string;
  /** The commit to index in place of the branch head. */
  commit?: string;
  /** Leaves links and search empty, for work that needs only names and history. */
  skipsContent?: boolean;
  /** Told of failures in the background. */
  onError(error: unknown): void;
}

/** Everything that Sheaf knows of the wiki, as a function of the branch head. Only `catchUp` changes it. */
export class Indexes implements IndexQuery, IndexStatus {
  head: string | undefined;
  settledHead: string | undefined;
  effectiveSettings: EffectiveSettings = { settings: defaultSettings('plain') };
  contents: Contents;
  version = 0;
  settingsVersion = 0;
  ready = false;
  hasBeenReady = false;
  private readonly history: History;
  private readonly steps = pLimit(1);
  private readonly historySteps = pLimit(1);
  private building: Promise<void> | undefined;
  private cachedHead: string | undefined;
  /** The attributes' `readingVersion` under which the pages were read. */
  private readingVersion = '';
  /** Set from a change of settings until the history has reached this head. */
  private awaitedHead: string | undefined;

  constructor(
    private readonly repository: Repository,
    private readonly workers: WorkerPool<PageJobs>,
    private readonly options: IndexOptions,
  ) {
    this.contents = new Contents(this.settings, repository, this.workers);
    this.history = new History(repository, this.settings.layout);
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
    return this.contents.links.of(page);
  }

  pagesLinkingTo(names: string[], accepts: (reference: Reference, source: WikiFile) => boolean): WikiFile[] {
    return this.contents.links.sourcesOf(names, accepts);
  }

  search(query: string, sees: PageFilter, window: Window): { total: number; pages: WikiFile[] } {
    return searchText(this.contents.postings, parseQuery(query), { ...window, sees, language: this.settings.lang });
  }

  correctSpelling(word: string, filter: PageFilter): string | undefined {
    return nearestWord(this.contents.postings, word, filter);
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
    return this.steps(async () => {
      const head = this.options.commit ?? this.repository.head();
      const { attributes } = this.repository.blobs;
      // wiki.yaml may be stored through a filter.
      if (head && !this.building)
        attributes.track(ATTRIBUTES_FILE, await this.repository.entryAt(head, ATTRIBUTES_FILE));
      await attributes.refresh();
      if (this.building) {
        if (head !== this.head || attributes.readingVersion !== this.readingVersion) await this.advance(head);
        await this.advanceHistory();
      } else await this.rebuild(head, await settingsAt(this.repository, head));
      this.settledHead = head;
    });
  }

  async whenReady(): Promise<void> {
    await this.building;
  }

  /** Resolves when history is complete, which is sooner than links and search are. */
  async whenHistoryReady(): Promise<void> {
    await this.historySteps(async () => {});
    if (this.awaitedHead) await this.steps(async () => {});
  }

  async saveCache(): Promise<void> {
    const { cachePath } = this.options;
    if (!cachePath || this.options.commit || !this.ready || this.cachedHead === this.head) return;
    const { head, version, variant, contents, commits } = await this.steps(async () => ({
      head: this.head,
      version: this.version,
      variant: this.cacheVariant(this.contents, this.history.version),
      contents: this.contents,
      commits: this.timeline.entries.map((entry) => ({ item: entry.commit })),
    }));
    const content = { commits, terms: contents.storedTerms(), pages: contents.storedPages() };
    // Saves go on meanwhile. After one, this attempt is given up, and the next starts afresh.
    const isCurrent = (): boolean => this.ready && this.version === version;
    await writeCache(cachePath, variant, content, isCurrent).catch(this.options.onError);
    if (isCurrent()) this.cachedHead = head;
  }

  async close(): Promise<void> {
    if (!this.ready) this.contents.abandon();
    await this.steps(async () => {});
    await this.building;
    await this.saveCache();
    await this.workers.terminateIdle();
  }

  private async advance(head: string | undefined): Promise<void> {
    // After a rewrite, git may have pruned the old head.
    const changes = await this.repository.diff(this.head, head).catch(() => undefined);
    const { blobs } = this.repository;
    const ofAttributes = changes?.filter(({ path }) => isAttributesFile(path)) ?? [];
    for (const { path, after } of ofAttributes) blobs.attributes.track(path, after);
    if (ofAttributes.length > 0) await blobs.attributes.refresh();
    const readsAlike = blobs.attributes.readingVersion === this.readingVersion;
    const keepsSettings = readsAlike && changes?.every(({ path }) => path !== SETTINGS_PATH);
    const effectiveSettings = keepsSettings ? this.effectiveSettings : await settingsAt(this.repository, head);
    if (!changes || !readsAlike || variantOf(effectiveSettings.settings) !== variantOf(this.settings)) {
      await this.rebuild(head, effectiveSettings);
      return this.building;
    }
    const sizeOf = ({ after }: FileChange): Promise<number> | number =>
      isRegularFile(after) ? (blobs.attributes.usesLfs ? blobs : this.repository.objects).size(after.oid) : 0;
    const sizes: number[] = [];
    for (let at = 0; at < changes.length; at += SIZES_AT_ONCE)
      sizes.push(...(await Promise.all(changes.slice(at, at + SIZES_AT_ONCE).map(sizeOf))));

    // The rules change no later than the files that they guard.
    if (!keepsSettings) this.settingsVersion++;
    if (!keepsSettings || this.awaitedHead) this.awaitedHead = head;
    this.effectiveSettings = effectiveSettings;
    const changed: WikiFile[] = [];
    await forEachYielding(changes.entries(), ([at, { path, after }]) => {
      const present = this.catalog.file(path);
      if (isRegularFile(after)) changed.push(this.catalog.put(path, after.oid, sizes[at] ?? 0));
      else if (present) this.contents.remove(present);
      this.version++;
    });
    this.head = head;
    await this.contents.read(changed);
    this.version++;
  }

  private async rebuild(head: string | undefined, effectiveSettings: EffectiveSettings): Promise<void> {
    const contents = new Contents(effectiveSettings.settings, this.repository, this.workers);
    if (this.options.skipsContent) contents.abandon();
    await this.listFiles(head, contents.catalog);
    const { readingVersion } = this.repository.blobs.attributes;
    this.contents.abandon();
    await this.building;
    Object.assign(this, {
      head,
      awaitedHead: head,
      effectiveSettings,
      contents,
      readingVersion,
      cachedHead: undefined,
      ready: false,
      version: this.version + 1,
      settingsVersion: this.settingsVersion + 1,
    });
    this.building = this.build(contents, !this.building).catch(this.options.onError);
  }

  private async listFiles(head: string | undefined, catalog: Catalog): Promise<void> {
    const { blobs } = this.repository;
    const attributeFiles: StoredFile[] = [];
    for await (const files of head ? this.repository.files(head) : []) {
      for (const file of files) {
        if (isAttributesFile(file.path)) attributeFiles.push(file);
        if (isRegularFile(file)) catalog.put(file.path, file.oid, file.size);
      }
    }
    blobs.attributes.forgetTracked();
    for (const file of attributeFiles) blobs.attributes.track(file.path, file);
    await blobs.attributes.refresh();
    if (!blobs.attributes.usesLfs) return;
    const small = [...catalog.allFiles()].filter(({ kind, size }) => kind !== 'page' && mayBePointer(size));
    const resize = async ({ path, oid, size }: WikiFile): Promise<WikiFile> =>
      catalog.put(path, oid, await blobs.size(oid).catch(() => size));
    await forEachConcurrently(small, resize, SIZES_AT_ONCE);
  }

  private cacheVariant({ settings }: Contents, historyVersion: string): string {
    const markups = markupModules().map(({ fingerprint }) => fingerprint);
    return [variantOf(settings), this.repository.folder, this.readingVersion, historyVersion, ...markups].join(' ');
  }

  private async build(contents: Contents, mayUseCache: boolean): Promise<void> {
    const { cachePath } = this.options;
    const readFrom = async (path: string): Promise<CacheContent | undefined> =>
      readCache(path, this.cacheVariant(contents, await this.repository.historyVersion(this.head)));
    const caching = mayUseCache && cachePath ? readFrom(cachePath) : undefined;
    const history = this.advanceHistory(caching?.then((cache) => cache && this.commitsIn(cache)));
    const pages = (async (): Promise<void> => {
      const cache = await caching;
      if (cache) await contents.restore(cache);
      this.version++;
      await contents.read(contents.catalog.allFiles(), () => this.version++);
    })();
    await Promise.all([history, pages]);
    await this.workers.terminateIdle();
    this.ready = !contents.abandoned;
    this.hasBeenReady ||= this.ready;
    this.version++;
  }

  private async commitsIn(cache: CacheContent): Promise<CommitRecord[]> {
    const commits: CommitRecord[] = [];
    await forEachYielding(cache.commits, (stored) => stored && commits.push(stored.item));
    this.cachedHead = commits.at(-1)?.oid;
    return commits;
  }

  private advanceHistory(remembered?: Promise<CommitRecord[] | undefined>): Promise<void> {
    return this.historySteps(async () => {
      const commits = await remembered;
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
