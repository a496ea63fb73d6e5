/** The input of exporters: fully expanded pages with resolved links, so that no format depends on the wiki. */
import type { Root } from '../../markup/tree.js';

export interface Chapter {
  /** Unique in the book. Every id is a valid XML name and a safe file name, of ASCII letters, digits and hyphens. */
  id: string;
  name: string;
  title: string;
  /** The number of its ancestor pages in the book. A subpage follows its parent. */
  depth: number;
  language: string;
  /**
   * Has no wiki links, calls or `element` nodes, and no raw HTML unless `keepsHtml` was set. Headings start at
   * depth 2 and have ids. A link's URL is `#` and the id of a chapter, heading or anchor that exists, a key of
   * `files`, or an external URL. The same holds for a picture, but an external one must never be fetched. Footnote
   * identifiers are unique only within the chapter.
   */
  tree: Root;
}

export interface BookMetadata {
  title: string;
  subtitle?: string;
  author?: string;
  date?: string;
  version?: string;
}

export interface Book extends BookMetadata {
  language: string;
  chapters: Chapter[];
  /** Readers of the attachments that chapters use, by relative output path. An unreadable file reads as `undefined`. */
  files: Map<string, () => Promise<Buffer | undefined>>;
  /** Maps the id of every chapter, heading and anchor to the chapter that contains it. */
  chapterById: Map<string, Chapter>;
}
