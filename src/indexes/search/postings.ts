/**
 * The inverted index of page text. It is our own because minisearch keeps a Map entry for each word of each page,
 * more than a gigabyte at 100,000 pages, and no word order, which phrases need. Here that is four bytes each.
 */
import SearchableMap from 'minisearch/SearchableMap';
import type { WikiFile } from '../catalog.js';

/** A posting packs a document's number (24 bits), whether the term is in its title (1), and how often it occurs (7). */
export const DOCUMENT_SHIFT = 8;
export const IN_TITLE = 0x80;
export const MAX_COUNT = 0x7f;

export interface Term {
  readonly id: number;
  readonly text: string;
  postings: Uint32Array;
  /** How many of `postings` are in use, which is how many documents have the term. */
  size: number;
}

export interface IndexedText {
  readonly page: WikiFile;
  /** The blob that was indexed. */
  readonly oid: string;
  /** The ids of its terms, in reading order. */
  readonly sequence: Uint32Array;
  readonly titleTerms: number;
}

/** Numbered things, where a freed number is used again. */
class Slots<Item> {
  readonly items: (Item | undefined)[] = [];
  private readonly freed: number[] = [];

  claim(make: (id: number) => Item): number {
    const id = this.freed.pop() ?? this.items.length;
    this.items[id] = make(id);
    return id;
  }

  free(id: number): void {
    this.items[id] = undefined;
    this.freed.push(id);
  }
}

const NO_POSTINGS = new Uint32Array();

export class Postings {
  readonly documents = new Slots<IndexedText>();
  readonly terms = new Slots<Term>();
  /** Finds terms by their start or by likeness. */
  readonly dictionary = new SearchableMap<Term>();
  totalLength = 0;
  /** Counts the documents that were removed or replaced. */
  removals = 0;
  private readonly termIds = new Map<string, number>();
  private readonly documentIds = new Map<WikiFile, number>();
  private counts = new Uint8Array(1024);

  get documentCount(): number {
    return this.documentIds.size;
  }

  term(text: string): Term | undefined {
    return this.terms.items[this.termIds.get(text) ?? -1];
  }

  textOf(page: WikiFile): IndexedText | undefined {
    return this.documents.items[this.documentIds.get(page) ?? -1];
  }

  /** The id of a term. It holds until a document is removed, unless a document has the term by then. */
  idOf(text: string): number {
    const known = this.termIds.get(text);
    if (known !== undefined) return known;
    // A copy, so that the term does not keep the text that it was cut from in memory.
    const own = Buffer.from(text).toString();
    return this.terms.claim((id) => {
      const term = { id, text: own, postings: NO_POSTINGS, size: 0 };
      this.termIds.set(own, id);
      this.dictionary.set(own, term);
      return term;
    });
  }

  /** Adds a page's text, in place of any that it had. */
  set(text: IndexedText): void {
    const former = this.documentIds.get(text.page);
    const id = this.documents.claim(() => text);
    this.documentIds.set(text.page, id);
    this.totalLength += text.sequence.length;
    this.forEachTerm(text, (term, count) => {
      if (term.size === term.postings.length) {
        const grown = new Uint32Array(term.size + (term.size >> 1) + 2);
        grown.set(term.postings);
        term.postings = grown;
      }
      term.postings[term.size++] = (id << DOCUMENT_SHIFT) | count;
    });
    if (former !== undefined) this.drop(former);
  }

  remove(page: WikiFile): void {
    const id = this.documentIds.get(page);
    this.documentIds.delete(page);
    if (id !== undefined) this.drop(id);
  }

  private drop(id: number): void {
    const text = this.documents.items[id] as IndexedText;
    this.totalLength -= text.sequence.length;
    this.documents.free(id);
    this.removals++;
    this.forEachTerm(text, (term, count) => {
      const { postings } = term;
      postings[postings.indexOf(((id << DOCUMENT_SHIFT) | count) >>> 0)] = postings[--term.size] as number;
      if (term.size > 0) return;
      this.termIds.delete(term.text);
      this.dictionary.delete(term.text);
      this.terms.free(term.id);
    });
  }

  /** Calls back once for each distinct term, with the low byte of its posting. */
  private forEachTerm({ sequence, titleTerms }: IndexedText, handle: (term: Term, count: number) => void): void {
    if (this.counts.length < this.terms.items.length) this.counts = new Uint8Array(this.terms.items.length * 2);
    const { counts } = this;
    for (let at = 0; at < sequence.length; at++) {
      const id = sequence[at] as number;
      const count = counts[id] as number;
      counts[id] = ((count & MAX_COUNT) < MAX_COUNT ? count + 1 : count) | (at < titleTerms ? IN_TITLE : 0);
    }
    for (let at = 0; at < sequence.length; at++) {
      const id = sequence[at] as number;
      if (counts[id] === 0) continue;
      handle(this.terms.items[id] as Term, counts[id] as number);
      counts[id] = 0;
    }
  }
}
