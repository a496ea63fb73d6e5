import { byName, titleOf, type WikiFile } from '../indexes/catalog.js';
import type { Snippet } from '../indexes/search/snippet.js';
import { arrangeHeadings, type OutlineEntry } from '../markup/headings.js';
import type { Node } from '../markup/tree.js';
import { compareText, foldName } from '../pages/names.js';
import type { Values } from '../pages/refusal.js';
import { foldWord } from '../pages/words.js';
import type { Window } from '../runtime/collections.js';
import {
  type Authorship,
  authorshipOf,
  type ChangedFile,
  type ChangeFilter,
  type ChangeSet,
  describeRevision,
  recentChanges,
} from '../wiki/read/changes.js';
import { documentOf } from '../wiki/read/documents.js';
import { pageLineage } from '../wiki/read/revisions.js';
import { matchingPages, matchingTitles, search, similarPages } from '../wiki/read/search.js';
import { type Subject, subjectsOf } from '../wiki/read/subjects.js';
import type { View } from '../wiki/read/view.js';
import { meanRating, reviewsByPage } from '../wiki/review/reviews.js';
import type { Dependencies, ProbeName, ProbeValue } from './dependencies.js';
import type { IncludeOptions } from './inclusion.js';
import type { Locale } from './locale.js';
import { link } from './nodes.js';
import type { Page, Plugin } from './plugin.js';
import type { Occasion } from './render-context.js';
import type { Query, Urls } from './urls.js';

/** What the expansion of a page does for the plugin that it is running. */
export interface CallSite {
  hostPage: string;
  wantsPages: boolean;
  /** Counts the paged lists of a rendering from 1. */
  nextListNumber(): number;
  plugins: readonly Plugin[];
  isTainted(argument: string): boolean;
  createPlaceholder(value: string): string;
  include(page: WikiFile, options: IncludeOptions): Promise<Node[]>;
  findTemplate(name: string): WikiFile | undefined;
  redirect(name: string): void;
}

export interface PageDetails {
  version: number;
  author: string;
  summary: string;
  /** In seconds since 1970. */
  modified: number;
  created: number;
  creator: string;
}

/**
 * The wiki as a plugin sees it: read-only, and without what the reader may not read. It notes what is looked at,
 * so a plugin's output stays cached until one of those things changes.
 */
export class PluginWiki {
  readonly urls: Urls;
  readonly locale: Locale;
  readonly #context: Occasion;
  readonly #dependencies: Dependencies;
  readonly #site: CallSite;

  constructor(context: Occasion, dependencies: Dependencies, site: CallSite) {
    this.urls = context.urls;
    this.locale = context.locale;
    this.#context = context;
    this.#dependencies = dependencies;
    this.#site = site;
  }

  /** Translates one of the interface's messages, or fills the `{placeholders}` of any other. */
  readonly t = (message: string, values?: Values): string => this.locale.t(message, values);

  /** The name of the page that is being viewed. */
  get subject(): string {
    return this.#track('viewedPage');
  }

  /** Whether the call stands in `<!plugin-list !>`, where only a page list will do. */
  get wantsPages(): boolean {
    return this.#site.wantsPages;
  }

  /** The name of the page on which the call stands, or which includes it. */
  get host(): string {
    return this.#site.hostPage;
  }

  /** The name of the account that is signed in. */
  get reader(): string | undefined {
    return this.#track('reader');
  }

  get plugins(): readonly Plugin[] {
    return this.#site.plugins;
  }

  /** Whether links and search are still being built, so that lists may lack pages. */
  get incomplete(): boolean {
    return !this.#view('pageNames').wiki.indexes.ready;
  }

  now(): Date {
    this.#track('minute');
    return new Date();
  }

  /** A number from 0 up to 1. The output is not cached. */
  random(): number {
    return this.#track('random');
  }

  page(name: string): Page | undefined {
    return this.#view().page(name);
  }

  /** Every page, by name. */
  pages(): readonly Page[] {
    return this.#view().pages();
  }

  /** The pages at any depth under a name, by name. */
  subpages(name: string): Page[] {
    return this.#view()
      .below(name)
      .filter((file) => file.kind === 'page')
      .sort(byName);
  }

  text(page: Page): Promise<string> {
    return this.#view().text(this.#file(page));
  }

  async outline(page: Page): Promise<OutlineEntry[]> {
    const { tree } = await documentOf(this.#context.view.wiki, await this.text(page), this.#file(page)?.format ?? '');
    return arrangeHeadings(tree, 2);
  }

  /** The pages that link to a name, whether or not a page has it. */
  backlinks(name: string): Page[] {
    const view = this.#view();
    const page = view.page(name);
    return page ? view.backlinks(page) : view.wanting(name);
  }

  /** The pages that a page links to. */
  linksFrom(page: Page): Page[] {
    return [
      ...new Set(this.#targetsOf(page).flatMap(({ file }) => (file?.kind === 'page' && file !== page ? [file] : []))),
    ];
  }

  /** The names that a page links to and no page has. */
  missingFrom(page: Page): string[] {
    const missing = this.#targetsOf(page).filter(
      ({ name, file, url, folder, isCall }) => !(file || url || folder || isCall || this.#view().builtIn(name)),
    );
    return [...new Map(missing.map(({ name }) => [foldName(name), name])).values()];
  }

  /** Each tag with its pages, by tag. */
  tags(): { tag: string; pages: Page[] }[] {
    const view = this.#view();
    const { catalog } = view.wiki.indexes;
    return [...catalog.tags()].sort(compareText).flatMap((key) => {
      const pages = catalog.tagged(key).filter(view.seesPage);
      const tag = pages[0]?.meta.tags?.find((written) => foldWord(written) === key);
      return tag ? [{ tag, pages }] : [];
    });
  }

  tagged(tag: string): Page[] {
    const view = this.#view();
    return view.wiki.indexes.catalog.tagged(tag).filter(view.seesPage);
  }

  titlesMatching(words: string): Page[] {
    return matchingTitles(this.#view(), words, Number.POSITIVE_INFINITY);
  }

  similarTo(name: string, limit: number): Page[] {
    return similarPages(this.#view(), name, limit);
  }

  /** Every page that a search finds, the best first. */
  pagesMatching(query: string): Page[] {
    return matchingPages(this.#view(), query, { offset: 0, limit: Number.POSITIVE_INFINITY }).pages;
  }

  search(
    query: string,
    window: Window,
  ): Promise<{ total: number; hits: { page: Page; snippet: Snippet }[]; suggestion?: string }> {
    return search(this.#view(), query, window);
  }

  changes(filter: ChangeFilter, window: Window): Promise<{ changes: ChangeSet[]; more: boolean }> {
    return recentChanges(this.#view(), filter, window);
  }

  /** The revisions of a page, newest first. */
  async history(
    name: string,
    { offset, limit }: Window,
  ): Promise<{ total: number; revisions: (Authorship & ChangedFile)[] }> {
    const view = this.#view();
    const all = view.revisions(await pageLineage(view, name));
    const shown = all.toReversed().slice(offset, offset + limit);
    return {
      total: all.length,
      revisions: shown.map((one) => ({ ...authorshipOf(view, one.commit), ...describeRevision(view, one) })),
    };
  }

  /** Nothing while history is still being read. */
  details(page: Page): PageDetails | undefined {
    const view = this.#view();
    const revisions = view.revisions(view.wiki.indexes.timeline.lineageAt(page.path));
    const [first, last] = [revisions[0]?.commit, revisions.at(-1)];
    if (!first || !last) return undefined;
    const { author, time, summary } = last.commit;
    const shown = view.seesAll ? summary : authorshipOf(view, last.commit).summary;
    return {
      version: last.version,
      author,
      summary: shown,
      modified: time,
      created: first.time,
      creator: first.author,
    };
  }

  /** Gives a function from a page to its mean rating, from 1 to 5. */
  ratings(): (page: Page) => number | undefined {
    const byPage = reviewsByPage(this.#view());
    return (page) => meanRating(byPage.get(page as WikiFile) ?? []);
  }

  /** Each subject with the pages under it. A subject need not be a page. */
  subjects(withSuggestions: boolean): Subject[] {
    return subjectsOf(this.#view(), withSuggestions);
  }

  /** Gives a function from a page to its number of views. */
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

  /** The address of this view with some of its query changed. */
  addressWith(changes: Query): string {
    const query = new URLSearchParams(this.#track('query'));
    for (const [key, value] of Object.entries(changes)) {
      if (value === undefined) query.delete(key);
      else query.set(key, String(value));
    }
    return `?${query}`;
  }

  /** Where this list starts, and the key of the query that says so. */
  paging(): { key: string; offset: number | undefined } {
    const number = this.#site.nextListNumber();
    const key = number === 1 ? 'offset' : `offset${number}`;
    const asked = new URLSearchParams(this.#track('query')).get(key) ?? '';
    return { key, offset: /^\d{1,9}$/.test(asked) ? Number(asked) : undefined };
  }

  /** The page that a template's name stands for. */
  template(name: string): Page | undefined {
    return this.#site.findTemplate(name);
  }

  /** Expands another page here. `dataFrom` names the argument that the variables came from. */
  async include(page: Page, options: IncludeOptions = {}, dataFrom?: string): Promise<Node[]> {
    const file = this.#context.view.file(page.path);
    const isData = dataFrom !== undefined && this.#site.isTainted(dataFrom);
    const variables = options.variables?.map(([key, value]): [string, string] => [
      key,
      isData ? this.#site.createPlaceholder(value) : value,
    ]);
    return file ? this.#site.include(file, { ...options, variables }) : [];
  }

  /** Sends the reader on to another page. */
  redirect(name: string): void {
    this.#site.redirect(name);
  }

  #track<Name extends ProbeName>(name: Name): ProbeValue<Name> {
    return this.#dependencies.trackNamed(name, this.#context);
  }

  #view(dependency: 'pageNames' | 'wikiVersion' = 'wikiVersion'): View {
    if (!this.#dependencies.has(dependency)) this.#track(dependency);
    return this.#context.view;
  }

  #file(page: Page): WikiFile | undefined {
    return this.#view().file(page.path);
  }

  #targetsOf(page: Page): (ReturnType<View['resolver']['resolve']> & { isCall: boolean })[] {
    const view = this.#view();
    const file = this.#file(page);
    if (!file) return [];
    return view.wiki.indexes.contents.links
      .of(file)
      .map((reference) => ({ ...view.resolver.resolve(reference, file), isCall: reference.kind === 'template' }));
  }
}
