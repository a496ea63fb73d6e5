/**
 * The inverted index of page text. It is our own because minisearch keeps a Map entry for each word of each page,
 * more than a gigabyte at 100,000 pages, and no word order, which phrases need. Here that is four bytes each.
 */
import type { WikiFile } from '../catalog.js';
import { inSlices } from '../collections.js';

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

export type StoredTerm = Pick<Term, 'text' | 'postings'>;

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

  /** Gives the next number to an item, or leaves it free. */
  append(item: Item | undefined): void {
    if (!item) this.freed.push(this.items.length);
    this.items.push(item);
  }

  free(id: number): void {
    this.items[id] = undefined;
    this.freed.push(id);
  }
}

const NO_POSTINGS = new Uint32Array();

const postingOf = (document: number, count: number): number => ((document << DOCUMENT_SHIFT) | count) >>> 0;

function addPosting(term: Term, posting: number): void {
  if (term.size === term.postings.length) {
    const grown = new Uint32Array(term.size + (term.size >> 1) + 2);
    grown.set(term.postings);
    term.postings = grown;
  }
  term.postings[term.size++] = posting;
}

export class Postings {
  readonly documents = new Slots<IndexedText>();
  readonly terms = new Slots<Term>();
  /** The number of terms in each document, apart from the documents so that scoring need not visit them. */
  readonly lengths: number[] = [];
  totalLength = 0;
  private readonly termIds = new Map<string, number>();
  private readonly documentIds = new Map<WikiFile, number>();
  /** Scratch space by term id, which is all zeros between uses. */
  private readonly tallies = [new Uint8Array(), new Uint8Array()];

  /** Takes over the documents and terms of an earlier index, each under its number. Missing documents are left out. */
  static async from(texts: (IndexedText | undefined)[], terms: (StoredTerm | undefined)[]): Promise<Postings> {
    const index = new Postings();
    await inSlices(texts.entries(), ([id, text]) => {
      index.documents.append(text);
      if (text) index.documentIds.set(text.page, id);
      index.lengths.push(text?.sequence.length ?? 0);
      index.totalLength += text?.sequence.length ?? 0;
    });
    const isKept = Uint8Array.from(texts, (text) => Number(text !== undefined));
    await inSlices(terms.entries(), ([id, { text, postings } = { text: '', postings: NO_POSTINGS }]) => {
      let size = 0;
      for (let at = 0; at < postings.length; at++) {
        const posting = postings[at] as number;
        if (isKept[posting >>> DOCUMENT_SHIFT]) postings[size++] = posting;
      }
      index.terms.append(size > 0 ? { id, text, postings, size } : undefined);
      if (size > 0) index.termIds.set(text, id);
    });
    return index;
  }

  get documentCount(): number {
    return this.documentIds.size;
  }

  term(text: string): Term | undefined {
    return this.terms.items[this.termIds.get(text) ?? -1];
  }

  termsWhere(fits: (text: string) => boolean): Term[] {
    return this.terms.items.filter((term): term is Term => term !== undefined && fits(term.text));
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
      return term;
    });
  }

  /** Adds a page's text, in place of any that it had. An edit touches only the terms whose counts it changes. */
  set(text: IndexedText): void {
    const former = this.textOf(text.page);
    const id = this.documentIds.get(text.page) ?? this.documents.claim(() => text);
    this.documents.items[id] = text;
    this.lengths[id] = text.sequence.length;
    this.documentIds.set(text.page, id);
    this.totalLength += text.sequence.length - (former?.sequence.length ?? 0);
    const [counts, formerCounts] = [this.tally(text, 0), this.tally(former, 1)];
    this.drain(text, counts, (term, count) => {
      if (former && formerCounts[term.id] === count) formerCounts[term.id] = 0;
      else addPosting(term, postingOf(id, count));
    });
    this.drain(former, formerCounts, (term, count) => this.removePosting(term, postingOf(id, count)));
  }

  remove(page: WikiFile): void {
    const [id, text] = [this.documentIds.get(page), this.textOf(page)];
    if (id === undefined || !text) return;
    this.documentIds.delete(page);
    this.documents.free(id);
    this.totalLength -= text.sequence.length;
    this.drain(text, this.tally(text, 0), (term, count) => this.removePosting(term, postingOf(id, count)));
  }

  private removePosting(term: Term, posting: number): void {
    const { postings } = term;
    postings[postings.indexOf(posting)] = postings[--term.size] as number;
    if (term.size > 0) return;
    this.termIds.delete(term.text);
    this.terms.free(term.id);
  }

  /** The low byte of each term's posting for a text, by term id. */
  private tally(text: IndexedText | undefined, scratch: 0 | 1): Uint8Array {
    const { length } = this.terms.items;
    if ((this.tallies[scratch]?.length ?? 0) < length) this.tallies[scratch] = new Uint8Array(2 * length);
    const counts = this.tallies[scratch] as Uint8Array;
    const { sequence = NO_POSTINGS, titleTerms = 0 } = text ?? {};
    for (let at = 0; at < sequence.length; at++) {
      const id = sequence[at] as number;
      const count = counts[id] as number;
      counts[id] = ((count & MAX_COUNT) < MAX_COUNT ? count + 1 : count) | (at < titleTerms ? IN_TITLE : 0);
    }
    return counts;
  }

  /** Calls back once for each term of a text that has a count, and clears it. */
  private drain(text: IndexedText | undefined, counts: Uint8Array, handle: (term: Term, count: number) => void): void {
    const sequence = text?.sequence ?? NO_POSTINGS;
    for (let at = 0; at < sequence.length; at++) {
      const id = sequence[at] as number;
      if (counts[id] === 0) continue;
      handle(this.terms.items[id] as Term, counts[id] as number);
      counts[id] = 0;
    }
  }
}
