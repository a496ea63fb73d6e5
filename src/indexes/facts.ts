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
  /** Each of its terms once, with one blank between two. */
  terms: string;
  /** The places in `terms` of the words of the name, title and aliases, and then of everything else. */
  sequence: Uint32Array;
  titleTerms: number;
}

function factsOf({ name, format, bytes }: PageSource, settings: ReadSettings): Facts {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const document = readDocument(isBinary(buffer) ? '' : decodeText(buffer), format, settings);
  const { meta } = document;
  const references = new Map(referencesIn(document).map(({ reference }) => [referenceId(reference), reference]));
  const title = termsIn([name, meta.title, ...(meta.aliases ?? [])].join(' '));
  const body = termsIn([meta.description, ...(meta.tags ?? []), textOf(document.tree)].join(' '));
  // The copy frees the page's text, which each string cut from it would keep in memory.
  const kept = structuredClone({ meta, references: [...references.values()] });
  const places = new Map<string, number>();
  const sequence = new Uint32Array(title.length + body.length);
  title.concat(body).forEach((term, at) => {
    sequence[at] = places.get(term) ?? places.set(term, places.size).size - 1;
  });
  return { ...kept, terms: [...places.keys()].join(' '), sequence, titleTerms: title.length };
}

/** A page that a reader fails on is still found by its name. */
export const readFacts = (pages: PageSource[], settings: ReadSettings): Facts[] =>
  pages.map((page) => {
    try {
      return factsOf(page, settings);
    } catch {
      return factsOf({ ...page, format: 'markdown', bytes: new Uint8Array() }, settings);
    }
  });
