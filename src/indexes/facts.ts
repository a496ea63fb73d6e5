import { textOf } from '../markup/walk.js';
import { type ReadSettings, readDocument } from '../pages/document.js';
import type { Meta } from '../pages/front-matter.js';
import { type Reference, referencesIn } from '../pages/references.js';
import { decodeText, isBinary } from '../pages/text.js';
import { termsIn } from '../pages/words.js';
import { referenceId } from './links.js';

export interface PageSource {
  name: string;
  format: string;
  /** Empty for a page that is too large to read. */
  bytes: Uint8Array;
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
  { name, format, bytes }: PageSource,
  settings: ReadSettings,
): Pick<Facts, 'meta' | 'references'> & { title: string[]; body: string[] } {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const document = readDocument(isBinary(buffer) ? '' : decodeText(buffer), format, settings);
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
    return readPage({ ...page, format: 'markdown', bytes: new Uint8Array() }, settings);
  }
}

export function readFacts(sources: PageSource[], settings: ReadSettings): BatchOfFacts {
  const places = new Map<string, number>();
  const placeOf = (term: string): number => places.get(term) ?? places.set(term, places.size).size - 1;
  const sequences: Uint32Array[] = [];
  let end = 0;
  const pages = sources.map((source) => {
    const { title, body, ...known } = readLeniently(source, settings);
    const own = new Uint32Array(title.concat(body).map(placeOf));
    sequences.push(own);
    end += own.length;
    return JSON.stringify({ ...known, start: end - own.length, end, titleTerms: title.length } satisfies Facts);
  });
  const sequence = new Uint32Array(end);
  for (const own of sequences.reverse()) {
    end -= own.length;
    sequence.set(own, end);
  }
  return { terms: [...places.keys()].join(' '), sequence, pages };
}
