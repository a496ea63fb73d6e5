import type { WikiFile } from '../../indexes/catalog.js';
import type { View } from '../../wiki/read/view.js';
import type { Book } from './book.js';

export interface ExportOptions {
  /** html: one file with everything in it. */
  single?: boolean;
  /** html and eclipse-help: the text of further styles. */
  styles?: string;
  /** eclipse-help: the path from the plug-in's root to the files. */
  helpPrefix?: string;
  /** docbook and dita: another document type declaration, for the book and for topics. */
  doctype?: string;
  topicDoctype?: string;
  /** dita: where a new topic file starts, and the folder for them. */
  topics?: 'first' | 'level1' | 'none';
  topicFolder?: string;
  /** pdf and xsl-fo. */
  paper?: 'a4' | 'letter';
  /** pdf: font files to try for characters that the built-in fonts lack. */
  fonts?: string[];
}

export interface ExportJob {
  options: ExportOptions;
  /** `keepsHtml` leaves sanitised raw HTML in the trees. */
  book(wishes?: { keepsHtml?: boolean }): Promise<Book>;
  /** Missing when a file is converted. An exporter that needs history reads it through the view. */
  wiki?: { view: View; pages: WikiFile[]; baseUrl: string | undefined };
  /** Tells of something that the format cannot hold, by the name of its page. */
  lose(page: string, what: string): void;
}

export interface OutputFile {
  /** Relative, with `/`. */
  path: string;
  content: string | Buffer | AsyncIterable<string>;
}

/** Yields the main file first. For a format of one document, the others go beside it. */
export type Exporter = (job: ExportJob) => AsyncIterable<OutputFile>;

/** The book's attachments as output. */
export async function* filesOf({ files }: Book, folder = ''): AsyncGenerator<OutputFile> {
  for (const [path, read] of files) {
    const content = await read();
    if (content) yield { path: folder + path, content };
  }
}
