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
  /** The terms of the name, title and aliases, then of everything else, with one blank between two terms. */
  terms: string;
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
  return { ...kept, terms: title.concat(body).join(' '), titleTerms: title.length };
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
