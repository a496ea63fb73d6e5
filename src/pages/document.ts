import type { ReadOptions } from '../markup/format.js';
import { read } from '../markup/formats.js';
import { linkInterwiki } from '../markup/interwiki.js';
import type { Root } from '../markup/tree.js';
import { linkWikiWords } from '../markup/wiki-words.js';
import { type SplitPage, splitFrontMatter, toMeta } from './front-matter.js';
import type { Settings } from './settings.js';

export interface Document extends SplitPage {
  /** The body as a tree. Its line numbers count from the body's start. */
  tree: Root;
}

/** The settings that change how a page is read. */
export type ReadSettings = Partial<Pick<Settings, 'wikiwords' | 'interwiki'>> & Pick<ReadOptions, 'html'>;

/** Parses the whole text of a page file. Metadata declared in the markup, such as categories, is merged into `meta`. */
export function readDocument(
  text: string,
  format: string,
  { wikiwords, interwiki = {}, html }: ReadSettings = {},
): Document {
  const page = splitFrontMatter(text);
  const tree = read(page.body, format, { meta: page.meta, interwiki, html });
  linkInterwiki(tree, interwiki);
  if (wikiwords && format === 'markdown') linkWikiWords(tree);
  if (!tree.meta) return { ...page, tree };
  // Only the front matter can lock a page, since that is what the gate reads.
  const { locked: _locked, ...markupMeta } = toMeta(tree.meta);
  const tags = [...new Set([...(page.meta.tags ?? []), ...(markupMeta.tags ?? [])])];
  return { ...page, tree, meta: { ...markupMeta, ...page.meta, ...(tags.length > 0 && { tags }) } };
}

/**
 * `readDocument` for a worker thread. Returns each top-level block as JSON, so that the main thread can parse them one
 * at a time: receiving a whole tree would block its event loop.
 */
export function readSerializedDocument(
  text: string,
  format: string,
  settings: ReadSettings,
): Omit<Document, 'body'> & { blocks: string[] } {
  const { tree, body: _, ...page } = readDocument(text, format, settings);
  return { ...page, tree: { ...tree, children: [] }, blocks: tree.children.map((block) => JSON.stringify(block)) };
}
