import type { Diagnostic, Root } from './tree.js';

export interface HtmlReadOptions {
  /** The page's own address, against which relative ones are resolved. */
  baseUri?: string;
  /** Links that start with one of these lead to wiki pages, and the rest of the address is the page's name. */
  wikiUris?: string[];
  /** Takes no link for one to a wiki page. */
  keepsAddresses?: boolean;
  /** Elements to leave out with their content, besides those that never show, such as scripts. */
  stripTags?: string[];
}

export interface ReadOptions {
  html?: HtmlReadOptions;
  /** The page's front matter, which may choose among the generations of a markup. */
  meta?: Record<string, unknown>;
  /** The prefixes that link to other sites, for markups in which such a link needs no brackets. */
  interwiki?: Record<string, string>;
}

/** A reader takes text with `\n` line ends, in linear time. It never throws: what it does not understand stays text. */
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
  /** What to put after a page's name to make the address of a link to it, such as `.html`. */
  linkExtension?: string;
}

/** A writer leaves its tree as it is. */
export type Writer = (tree: Root, options: WriteOptions) => Written;

export interface Format {
  /** Its file extensions, the usual one first. */
  extensions: string[];
  read?: Reader;
  write?: Writer;
  /** The keys of a tree's `meta` that the writer expresses in its own markup. */
  writesMeta?: string[];
  /** How a link spells a page's whole name, if not as it is. */
  spell?(name: string): string;
  /** Fills in the markup's own kind of template parameters, before a template's text is read. */
  fillParameters?(source: string, valueFor: (name: string) => string | undefined, limit: number): string | undefined;
}
