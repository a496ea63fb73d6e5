import { textOf } from '../markup/walk.js';
import { type ReadSettings, readDocument } from './document.js';
import type { Meta } from './front-matter.js';
import { type Reference, referenceId, referencesIn } from './references.js';
import { termsIn } from './words.js';

export interface PageSource {
  name: string;
  format: string;
  /** Empty for a page that is binary or too large to read. */
  text: string;
}

/** All that the indexes need to know of one page. */
export interface Facts {
  meta: Meta;
  references: Reference[];
  /** Its stretch of the batch's sequence: the words of the name, title and aliases, and then everything else. */
  start: number;
  end: number;
  titleTerms: number;
}

/** Pages share most of their terms, so the index looks each up once for the batch. */
export interface BatchOfFacts {
  /** Each term once, with one blank between two. */
  terms: string;
  /** Places in `terms`. */
  sequence: Uint32Array;
  /** The JSON of each page's facts. Strings cut from a page would keep all its text in memory, and these are not. */
  pages: string[];
}

function readPage(
  { name, format, text }: PageSource,
  settings: ReadSettings,
): Pick<Facts, 'meta' | 'references'> & { title: string[]; body: string[] } {
  const document = readDocument(text, format, settings);
  const { meta } = document;
  const references = new Map(referencesIn(document).map(({ reference }) => [referenceId(reference), reference]));
  return {
    meta,
    references: [...references.values()],
    title: termsIn([name, meta.title, ...(meta.aliases ?? [])].join(' ')),
    body: termsIn([meta.description, ...(meta.tags ?? []), textOf(document.tree)].join(' ')),
  };
}

/** A page that a reader fails on is still found by its name. */
function readLeniently(page: PageSource, settings: ReadSettings): ReturnType<typeof readPage> {
  try {
    return readPage(page, settings);
  } catch {
    return readPage({ ...page, format: 'markdown', text: '' }, settings);
  }
}

export function readFacts(sources: PageSource[], settings: ReadSettings): BatchOfFacts {
  const places = new Map<string, number>();
  const placeOf = (term: string): number => places.get(term) ?? places.set(term, places.size).size - 1;
  const read = sources.map((source) => {
    const { title, body, ...known } = readLeniently(source, settings);
    return { known, titleTerms: title.length, own: title.concat(body).map(placeOf) };
  });
  const sequence = new Uint32Array(read.reduce((sum, { own }) => sum + own.length, 0));
  let end = 0;
  const pages = read.map(({ known, titleTerms, own }) => {
    const start = end;
    sequence.set(own, start);
    end += own.length;
    return JSON.stringify({ ...known, start, end, titleTerms } satisfies Facts);
  });
  return { terms: [...places.keys()].join(' '), sequence, pages };
}
