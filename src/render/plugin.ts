/** What a plugin is. docs/plugins.md shows how to write one. */
import type { Node } from '../markup/tree.js';
import type { Meta } from '../pages/front-matter.js';
import type { PluginWiki } from './plugin-wiki.js';

export interface Page {
  readonly name: string;
  /** Its path in the repository. Empty for a page that is only wanted. */
  readonly path: string;
  readonly size: number;
  readonly meta: Readonly<Meta>;
}

export interface Column {
  label: string;
  /** What the column is sorted by, and shows unless it has `show`. */
  value(page: Page): string | number | undefined;
  show?(page: Page): Node[];
}

/** Pages for the one page list to filter, sort, cut into pages and show. */
export interface PageList {
  pages: readonly Page[];
  /** A line above the list, given the number of pages in it. */
  caption?(count: number): string;
  /** Columns of the plugin's own, for `info` and `sortby`. */
  columns?: Record<string, Column>;
  /** Whether `pages` is in an order of its own, such as by rank. Otherwise it is sorted by name. */
  ranked?: boolean;
}

interface ValueTypes {
  text: string;
  number: number;
  boolean: boolean;
  /** A page's name. By default, the page that is being viewed. */
  page: string;
  /** Names and patterns separated by commas, or `<!plugin-list Name !>`. Nothing when it is not given. */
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
  /** Present on a plugin that gives a page list: it takes the list's arguments too, with these defaults. */
  list?: ListDefaults;
  /** Whatever it throws is shown as a message in its place. */
  run(args: Args, wiki: PluginWiki): PluginResult | Promise<PluginResult>;
}

/** Gives a plugin's `run` the types of its declared arguments. */
export function definePlugin<const Declared extends Arguments, List extends ListDefaults | undefined = undefined>(
  plugin: Plugin<ArgumentValues<Declared> & (List extends undefined ? unknown : ListArguments)> & {
    args: Declared;
    list?: List;
  },
): Plugin {
  return plugin;
}
