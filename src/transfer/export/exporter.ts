import type { WikiFile } from '../../indexes/index.js';
import type { View } from '../../wiki/read/view.js';
import type { Book } from './book.js';

export interface ExportOptions {
  /** html: one file with everything in it. */
  single?: boolean;
  /** html and eclipse-help: extra CSS. */
  styles?: string;
  /** eclipse-help: the path from the plug-in's root to the files. */
  helpPrefix?: string;
  /** docbook and dita: a custom document type declaration, for the book and for topics. */
  doctype?: string;
  topicDoctype?: string;
  /** dita: where a new topic file starts, and the folder for them. */
  topics?: 'first' | 'level1' | 'none';
  topicFolder?: string;
  /** pdf, xsl-fo and latex. */
  paper?: 'a4' | 'letter';
  /** pdf: font files to try for characters that the built-in fonts lack. */
  fonts?: string[];
}

/** Reports content that the format cannot represent. `page` is the name of the page that has it. */
export type LossReporter = (page: string, message: string) => void;

export interface ExportJob {
  options: ExportOptions;
  /** Assembles the book. `keepsHtml` leaves sanitised raw HTML in the trees. */
  book(options?: { keepsHtml?: boolean }): Promise<Book>;
  /** `undefined` when a file is converted. An exporter that needs history reads it through the view. */
  wiki?: { view: View; pages: WikiFile[]; baseUrl: string | undefined };
  reportLoss: LossReporter;
}

export interface OutputFile {
  /** Relative to the output, with `/` as the separator. */
  path: string;
  content: string | Buffer | AsyncIterable<string>;
}

/** Yields the main file first. For a single-document format, the others are written beside it. */
export type Exporter = (job: ExportJob) => AsyncIterable<OutputFile>;

/** Yields the book's attachments as output files, skipping unreadable ones. */
export async function* attachmentFiles({ files }: Book, folder = ''): AsyncGenerator<OutputFile> {
  for (const [path, read] of files) {
    const content = await read();
    if (content) yield { path: folder + path, content };
  }
}
