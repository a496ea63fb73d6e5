import { read } from '../markup/formats.js';
import type { Root } from '../markup/tree.js';
import { linkWikiWords } from '../markup/wiki-words.js';
import { type SplitPage, splitFrontMatter } from './front-matter.js';
import type { Settings } from './settings.js';

export interface Document extends SplitPage {
  /** The body as a tree. Its line numbers count from the body's start. */
  tree: Root;
}

/** Reads the whole text of a page file. */
export function readDocument(text: string, format: string, settings: Pick<Settings, 'wikiwords'>): Document {
  const page = splitFrontMatter(text);
  const tree = read(page.body, format);
  if (settings.wikiwords) linkWikiWords(tree);
  return { ...page, tree };
}
