import type { Root } from '../markup/tree.js';
import { textOf } from '../markup/walk.js';
import { type ReadSettings, readDocument, withDerivedTitle } from './document.js';
import type { Meta } from './front-matter.js';
import { findReferences, type Reference, referenceKey } from './references.js';
import { termsIn } from './words.js';

export interface PageSource {
  name: string;
  path: string;
  format: string;
  /** Empty for a page that is binary or too large to read. */
  text: string;
}

export type Declarations = Pick<Root, 'labels' | 'toctree'>;

/** The data that the indexes need from one page. */
export interface ExtractedPage {
  meta: Meta;
  declarations?: Declarations;
  references: Reference[];
  /** The page's range in the batch's `sequence`: the terms of its name, title and aliases, then all the others. */
  start: number;
  end: number;
  /** How many terms at the start of the range come from the name, title and aliases. */
  titleTerms: number;
}

/** Pages share most of their terms, so the index looks each up once for the batch. */
export interface ExtractedBatch {
  /** The distinct terms, separated by single spaces. */
  terms: string;
  /** The terms of all pages in order, as indexes into `terms`. */
  sequence: Uint32Array;
  /** Each `ExtractedPage` as JSON, because a substring of a page would keep its whole text in memory. */
  pages: string[];
}

function extractPage(
  { name, path, format, text }: PageSource,
  settings: ReadSettings,
): Pick<ExtractedPage, 'meta' | 'references' | 'declarations'> & { title: string[]; body: string[] } {
  const document = readDocument(text, format, settings);
  const meta = withDerivedTitle({ name, path }, document, settings);
  const { labels, toctree } = document.tree;
  const references = new Map(findReferences(document).map(({ reference }) => [referenceKey(reference), reference]));
  return {
    meta,
    declarations: labels?.length || toctree?.length ? { labels, toctree } : undefined,
    references: [...references.values()],
    title: termsIn([name, meta.title, ...(meta.aliases ?? [])].join(' ')),
    body: termsIn([meta.description, ...(meta.tags ?? []), textOf(document.tree)].join(' ')),
  };
}

/** Treats a page as empty if its reader throws, so that it can still be found by its name. */
function extractPageOrName(page: PageSource, settings: ReadSettings): ReturnType<typeof extractPage> {
  try {
    return extractPage(page, settings);
  } catch {
    return extractPage({ ...page, format: 'markdown', text: '' }, settings);
  }
}

/** Extracts the metadata, references and search terms of each page, in the order of `sources`. */
export function extractPages(sources: PageSource[], settings: ReadSettings): ExtractedBatch {
  const idByTerm = new Map<string, number>();
  const idOfTerm = (term: string): number => idByTerm.get(term) ?? idByTerm.set(term, idByTerm.size).size - 1;
  const extracted = sources.map((source) => {
    const { title, body, ...fields } = extractPageOrName(source, settings);
    return { fields, titleTerms: title.length, termIds: title.concat(body).map(idOfTerm) };
  });
  const sequence = new Uint32Array(extracted.reduce((sum, { termIds }) => sum + termIds.length, 0));
  let end = 0;
  const pages = extracted.map(({ fields, titleTerms, termIds }) => {
    const start = end;
    sequence.set(termIds, start);
    end += termIds.length;
    return JSON.stringify({ ...fields, start, end, titleTerms } satisfies ExtractedPage);
  });
  return { terms: [...idByTerm.keys()].join(' '), sequence, pages };
}
