import type { ReadOptions } from '../markup/format.js';
import { findFormat, read } from '../markup/formats.js';
import { headingText, openingHeadingOf } from '../markup/headings.js';
import { linkInterwiki } from '../markup/interwiki.js';
import type { Root } from '../markup/tree.js';
import { linkWikiWords } from '../markup/wiki-words.js';
import { findFlavour } from './flavours/index.js';
import { type Meta, type SplitPage, splitFrontMatter, toMeta } from './front-matter.js';
import type { Settings } from './settings.js';

export interface Document extends SplitPage {
  /** The body as a tree. Its line numbers count from the body's start. */
  tree: Root;
}

/** The settings that change how a page is read. */
export type ReadSettings = Partial<
  Pick<Settings, 'wikiwords' | 'interwiki' | 'flavour' | 'attributes' | 'omittedSyntax'>
> &
  Pick<ReadOptions, 'html'>;

/** Returns those of a wiki's settings that change how a page is read. */
export const readSettingsOf = ({
  wikiwords,
  interwiki,
  flavour,
  attributes,
  omittedSyntax,
}: Settings): ReadSettings => ({ wikiwords, interwiki, flavour, attributes, omittedSyntax });

export const syntaxOf = ({ flavour, omittedSyntax }: ReadSettings): ReadOptions['syntax'] =>
  findFlavour(flavour)?.syntax.filter((name) => !omittedSyntax?.includes(name));

/** Returns the length of a text in an ordinary markup that could take as long to parse as one of this length. */
export const parsingCost = (length: number, format: string): number =>
  findFormat(format)?.isSlow ? Number.POSITIVE_INFINITY : length;

/** Parses the whole text of a page file. Metadata declared in the markup, such as categories, is merged into `meta`. */
export function readDocument(
  text: string,
  format: string,
  { wikiwords, interwiki = {}, html, flavour, attributes, omittedSyntax }: ReadSettings = {},
): Document {
  const page = splitFrontMatter(text);
  const syntax = syntaxOf({ flavour, omittedSyntax });
  const tree = read(page.body, format, {
    meta: page.meta,
    interwiki,
    html,
    attributes,
    syntax,
  });
  linkInterwiki(tree, interwiki);
  if (wikiwords && format === 'markdown') linkWikiWords(tree);
  if (!tree.meta) return { ...page, tree };
  // Only the front matter can lock a page, since that is what the gate reads.
  const { locked: _locked, ...markupMeta } = toMeta(tree.meta);
  const tags = [...new Set([...(page.meta.tags ?? []), ...(markupMeta.tags ?? [])])];
  return { ...page, tree, meta: { ...markupMeta, ...page.meta, ...(tags.length > 0 && { tags }) } };
}

/** Returns a page's metadata, with the title that the wiki's flavour gives it if the front matter has none. */
export function withDerivedTitle(
  page: { name: string; path: string },
  { meta, tree }: Pick<Document, 'meta' | 'tree'>,
  { flavour }: ReadSettings,
): Meta {
  const heading = openingHeadingOf(tree);
  const title =
    meta.title ?? findFlavour(flavour)?.titleOf(page, heading?.depth === 1 ? headingText(heading) : undefined);
  return title && title !== meta.title && title !== page.name ? { ...meta, title } : meta;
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
