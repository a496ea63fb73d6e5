/** The public plugin API. docs/plugins.md shows how to write a plugin. */

import type { OutlineEntry } from '../markup/headings.js';
import type { Node } from '../markup/tree.js';
import type { Meta } from '../pages/front-matter.js';
import type { Values } from '../pages/refusal.js';
import type { Window } from '../runtime/collections.js';
import type { Locale } from './locale.js';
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

export interface Page {
  readonly name: string;
  /** Its path in the repository. Empty for a page that is linked to but does not exist. */
  readonly path: string;
  readonly size: number;
  readonly meta: Readonly<Meta>;
}

export interface Column {
  label: string;
  /** Returns the value to sort by, which is also displayed unless the column has `show`. */
  value(page: Page): string | number | undefined;
  show?(page: Page): Node[];
}

/** A list plugin's result, which Sheaf filters, sorts, paginates and renders. */
export interface PageList {
  pages: readonly Page[];
  /** Returns the line above the list. `count` is the number of pages after filtering. */
  caption?(count: number): string;
  /** The plugin's own columns, for `info` and `sortby`. */
  columns?: Record<string, Column>;
  /** Whether `pages` is already in order, such as by rank. Otherwise it is sorted by name. */
  ranked?: boolean;
}

interface ValueTypes {
  text: string;
  number: number;
  boolean: boolean;
  /** A page's name. By default, the page that is being viewed. */
  page: string;
  /** Names and patterns separated by commas, or `<!plugin-list Name !>`. `undefined` when it is not given. */
  pages: ((name: string) => boolean) | undefined;
}

export interface Argument {
  type: keyof ValueTypes;
  description: string;
  default?: string | number | boolean;
  required?: boolean;
  choices?: readonly string[];
}

export type Arguments = Record<string, Argument>;
export type ArgumentValues<Declared extends Arguments> = {
  [Name in keyof Declared]: ValueTypes[Declared[Name]['type']];
};
export type PluginResult = Node[] | PageList;

/** The arguments that every list plugin takes. */
export const LIST_ARGUMENTS = {
  info: {
    type: 'text',
    description:
      'Columns to show: pagename, mtime, hits, summary, version, author, creator, owner, size, locked, rating, or any key of the front matter',
  },
  pages: { type: 'pages', description: 'Only these pages' },
  exclude: { type: 'pages', description: 'Not these pages' },
  author: { type: 'text', description: 'Only pages last changed by this person; [] is the reader' },
  owner: { type: 'text', description: 'Only pages owned by this person; [] is the reader' },
  creator: { type: 'text', description: 'Only pages made by this person; [] is the reader' },
  rating: { type: 'number', description: 'Only pages rated at least this' },
  sortby: { type: 'text', description: 'Columns to sort by; a minus sign reverses one' },
  limit: { type: 'text', description: 'How many to show, or a start and how many', default: 50 },
  paging: {
    type: 'text',
    description: 'Where to show links to more',
    default: 'auto',
    choices: ['auto', 'top', 'bottom', 'none'],
  },
  cols: { type: 'text', description: 'Columns side by side', default: 1, choices: ['1', '2', '3', '4'] },
  azhead: { type: 'number', description: '1 groups by initial; 2 also links to each initial' },
  comma: { type: 'number', description: '1 gives names in one line; 2 links them' },
  commasep: { type: 'text', description: 'What separates those names', default: ', ' },
  ordered: { type: 'boolean', description: 'Number the pages' },
  noheader: { type: 'boolean', description: 'Leave out the line above the list' },
} as const satisfies Arguments;

export type ListArguments = ArgumentValues<typeof LIST_ARGUMENTS>;
type ListDefaults = Record<string, string | number | boolean>;

export interface Plugin<Args = never> {
  name: string;
  description: string;
  args: Arguments;
  /** Present on a plugin that returns a page list: it takes the list's arguments too, with these defaults. */
  list?: ListDefaults;
  /** If it throws, the error's message replaces the call, and the rest of the page still renders. */
  run(args: Args, wiki: PluginWiki): PluginResult | Promise<PluginResult>;
}

/**
 * The wiki as a plugin sees it: read-only, and without what the reader may not read. Each read is recorded, and the
 * plugin's output stays cached until one of the things that it read changes.
 */
export interface PluginWiki {
  // Pages

  /** Returns `undefined` if there is no such page, or the reader may not read it. */
  page(name: string): Page | undefined;
  /** Returns every page, sorted by name. */
  pages(): Page[];
  /** Returns the pages at any depth under a name, sorted by name. */
  subpages(name: string): Page[];
  /** Returns the first entries under a name in the page tree, in its order. The top has the name `''`. */
  childrenInTree(name: string, limit: number): TreeEntry[];
  /** Returns a page's source, including its front matter, or `''` if the page does not exist. */
  text(page: Page): Promise<string>;
  /** Returns a page's headings, without those of the pages that it includes. */
  outline(page: Page): Promise<OutlineEntry[]>;
  /** Returns `undefined` if the page has no revisions, or while history is still being indexed. */
  details(page: Page): PageDetails | undefined;
  /** Returns the page that `{{name}}` would use, or `undefined` if there is none. */
  template(name: string): Page | undefined;
  /** Whether the link and search indexes are still being built, so that lists may lack pages. */
  readonly incomplete: boolean;

  // Links

  /** Returns the pages that link to a name, whether or not a page has that name. */
  backlinks(name: string): Page[];
  /** Returns the other pages that a page links to. */
  linksFrom(page: Page): Page[];
  /** Returns the names of the missing pages that a page links to. */
  missingFrom(page: Page): string[];

  // Finding

  /** Returns one range of the search results, best first. If there are none, it may suggest a corrected query. */
  search(
    query: string,
    window: Window,
  ): Promise<{ total: number; hits: { page: Page; snippet: Snippet }[]; suggestion?: string }>;
  /** Returns every page that a search finds, best first. */
  pagesMatching(query: string): Page[];
  /** Returns the pages whose name, title or alias has the words. */
  titlesMatching(words: string): Page[];
  /** Returns the pages whose names resemble a name. */
  similarTo(name: string, limit: number): Page[];
  /** Returns each tag with its pages, sorted by tag. */
  tags(): { tag: string; pages: Page[] }[];
  tagged(tag: string): Page[];
  /** Returns each subject that a page names in `parents`, with the pages under it. A subject need not be a page. */
  subjects(withSuggestions: boolean): Subject[];

  // History

  /** Returns one range of the wiki's commits, newest first, and whether more follow. */
  changes(filter: ChangeFilter, window: Window): Promise<{ changes: ChangeSet[]; more: boolean }>;
  /** Returns one range of a page's revisions, newest first. Throws a `Refusal` if there has been no such page. */
  history(name: string, window: Window): Promise<{ total: number; revisions: (Authorship & ChangedFile)[] }>;

  // Numbers

  /** Returns a function from a page to its number of views. */
  hits(): (page: Page) => number;
  /** Returns a function from a page to its mean rating from 1 to 5, or to `undefined` if it has none. */
  ratings(): (page: Page) => number | undefined;

  // The request

  /** The name of the page being viewed. In a sidebar or an action page, this differs from `hostPage`. */
  readonly viewedPage: string;
  /** @deprecated Use `viewedPage`, which is the same. */
  readonly subject: string;
  /** The name of the page that has the call or, if that page is included, of the outermost page that includes it. */
  readonly hostPage: string;
  /** @deprecated Use `hostPage`, which is the same. */
  readonly host: string;
  /** The name of the account that is signed in, or `undefined` for an anonymous reader. */
  readonly reader: string | undefined;
  readonly locale: Locale;
  /** Whether the call is inside `<!plugin-list !>`, where `run` must return a page list. */
  readonly wantsPages: boolean;
  /** Every installed plugin. */
  readonly plugins: readonly Plugin[];
  /** Returns the current time. The output is then cached only until the next minute starts. */
  now(): Date;
  /** Returns a number from 0 up to, but not including, 1. The output is then not cached. */
  random(): number;

  // Output

  /** Returns a link to a page, labelled with its title by default. If its `path` is empty, it links to the editor. */
  link(page: Page, label?: string): Node;
  /**
   * Returns another page's expanded nodes, or `[]` if it does not exist. `dataFrom` names the argument that the
   * variables came from: if its value came from the URL, they are inserted as plain text rather than as markup.
   * Throws a `Refusal` for a cycle, an exceeded limit, or a missing revision or section.
   */
  include(page: Page, options?: IncludeOptions, dataFrom?: string): Promise<Node[]>;
  /** Redirects the reader to another page. Ignored in an included page, and after the first redirect. */
  redirect(name: string): void;
  /** Translates one of the interface's messages, or fills in the `{placeholders}` of any other. */
  readonly t: (message: string, values?: Values) => string;
  readonly urls: PluginUrls;
  /** Returns the current query string with some parameters changed. `undefined` removes one. */
  addressWith(changes: Query): string;
  /**
   * Allocates a query parameter to a paginated list, so call it once for each list. Returns the parameter's name, and
   * the offset that the URL has for it, if any.
   */
  paging(): { key: string; offset: number | undefined };
}

/** Returns the plugin unchanged. It lets TypeScript infer the types of `run`'s arguments from `args`. */
export function definePlugin<const Declared extends Arguments, List extends ListDefaults | undefined = undefined>(
  plugin: Plugin<ArgumentValues<Declared> & (List extends undefined ? unknown : ListArguments)> & {
    args: Declared;
    list?: List;
  },
): Plugin {
  return plugin;
}
