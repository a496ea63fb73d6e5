/**
 * The shapes that `PluginWiki` takes and returns. They are public API, and are declared apart from their internal
 * counterparts so that a plugin's types do not depend on the wiki's internals.
 */
import type { Location } from '../pages/paths.js';

/** Query parameters. One that is `undefined` is left out of the address. */
export type Query = Record<string, string | number | boolean | undefined>;

/** Builds addresses in the wiki. They start with `prefix`, and have no origin unless passed through `absolute`. */
export interface PluginUrls {
  /** The path under which the wiki is served: empty, or with a leading slash and no trailing one. */
  readonly prefix: string;
  /** The server's scheme, host and port. Empty in an export. */
  readonly origin: string;
  /** Returns the address of a route, such as `/changes`. */
  route(path: string, query?: Query): string;
  page(name: string, query?: Query): string;
  /** Returns the address of a file's content, by its path in the repository. */
  file(path: string, query?: Query): string;
  /** Returns the address that describes a file: a page itself, a review's list, or an attachment's details. */
  about(file: { kind: string; name: string; path: string }, query?: Query): string;
  /** Returns the address of the list of pages that have a tag. */
  tag(tag: string): string;
  absolute(address: string): string;
}

export interface PageDetails {
  /** The latest revision's number, author and summary. */
  version: number;
  author: string;
  summary: string;
  /** In seconds since 1970, as is `created`. */
  modified: number;
  created: number;
  creator: string;
}

export interface Snippet {
  text: string;
  /** The start and end offsets of each match in `text`. */
  highlights: [start: number, end: number][];
}

export interface Subject {
  name: string;
  /** `suggested` is set where only a review puts the page under this subject. */
  members: { name: string; suggested: boolean }[];
}

export interface Authorship {
  commit: string;
  author: string;
  /** The account that pushed the commit, when its author is someone else. */
  pushedBy?: string;
  date: Date;
  /** Empty if the commit touches a file that the reader may not read. */
  summary: string;
  minor: boolean;
}

export interface ChangedFile extends Location {
  action: 'created' | 'edited' | 'renamed' | 'deleted';
  version: number;
  blobs: [before: string | undefined, after: string | undefined];
  /** The file's paths in the repository. */
  paths: [before: string | undefined, after: string];
  /** The name before a rename. */
  from?: string;
  /** Where the file is now, or where it was when deleted. */
  now: Location & { path: string; exists: boolean };
}

export interface ChangeSet extends Authorship {
  files: ChangedFile[];
  /** The total number of files, since `files` holds only the first few. */
  fileCount: number;
}

export interface ChangeFilter {
  author?: string;
  /** A page's name, to match it and everything under it. */
  folder?: string;
  /** Whether to include minor edits. True by default. */
  minor?: boolean;
  /** Whether to include the other edits. True by default. */
  major?: boolean;
  since?: Date;
}

export interface IncludeOptions {
  /** A revision's number or commit. */
  version?: string;
  /** Include only the section under this heading. */
  section?: string;
  /** Whether to include that heading too. */
  sectionHead?: boolean;
  /** The values for `%%name%%`, in the page's markup. If present, even empty, the page is used as a template. */
  variables?: [name: string, value: string][];
}

/** A page in the page tree, or a folder or section that has no page of its own and so does not exist. */
export interface TreeEntry {
  name: string;
  title: string;
  exists: boolean;
}
