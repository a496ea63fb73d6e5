/** What an importer is: it reads another wiki and yields revisions. Everything else about an import is shared. */
import type { Author } from '../../store/objects/commits.js';

export interface SourceRevision {
  /** The page's name with `/` between its parts. An attachment's is its page's or folder's, a slash, and its file name. */
  name: string;
  /** The page's markup. Nothing for an attachment. */
  format: string | undefined;
  /** A page's whole file in UTF-8, front matter included, or an attachment's bytes. Nothing for a deletion. */
  content: Buffer | undefined;
  /** With the time, in seconds since 1970. */
  author: Required<Author>;
  comment: string;
  minor?: boolean;
}

export interface ImportContext {
  /** A folder of a MediaWiki's uploaded files. */
  images?: string;
  /** New names for a MediaWiki's namespaces. An empty one drops the namespace from its pages' names. */
  namespaces: Map<string, string>;
  /** The markup of files whose extension does not tell it. */
  format?: string;
  /** The encoding of whatever in the source is not Unicode. */
  encoding?: string;
  /** Tells how far the reading is, in any unit. */
  progress(done: number, total: number): void;
  /** Names the source's front page. */
  home(name: string): void;
  /** Tells that the source did not let everyone read a page or a part of the wiki. */
  restricted(name: string, details: string): void;
  /** Tells of something that could not be taken over, such as a file that cannot be read. */
  lose(name: string, message: string): void;
}

/**
 * Yields revisions in any order, one at a time, without holding the whole source in memory. It follows no symbolic
 * link. Input that is cut short or is not of its kind makes it throw a `Refusal` that says where it broke.
 */
export type Importer = (source: string, context: ImportContext) => AsyncIterable<SourceRevision>;
