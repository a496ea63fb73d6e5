import type { Settings } from '../pages/settings.js';
import type { Objects } from '../store/objects.js';
import type { CacheContent, CachedPage } from './cache-file.js';
import { Catalog, type WikiFile } from './catalog.js';
import { inSlices } from './collections.js';
import type { Facts } from './facts.js';
import { Links } from './links.js';
import { Postings } from './search/postings.js';
import { Titles } from './search/titles.js';
import type { Workshop } from './workshop.js';

const BATCH_BYTES = 256 * 1024;
const BATCH_PAGES = 200;

/** The settings that change what is read from a page. When they change, every page is read again. */
export const variantOf = ({ layout, wikiwords, interwiki, limits }: Settings): string =>
  JSON.stringify([layout, wikiwords, interwiki, limits.page]);

/** The indexes of what is in the files: their names at once, and their links and words once they have been read. */
export class Contents {
  readonly catalog: Catalog;
  readonly links = new Links();
  readonly titles = new Titles();
  readonly postings = new Postings();
  abandoned = false;

  constructor(
    readonly settings: Settings,
    private readonly objects: Objects,
    private readonly workshop: Workshop,
  ) {
    this.catalog = new Catalog(settings.layout);
  }

  remove(file: WikiFile): void {
    this.catalog.remove(file);
    this.links.set(file, []);
    this.titles.remove(file);
    this.postings.remove(file);
  }

  /** Reads those of the files that are pages or reviews and have changed since they were last read. */
  async read(files: Iterable<WikiFile>, onProgress?: () => void): Promise<void> {
    const batches = this.batches(files);
    const work = async (): Promise<void> => {
      for (const batch of batches) {
        await this.readBatch(batch);
        onProgress?.();
      }
    };
    await Promise.all(Array.from({ length: this.workshop.capacity + 1 }, work));
  }

  /** Stops reading. */
  abandon(): void {
    this.abandoned = true;
  }

  snapshot(): Pick<CacheContent, 'terms' | 'pages'> {
    const pages = this.postings.documents.items.flatMap((text): CachedPage[] => {
      if (!text) return [];
      const { page, oid, sequence, titleTerms } = text;
      return [{ path: page.path, oid, meta: page.meta, references: this.links.of(page), sequence, titleTerms }];
    });
    return { terms: this.postings.terms.items.map((term) => term?.text), pages };
  }

  /** Takes from a cache the pages that are still as they were. */
  async restore({ terms, pages }: CacheContent): Promise<void> {
    const ids = new Int32Array(terms.length);
    let removals = -1;
    await inSlices(pages, ({ path, oid, sequence, ...facts }) => {
      const page = this.catalog.file(path);
      if (!page || !this.isDue(page, oid)) return;
      // A save made meanwhile may have freed the ids of some terms.
      if (removals !== this.postings.removals) ids.fill(-1);
      removals = this.postings.removals;
      for (let at = 0; at < sequence.length; at++) {
        const cached = sequence[at] as number;
        if (ids[cached] === -1) ids[cached] = this.postings.idOf(terms[cached] as string);
        sequence[at] = ids[cached] as number;
      }
      this.learn(page, oid, facts, sequence);
    });
  }

  private isDue(page: WikiFile, oid: string): boolean {
    const isCurrent = !this.abandoned && page.oid === oid && this.catalog.file(page.path) === page;
    return isCurrent && page.format !== '' && this.postings.textOf(page)?.oid !== oid;
  }

  private *batches(files: Iterable<WikiFile>): Generator<WikiFile[]> {
    let batch: WikiFile[] = [];
    let bytes = 0;
    for (const file of files) {
      if (!this.isDue(file, file.oid)) continue;
      bytes += file.size;
      if (batch.push(file) < BATCH_PAGES && bytes < BATCH_BYTES) continue;
      yield batch;
      [batch, bytes] = [[], 0];
    }
    if (batch.length > 0) yield batch;
  }

  private async readBatch(pages: WikiFile[]): Promise<void> {
    const nothing = new Uint8Array();
    const oids = pages.map((page) => page.oid);
    const sources = await Promise.all(
      pages.map(async ({ name, format, oid, size }) => ({
        name,
        format,
        // One missing or oversized file must not keep the others out of the index.
        bytes: size > this.settings.limits.page ? nothing : await this.objects.scan(oid).catch(() => nothing),
      })),
    );
    const bytes = sources.reduce((sum, source) => sum + source.bytes.length, 0);
    const read = await this.workshop.run('readFacts', bytes, sources, this.settings);
    await inSlices(read.entries(), ([at, facts]) => {
      const [page, oid] = [pages[at] as WikiFile, oids[at] as string];
      if (!this.isDue(page, oid)) return;
      const terms = facts.terms ? facts.terms.split(' ') : [];
      const sequence = new Uint32Array(terms.length);
      for (let place = 0; place < terms.length; place++) sequence[place] = this.postings.idOf(terms[place] as string);
      this.learn(page, oid, facts, sequence);
    });
  }

  private learn(page: WikiFile, oid: string, facts: Omit<Facts, 'terms'>, sequence: Uint32Array): void {
    this.catalog.setMeta(page, facts.meta);
    if (page.kind === 'page') {
      this.links.set(page, facts.references);
      this.titles.set(page);
    }
    this.postings.set({ page, oid, sequence, titleTerms: facts.titleTerms });
  }
}
