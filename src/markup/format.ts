import type { SyntaxName } from './readers/markdown/syntax/index.js';
import type { Diagnostic, Root } from './tree.js';

export interface HtmlReadOptions {
  /** The page's own URL, against which relative URLs are resolved. */
  baseUri?: string;
  /** Links that start with one of these lead to wiki pages, and the rest of the URL is the page's name. */
  wikiUris?: string[];
  /** Keeps every link as a URL, and converts none to a wiki link. */
  keepsAddresses?: boolean;
  /** Elements to leave out with their content, besides those that are never displayed, such as scripts. */
  stripTags?: string[];
}

export interface ReadOptions {
  html?: HtmlReadOptions;
  /** The page's front matter, which may select a version of the markup or give variables their values. */
  meta?: Record<string, unknown>;
  /** The prefixes that link to other sites, for markups in which such a link needs no brackets. */
  interwiki?: Record<string, string>;
  /** For Markdown, the syntax of other tools that is switched on. */
  syntax?: readonly SyntaxName[];
  /** For AsciiDoc, the attributes that are defined outside the page, as in `antora.yml`. The page can override them. */
  attributes?: Record<string, string>;
}

/** Parses text with `\n` line ends, in linear time. Never throws: unrecognised markup is kept as text. */
export type Reader = (source: string, options: ReadOptions) => Root;

export interface Written {
  text: string;
  /** What the format could not express. Its words are still in the text. */
  losses: Diagnostic[];
}

export interface WriteOptions {
  /** For formats that have a head and a body: write only the body. */
  fragment?: boolean;
  /** Whether headings get ids. They do by default. */
  ids?: boolean;
  /** The suffix that turns a page's name into the URL of a link to it, such as `.html`. */
  linkExtension?: string;
}

/** Serialises a tree, without modifying it. */
export type Writer = (tree: Root, options: WriteOptions) => Written;

export interface Format {
  /** Its file extensions, the usual one first. */
  extensions: string[];
  read?: Reader;
  /** Set if its reader is a library that is bounded by a time limit, and so should not run on the main thread. */
  isSlow?: boolean;
  write?: Writer;
  /** The keys of a tree's `meta` that the writer expresses in its own markup. */
  writesMeta?: string[];
  /** Formats a page's full name as a link target. Without it, the name is used unchanged. */
  formatPageName?(name: string): string;
  /**
   * Substitutes the markup's own template parameters, before a template's text is parsed. Returns `undefined` if the
   * result would be longer than `limit`.
   */
  fillParameters?(source: string, valueFor: (name: string) => string | undefined, limit: number): string | undefined;
}
