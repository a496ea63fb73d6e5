import { byName, titleOf, type WikiFile } from '../indexes/index.js';
import { normalizeHeadings, type OutlineEntry } from '../markup/headings.js';
import type { Node } from '../markup/tree.js';
import type { Values } from '../pages/refusal.js';
import type { Window } from '../runtime/collections.js';
import { recentChanges } from '../wiki/read/changes.js';
import { readPageDocument } from '../wiki/read/documents.js';
import { matchingPages, matchingTitles, search, similarPages } from '../wiki/read/search.js';
import { subjectsOf } from '../wiki/read/subjects.js';
import type { View } from '../wiki/read/view.js';
import { meanRating, reviewsByPage } from '../wiki/review/reviews.js';
import type { Dependencies, ProbeName, ProbeValue } from './dependencies.js';
import type { Locale } from './locale.js';
import { link } from './nodes.js';
import type { Page, Plugin, PluginWiki } from './plugin.js';
import type {
  Authorship,
  ChangedFile,
  ChangeFilter,
  ChangeSet,
  IncludeOptions,
  PageDetails,
  PluginUrls,
  Query,
  Snippet,
  Subject,
  TreeEntry,
} from './plugin-data.js';
import {
  findLinkedPages,
  findMissingLinks,
  findPageDetails,
  listRevisions,
  listTreeChildren,
} from './plugin-queries.js';
import type { RenderContext } from './render-context.js';

/** What the expansion of a page provides to one plugin call. */
export interface CallSite {
  hostPage: string;
  wantsPages: boolean;
  plugins: readonly Plugin[];
  /** A built-in plugin is known not to modify a page, so it is spared the copies. */
  isBuiltIn: boolean;
  /** Numbers the paginated lists of a render, from 1. */
  nextListNumber(): number;
  /** Whether an argument's value came from the URL or held a placeholder, and so must not be parsed as markup. */
  isTainted(argument: string): boolean;
  createPlaceholder(value: string): string;
  include(page: WikiFile, options: IncludeOptions): Promise<Node[]>;
  findTemplate(name: string): WikiFile | undefined;
  redirect(name: string): void;
}

/** Implements `PluginWiki` for one call, and records what the plugin reads as dependencies of the render. */
export class TrackedWiki implements PluginWiki {
  readonly urls: PluginUrls;
  readonly locale: Locale;
  readonly #context: RenderContext;
  readonly #dependencies: Dependencies;
  readonly #callSite: CallSite;
  readonly #copies = new Map<WikiFile, Page>();

  constructor(context: RenderContext, dependencies: Dependencies, callSite: CallSite) {
    this.urls = context.urls;
    this.locale = context.locale;
    this.#context = context;
    this.#dependencies = dependencies;
    this.#callSite = callSite;
  }

  readonly t = (message: string, values?: Values): string => this.locale.t(message, values);

  get viewedPage(): string {
    return this.#track('viewedPage');
  }

  get subject(): string {
    return this.viewedPage;
  }

  get wantsPages(): boolean {
    return this.#callSite.wantsPages;
  }

  get hostPage(): string {
    return this.#callSite.hostPage;
  }

  get host(): string {
    return this.hostPage;
  }

  get reader(): string | undefined {
    return this.#track('reader');
  }

  get plugins(): readonly Plugin[] {
    return this.#callSite.plugins;
  }

  get incomplete(): boolean {
    return !this.#view('pageNames').wiki.indexStatus.ready;
  }

  now(): Date {
    this.#track('minute');
    return new Date();
  }

  random(): number {
    return this.#track('random');
  }

  page(name: string): Page | undefined {
    const page = this.#view().page(name);
    return page && this.#expose(page);
  }

  pages(): Page[] {
    return this.#view().pages().map(this.#expose);
  }

  subpages(name: string): Page[] {
    return this.#view()
      .below(name)
      .filter((file) => file.kind === 'page')
      .sort(byName)
      .map(this.#expose);
  }

  childrenInTree(name: string, limit: number): TreeEntry[] {
    return listTreeChildren(this.#view(), name, limit);
  }

  text(page: Page): Promise<string> {
    return this.#view().text(this.#file(page));
  }

  async outline(page: Page): Promise<OutlineEntry[]> {
    const { tree } = await readPageDocument(
      this.#context.view.wiki,
      await this.text(page),
      this.#file(page)?.format ?? '',
    );
    return normalizeHeadings(tree, 2);
  }

  backlinks(name: string): Page[] {
    const view = this.#view();
    const page = view.page(name);
    return (page ? view.backlinks(page) : view.pagesLinkingToMissing(name)).map(this.#expose);
  }

  linksFrom(page: Page): Page[] {
    return findLinkedPages(this.#view(), page).map(this.#expose);
  }

  missingFrom(page: Page): string[] {
    return findMissingLinks(this.#view(), page);
  }

  tags(): { tag: string; pages: Page[] }[] {
    return this.#view()
      .tags()
      .map(({ tag, pages }) => ({ tag, pages: pages.map(this.#expose) }));
  }

  tagged(tag: string): Page[] {
    return this.#view().tagged(tag).map(this.#expose);
  }

  titlesMatching(words: string): Page[] {
    return matchingTitles(this.#view(), words, Number.POSITIVE_INFINITY).map(this.#expose);
  }

  similarTo(name: string, limit: number): Page[] {
    return similarPages(this.#view(), name, limit).map(this.#expose);
  }

  pagesMatching(query: string): Page[] {
    return matchingPages(this.#view(), query, { offset: 0, limit: Number.POSITIVE_INFINITY }).pages.map(this.#expose);
  }

  async search(
    query: string,
    window: Window,
  ): Promise<{ total: number; hits: { page: Page; snippet: Snippet }[]; suggestion?: string }> {
    const results = await search(this.#view(), query, window);
    return { ...results, hits: results.hits.map((hit) => ({ ...hit, page: this.#expose(hit.page) })) };
  }

  changes(filter: ChangeFilter, window: Window): Promise<{ changes: ChangeSet[]; more: boolean }> {
    return recentChanges(this.#view(), filter, window);
  }

  history(name: string, window: Window): Promise<{ total: number; revisions: (Authorship & ChangedFile)[] }> {
    return listRevisions(this.#view(), name, window);
  }

  details(page: Page): PageDetails | undefined {
    return findPageDetails(this.#view(), page);
  }

  ratings(): (page: Page) => number | undefined {
    const byPage = reviewsByPage(this.#view());
    return (page) => meanRating(byPage.get(this.#file(page) as WikiFile) ?? []);
  }

  subjects(withSuggestions: boolean): Subject[] {
    return subjectsOf(this.#view(), withSuggestions);
  }

  hits(): (page: Page) => number {
    this.#track('hits');
    const views = this.#view().wiki.hits.reader();
    return (page) => views(page.path);
  }

  link(page: Page, label: string = titleOf(page)): Node {
    return page.path
      ? link(this.urls.page(page.name), label)
      : link(this.urls.page(page.name, { action: 'edit' }), label, 'missing');
  }

  addressWith(changes: Query): string {
    const query = new URLSearchParams(this.#track('query'));
    for (const [key, value] of Object.entries(changes)) {
      if (value === undefined) query.delete(key);
      else query.set(key, String(value));
    }
    return `?${query}`;
  }

  paging(): { key: string; offset: number | undefined } {
    const number = this.#callSite.nextListNumber();
    const key = number === 1 ? 'offset' : `offset${number}`;
    const offset = new URLSearchParams(this.#track('query')).get(key) ?? '';
    return { key, offset: /^\d{1,9}$/.test(offset) ? Number(offset) : undefined };
  }

  template(name: string): Page | undefined {
    const template = this.#callSite.findTemplate(name);
    return template && this.#expose(template);
  }

  async include(page: Page, options: IncludeOptions = {}, dataFrom?: string): Promise<Node[]> {
    const file = this.#context.view.file(page.path);
    const isTainted = dataFrom !== undefined && this.#callSite.isTainted(dataFrom);
    const variables = options.variables?.map(([key, value]): [string, string] => [
      key,
      isTainted ? this.#callSite.createPlaceholder(value) : value,
    ]);
    return file ? this.#callSite.include(file, { ...options, variables }) : [];
  }

  redirect(name: string): void {
    this.#callSite.redirect(name);
  }

  /** Returns the plugin's own copy of a page, the same one each time, so that nothing it does can change the index. */
  readonly #expose = (file: WikiFile): Page => {
    if (this.#callSite.isBuiltIn) return file;
    const copy = this.#copies.get(file) ?? { ...file, meta: structuredClone(file.meta) };
    this.#copies.set(file, copy);
    return copy;
  };

  #track<Name extends ProbeName>(name: Name): ProbeValue<Name> {
    return this.#dependencies.trackNamed(name, this.#context);
  }

  /** Returns the view, and makes the render depend on the whole wiki or only on its page names. */
  #view(dependency: 'pageNames' | 'wikiVersion' = 'wikiVersion'): View {
    if (!this.#dependencies.has(dependency)) this.#track(dependency);
    return this.#context.view;
  }

  #file(page: Page): WikiFile | undefined {
    return this.#view().file(page.path);
  }
}
