/** What Sheaf knows of another tool that reads the same files. All paths start at the top of the wiki. */
import type { SyntaxName } from '../../markup/readers/markdown/syntax/index.js';
import type { Meta } from '../front-matter.js';
import type { NavFormat } from '../navigation/nav-format.js';

export interface SitePage {
  readonly name: string;
  readonly path: string;
  readonly meta: Readonly<Meta>;
}

export interface ConfigFiles {
  /** The paths that match any flavour's `markers` or `configFiles`, sorted. */
  paths: readonly string[];
  /** Returns the text of a file that matches the flavour's `configFiles`. */
  text(path: string): string | undefined;
  /** Returns such a file's data, or `undefined` if it cannot be read. */
  data(path: string): unknown;
  hasFolder(path: string): boolean;
}

/** A file that lists a site's pages in order. */
export interface NavigationFile {
  path: string;
  format: NavFormat;
  /** The folder whose pages it lists, if that is not the site's first. They are shown under that folder. */
  root?: string;
  /** Returns how the file refers to a page, or `undefined` if it cannot list that page. */
  targetOf(page: SitePage): string | undefined;
}

/** What a file says of a site or a folder. The title is shown to those who may read `source`. */
export interface Description {
  source: string;
  title?: string;
}

export interface FolderDescription extends Description {
  /** Its weight among its siblings. */
  position?: number;
  /** The names of the files and folders in it that come first. */
  order?: string[];
}

/** One site, as its configuration describes it. */
export interface Site {
  /** The folder of its configuration. */
  folder: string;
  description?: Description;
  /** The folders of its pages. The page tree starts in the first. */
  roots: string[];
  /** The other folders whose files are published at the top of the site. */
  staticFolders?: string[];
  /** Where it is published: a whole URL, or only the path that its absolute links start with. */
  url?: string;
  /** The flavour's syntax that its configuration leaves off, where that would change ordinary text. */
  omittedSyntax?: SyntaxName[];
  /** The AsciiDoc attributes that all its pages have. */
  attributes?: Record<string, string>;
  navigation?: NavigationFile[];
  /** Other files that name pages. A rename keeps them valid or reports them, and no page is added to them. */
  otherListings?: NavigationFile[];
  /** Returns the paths of the URLs that lead to a page, its real one first. That ends in a slash if it does on the site. */
  urlsOf?(page: SitePage): string[];
  /** Returns the paths that an address may mean, where the tool does not take it as relative to the page at `from`. */
  pathsFor?(address: string, from: string, isInclude: boolean): string[];
  /** Whether an address is that of another site's page, as in another component of Antora. */
  isForeign?(address: string): boolean;
  /** Returns a page's language, and the name that its original has or would have. */
  variantOf?(page: SitePage): { original: string; lang?: string } | undefined;
  describeFolder?(path: string): FolderDescription | undefined;
  /** Returns the folder for the uploads of the page at a path, or `undefined` for the one named after the page. */
  uploadFolder?(page: string): string | undefined;
  /** Returns the address for a new link, or `undefined` for the relative path. It is not yet percent-encoded. */
  addressOf?(target: { path: string; isPage: boolean }, from: SitePage): string | undefined;
}

export interface Flavour {
  /** The tool's name. */
  title: string;
  /** Matches a path that marks a site, from the end of the site's folder on. */
  markers?: RegExp;
  /** Matches the paths of the files that `openSite` reads. */
  configFiles?: RegExp;
  /** In the order in which they apply. */
  syntax: readonly SyntaxName[];
  /** Whether a marker in this folder is the tool's, where its name alone does not tell. */
  confirmMarker?(marker: string, folder: string, files: ConfigFiles): boolean;
  /** Whether a repository without markers is likely to be the tool's. It beats the markers of the code hosts' wikis. */
  isLikely?(files: ConfigFiles): boolean;
  /** Never throws: configuration that cannot be read leaves the tool's defaults. */
  openSite(folder: string, files: ConfigFiles): Site;
  /** Returns the title of a page whose front matter has none. `heading` is the level-1 heading that it opens with. */
  titleOf(page: Pick<SitePage, 'name' | 'path'>, heading: string | undefined): string | undefined;
  /** Returns the last segment of a new page's name, and its first text. Without this, the title is the name. */
  newPage?(title: string): { segment: string; text: string };
  /** The extension of new pages, if not `md`. */
  pageExtension?: string;
  /** Spells a segment of a new page's path, which is already portable, as the tool expects. */
  encodeSegment?(segment: string): string;
  /** Whether a page can have subpages, as in a wiki. Otherwise only a folder's index page has any. */
  hasSubpages?: boolean;
  /** Whether new links are written as `[[Name]]`. */
  usesWikiLinks?: boolean;
  /** Whether the pages' `toctree` directives give their order. */
  hasToctrees?: boolean;
  /** Whether an absolute link always means a page, as it does in the tool, and never one of the server's routes. */
  linksFromTop?: boolean;
  /** Whether pages import files as JavaScript modules do, for which a relative path starts with a dot. */
  hasImports?: boolean;
  /** Whether `draft: true` keeps a page from being published. */
  hasDrafts?: boolean;
  /** The name of its own order files, in which it expects every page of a folder. */
  orderFile?: string;
  /** Whether a file is only a part of other pages, and so is left out of the page tree. */
  isPartial?(path: string): boolean;
}

/** Its text can be read before the flavour is known. */
export const GITIGNORE = '.gitignore';
