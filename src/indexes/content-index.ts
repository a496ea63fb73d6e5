import { parsingCost, readSettingsOf } from '../pages/document.js';
import type { ExtractedPage } from '../pages/extract.js';
import type { PageJobs } from '../pages/jobs.js';
import type { Settings } from '../pages/settings.js';
import { forEachYielding } from '../runtime/pacing.js';
import type { WorkerPool } from '../runtime/worker-pool.js';
import type { CommitReader } from '../store/objects/commit-reader.js';
import type { CacheContent, CachedPage, CacheRecord } from './cache-file.js';
import type { Catalog } from './catalog.js';
import { LinkIndex } from './link-index.js';
import type { WikiFile } from './query.js';
import { readIndexedText } from './read-text.js';
import { NO_NUMBERS, numbersIn } from './search/packed-lists.js';
import { type IndexedText, Postings } from './search/postings.js';
import { TitleIndex } from './search/title-index.js';

/**
 * Larger batches mean fewer terms to look up, but more memory. So a batch's size is `growthRatio` times the bytes read
 * so far, within these bounds. Each page counts as its size plus `overheadPerPage`.
 */
const BATCH = { minBytes: 1.5 * 2 ** 20, maxBytes: 6 * 2 ** 20, growthRatio: 1 / 40, overheadPerPage: 2000 };

/**
 * Returns a key for the settings that affect what is extracted from a page. When it changes, every page is indexed
 * again.
 */
export const extractionKeyOf = (settings: Settings): string =>
  JSON.stringify([settings.layout, settings.limits.page, settings.encoding, readSettingsOf(settings)]);

/** Indexes the files: their names at once, and their links and words once they have been read. */
export class ContentIndex {
  readonly links = new LinkIndex();
  readonly titles = new TitleIndex();
  postings = new Postings();
  isCancelled = false;

  constructor(
    readonly settings: Settings,
    readonly catalog: Catalog,
    private readonly reader: CommitReader,
    private readonly workers: WorkerPool<PageJobs>,
  ) {}

  remove(file: WikiFile): void {
    this.catalog.remove(file);
    this.links.set(file, []);
    this.titles.remove(file);
    this.postings.remove(file);
  }

  /** Indexes those of the files that are pages or reviews and have changed since they were last indexed. */
  async indexFiles(files: Iterable<WikiFile>, onProgress?: () => void): Promise<void> {
    const batches = this.batches(files);
    const work = async (): Promise<void> => {
      for (const batch of batches) {
        await this.indexBatch(batch);
        onProgress?.();
      }
    };
    await Promise.all(Array.from({ length: this.workers.capacity + 1 }, work));
  }

  /** Stops indexing for good, including any that is in progress. */
  cancel(): void {
    this.isCancelled = true;
  }

  /** Yields the terms for the cache file, in order of id. They are valid only while the index does not change. */
  *termRecords(): Generator<CacheRecord<string>> {
    for (const term of this.postings.terms.items) yield term && { item: term.text, numbers: term };
  }

  /** Like `termRecords`, for the pages. */
  *pageRecords(): Generator<CacheRecord<CachedPage>> {
    for (const text of this.postings.documents.items) {
      if (!text) {
        yield undefined;
        continue;
      }
      const { page, oid, sequence, titleTerms } = text;
      const { path, meta, declarations } = page;
      yield {
        item: { path, oid, meta, declarations, references: this.links.referencesFrom(page), titleTerms },
        numbers: { block: sequence, start: 0, size: sequence.length },
      };
    }
  }

  /** Restores from the cache the pages that have not changed since it was written. */
  async restore({ terms, pages }: CacheContent): Promise<void> {
    const texts: (IndexedText | undefined)[] = [];
    await forEachYielding(pages, (stored) => {
      const page = stored && this.catalog.file(stored.item.path);
      if (!page || !this.needsIndexing(page, stored.item.oid)) return void texts.push(undefined);
      const { item, numbers } = stored;
      this.indexMetaAndLinks(page, item);
      texts.push({
        page,
        oid: page.oid,
        sequence: numbers ? numbersIn(numbers) : NO_NUMBERS,
        titleTerms: item.titleTerms,
      });
    });
    const restored = await Postings.from(texts, terms);
    // Pages that were saved meanwhile need indexing again, and those that were deleted are dropped.
    for (const text of this.postings.documents.items) if (text) restored.remove(text.page);
    for (const text of texts) if (text && this.catalog.file(text.page.path) !== text.page) restored.remove(text.page);
    this.postings = restored;
  }

  private needsIndexing(page: WikiFile, oid: string): boolean {
    const isCurrent = !this.isCancelled && page.oid === oid && this.catalog.file(page.path) === page;
    return isCurrent && page.format !== '' && this.postings.textOf(page)?.oid !== oid;
  }

  private *batches(files: Iterable<WikiFile>): Generator<WikiFile[]> {
    let batch: WikiFile[] = [];
    let [bytes, done] = [0, 0];
    for (const file of files) {
      if (!this.needsIndexing(file, file.oid)) continue;
      batch.push(file);
      bytes += file.size + BATCH.overheadPerPage;
      if (bytes < Math.max(BATCH.minBytes, Math.min(BATCH.maxBytes, done * BATCH.growthRatio))) continue;
      yield batch;
      [batch, bytes, done] = [[], 0, done + bytes];
    }
    if (batch.length > 0) yield batch;
  }

  private async indexBatch(pages: WikiFile[]): Promise<void> {
    const oids = pages.map((page) => page.oid);
    const sources = await Promise.all(
      pages.map(async (page) => ({
        name: page.name,
        path: page.path,
        format: page.format,
        text: await readIndexedText(this.reader, page, this.settings),
      })),
    );
    const length = sources.reduce((sum, { text, format }) => sum + parsingCost(text.length, format), 0);
    const batch = await this.workers.run('extractPages', length, sources, this.settings);
    const { postings } = this;
    await postings.withIds(batch.terms ? batch.terms.split(' ') : [], (ids) =>
      forEachYielding(batch.pages.entries(), ([at, json]) => {
        const [page, oid] = [pages[at] as WikiFile, oids[at] as string];
        if (!this.needsIndexing(page, oid)) return;
        const extracted = JSON.parse(json) as ExtractedPage;
        const sequence = batch.sequence.subarray(extracted.start, extracted.end);
        for (let offset = 0; offset < sequence.length; offset++)
          sequence[offset] = ids[sequence[offset] as number] as number;
        this.indexMetaAndLinks(page, extracted);
        postings.set({ page, oid, sequence, titleTerms: extracted.titleTerms });
      }),
    );
  }

  private indexMetaAndLinks(
    page: WikiFile,
    { meta, references, declarations }: Pick<ExtractedPage, 'meta' | 'references' | 'declarations'>,
  ): void {
    this.catalog.setMeta(page, meta, declarations);
    if (page.kind !== 'page') return;
    this.links.set(page, references);
    this.titles.set(page);
  }
}
