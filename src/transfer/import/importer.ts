/** The importer interface. An importer reads another wiki and yields revisions; the rest of an import is shared. */
import type { Author } from '../../store/objects/commits.js';

export interface SourceRevision {
  /** The page's name, with `/` between segments. For an attachment: its page or folder, a slash, and its file name. */
  name: string;
  /** The page's markup, or `undefined` for an attachment. */
  format: string | undefined;
  /** A page's whole file in UTF-8, with front matter, or an attachment's bytes. `undefined` for a deletion. */
  content: Buffer | undefined;
  /** Includes the revision's time, in seconds since 1970. */
  author: Required<Author>;
  comment: string;
  minor?: boolean;
}

export interface ImportContext {
  /** A folder of a MediaWiki's uploaded files. */
  images?: string;
  /** New names for a MediaWiki's namespaces. An empty name drops the namespace from its pages' names. */
  namespaces: Map<string, string>;
  /** The markup of files whose extension does not identify it. */
  format?: string;
  /** The encoding of whatever in the source is not Unicode. */
  encoding?: string;
  /** Reports how much of the source has been read, in any unit. */
  reportProgress(done: number, total: number): void;
  /** Records the name of the source's front page. */
  setFrontPage(name: string): void;
  /** Reports that the source restricted who could read a page or a part of the wiki. */
  reportRestriction(name: string, details: string): void;
  /** Reports something that could not be imported, such as an unreadable file. */
  reportLoss(name: string, message: string): void;
}

/**
 * Yields revisions in any order, one at a time, without holding the whole source in memory or following symbolic links.
 * Throws a `Refusal` that locates the problem if the input is truncated or in the wrong format.
 */
export type Importer = (source: string, context: ImportContext) => AsyncIterable<SourceRevision>;
