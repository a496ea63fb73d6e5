import { parseConfig } from '../pages/flavours/config.js';
import {
  type ConfigFiles,
  type Flavour,
  GITIGNORE,
  type NavigationFile,
  type Site,
} from '../pages/flavours/flavour.js';
import { detectFlavour, FLAVOURS, type FlavourName, isToolFile, openSites } from '../pages/flavours/index.js';
import { urlKey } from '../pages/flavours/urls.js';
import { isUnder } from '../pages/names.js';
import type { NavEntry } from '../pages/navigation/nav-format.js';
import { isOrderFile } from '../pages/paths.js';
import type { Settings } from '../pages/settings.js';
import { MultiMap } from '../runtime/collections.js';
import { forEachConcurrently } from '../runtime/pacing.js';
import type { CommitReader } from '../store/objects/commit-reader.js';
import type { CatalogQuery, EffectiveSettings, SiteQuery, WikiFile } from './query.js';
import { readIndexedText } from './read-text.js';

/** Lookups over all the pages of the sites. They are built when first needed, and dropped when they are stale. */
interface Lookups {
  key: string;
  byUrl: Map<Site, MultiMap<WikiFile>>;
  byOriginal: MultiMap<WikiFile>;
}

/** A file's text, and what has been parsed from it so far. */
interface ToolFile {
  oid: string;
  text: string;
  parsed?: { data: unknown };
  entries?: NavEntry[];
}

/** Recognises the wiki's flavour, and keeps the files of configuration, navigation and order in memory. */
export class SiteIndex implements SiteQuery {
  flavourName: FlavourName | undefined;
  all: readonly Site[] = [];
  version = 0;
  private readonly paths = new Set<string>();
  private readonly texts = new Map<string, ToolFile>();
  /** The folders on whose existence the sites depend. */
  private readonly probedFolders = new Map<string, boolean>();
  private lookups: Lookups | undefined;

  /** `settings` are those that wiki.yaml declares. */
  constructor(
    private readonly catalog: CatalogQuery,
    private readonly reader: CommitReader,
    readonly settings: Settings,
  ) {}

  get flavour(): Flavour | undefined {
    return this.flavourName && FLAVOURS[this.flavourName];
  }

  /** Returns the settings with the flavour that applies, and what its configuration adds. */
  withFlavour(declared: EffectiveSettings): EffectiveSettings {
    const { attributes: own, omittedSyntax } = this.all[0] ?? {};
    // Any page can show an attribute, so those of a file are not used where that file could be more private than the page.
    const hasPrivateParts = declared.settings.access.some(({ pages, read }) => read && String(pages) !== '**');
    const attributes = own && !hasPrivateParts ? { ...own, ...this.settings.attributes } : this.settings.attributes;
    return { ...declared, settings: { ...declared.settings, flavour: this.flavourName, attributes, omittedSyntax } };
  }

  /** Follows the catalog, in which the files at these paths have been added, changed or removed. */
  async update(changed: Iterable<{ path: string }>): Promise<void> {
    const { catalog, settings } = this;
    const isPlain = catalog.layout === 'plain';
    let isStale = this.version === 0 || [...this.probedFolders].some(([path, has]) => catalog.hasFolder(path) !== has);
    for (const { path } of changed) {
      if (!(path.endsWith('order') && isOrderFile(path)) && !(isPlain && isToolFile(path))) continue;
      isStale = true;
      if (catalog.file(path)) this.paths.add(path);
      else this.paths.delete(path);
    }
    if (!isStale) return;

    const files = this.configFiles();
    await this.readTexts(undefined);
    const name = settings.flavour ?? (isPlain ? detectFlavour(files) : undefined);
    await this.readTexts(name && FLAVOURS[name].configFiles);
    this.all = name && isPlain ? openSites(FLAVOURS[name], files) : [];
    this.flavourName = name;
    this.version++;
  }

  text(path: string): string | undefined {
    return this.texts.get(path)?.text;
  }

  orderFiles(): string[] {
    return [...this.paths].filter(isOrderFile);
  }

  entriesOf({ path, format }: NavigationFile): NavEntry[] {
    const file = this.texts.get(path);
    if (file) file.entries ??= format.read(file.text);
    return file?.entries ?? [];
  }

  siteOf(path: string): Site | undefined {
    if (this.all.length < 2) return this.all[0];
    const owns = ({ folder, roots }: Site): boolean => [folder, ...roots].some((one) => isUnder(path, one));
    // They are sorted by depth, so the last is the innermost.
    return this.all.findLast(owns) ?? this.all[0];
  }

  pagesAt(site: Site, url: string): WikiFile[] {
    return this.currentLookups().byUrl.get(site)?.get(urlKey(url)) ?? [];
  }

  variantsOf(page: WikiFile): WikiFile[] {
    const variant = this.siteOf(page.path)?.variantOf?.(page);
    const variants = variant ? this.currentLookups().byOriginal.get(variant.original) : [];
    const isOriginal = (one: WikiFile): number => Number(one.name === variant?.original);
    return variants.sort((a, b) => isOriginal(b) - isOriginal(a));
  }

  isUnreadable(path: string): boolean {
    const { parsed, text = '' } = this.texts.get(path) ?? {};
    return parsed !== undefined && parsed.data === undefined && text.trim() !== '';
  }

  private dataOf(path: string): unknown {
    const file = this.texts.get(path);
    if (file) file.parsed ??= { data: parseConfig(path, file.text) };
    return file?.parsed?.data;
  }

  private configFiles(): ConfigFiles {
    this.probedFolders.clear();
    return {
      paths: [...this.paths].sort(),
      text: (path) => this.text(path),
      data: (path) => this.dataOf(path),
      hasFolder: (path) => {
        this.probedFolders.set(path, this.catalog.hasFolder(path));
        return this.catalog.hasFolder(path);
      },
    };
  }

  private async readTexts(configFiles: RegExp | undefined): Promise<void> {
    for (const path of this.texts.keys()) if (!this.paths.has(path)) this.texts.delete(path);
    const wanted = [...this.paths]
      .filter((path) => isOrderFile(path) || path === GITIGNORE || configFiles?.test(path))
      .flatMap((path) => this.catalog.file(path) ?? [])
      .filter(({ path, oid }) => this.texts.get(path)?.oid !== oid);
    await forEachConcurrently(wanted, async (file) => {
      const { path, oid } = file;
      this.texts.set(path, { oid, text: await readIndexedText(this.reader, file, this.settings) });
    });
  }

  private currentLookups(): Lookups {
    const key = `${this.version} ${this.catalog.structureVersion}`;
    if (this.lookups?.key === key) return this.lookups;
    const byUrl = new Map(this.all.map((site) => [site, new MultiMap<WikiFile>()]));
    const byOriginal = new MultiMap<WikiFile>();
    for (const page of this.catalog.pages()) {
      const site = this.siteOf(page.path) as Site;
      for (const url of site.urlsOf?.(page) ?? []) byUrl.get(site)?.add(urlKey(url), page);
      const variant = site.variantOf?.(page);
      if (variant) byOriginal.add(variant.original, page);
    }
    this.lookups = { key, byUrl, byOriginal };
    return this.lookups;
  }
}
