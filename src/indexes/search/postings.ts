/**
 * The inverted index of page text. It is our own because minisearch keeps a Map entry for each word of each page,
 * more than a gigabyte at 100,000 pages, and no word order, which phrases need. Here that is four bytes each.
 */

import { forEachYielding } from '../../runtime/pacing.js';
import type { WikiFile } from '../query.js';
import { NO_NUMBERS, type PackedList, PackedLists, type Slice } from './packed-lists.js';

/** A posting packs a document's number (24 bits), whether the term is in its title (1), and how often it occurs (7). */
export const DOCUMENT_SHIFT = 8;
export const IN_TITLE = 0x80;
export const MAX_COUNT = 0x7f;

/** A term with its list of postings. `size` is the number of documents that contain it. */
export interface Term extends PackedList {
  readonly id: number;
  readonly text: string;
}

export interface IndexedText {
  readonly page: WikiFile;
  /** The blob that was indexed. */
  readonly oid: string;
  /** The ids of its terms, in reading order. */
  readonly sequence: Uint32Array;
  readonly titleTerms: number;
}

/** Items by numeric id, where freed ids are reused. */
class Slots<Item> {
  readonly items: (Item | undefined)[] = [];
  private readonly freed: number[] = [];

  allocate(make: (id: number) => Item): number {
    const id = this.freed.pop() ?? this.items.length;
    this.items[id] = make(id);
    return id;
  }

  /** Assigns the next id to an item, or marks that id as free if `item` is `undefined`. */
  append(item: Item | undefined): void {
    if (!item) this.freed.push(this.items.length);
    this.items.push(item);
  }

  free(id: number): void {
    this.items[id] = undefined;
    this.freed.push(id);
  }
}

const postingOf = (document: number, count: number): number => ((document << DOCUMENT_SHIFT) | count) >>> 0;

const NO_POSTINGS: Slice = { block: NO_NUMBERS, start: 0, size: 0 };

const newTerm = (id: number, text: string, { block, start, size }: Slice): Term => ({
  id,
  text,
  block,
  start,
  size,
  capacity: size,
});

/** Drops the postings of documents that are not kept, in place. */
function keepOnly(term: Term, isKept: Uint8Array): void {
  const { block, start, size } = term;
  term.size = 0;
  for (let at = start; at < start + size; at++) {
    const posting = block[at] as number;
    if (isKept[posting >>> DOCUMENT_SHIFT]) block[start + term.size++] = posting;
  }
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
  private readonly countBuffers = [new Uint8Array(), new Uint8Array()];
  private readonly lists = new PackedLists();
  /** Terms that no document contains. They are not dropped while `withIds` has any ids pinned. */
  private readonly unused = new Set<Term>();
  private pinCount = 0;

  /**
   * Restores an index from cached documents and terms, keeping their ids. Postings of missing documents are dropped.
   */
  static async from(
    texts: (IndexedText | undefined)[],
    terms: Iterable<{ item: string; numbers?: Slice } | undefined>,
  ): Promise<Postings> {
    const index = new Postings();
    await forEachYielding(texts.entries(), ([id, text]) => {
      index.documents.append(text);
      if (text) index.documentIds.set(text.page, id);
      index.lengths.push(text?.sequence.length ?? 0);
      index.totalLength += text?.sequence.length ?? 0;
    });
    const isKept = texts.includes(undefined) ? Uint8Array.from(texts, (text) => Number(text !== undefined)) : undefined;
    await forEachYielding(terms, (stored) => {
      const term = newTerm(index.terms.items.length, stored?.item ?? '', stored?.numbers ?? NO_POSTINGS);
      if (isKept) keepOnly(term, isKept);
      index.terms.append(term.size > 0 ? term : undefined);
      if (term.size > 0) index.termIds.set(term.text, term.id);
    });
    return index;
  }

  get documentCount(): number {
    return this.documentIds.size;
  }

  term(text: string): Term | undefined {
    return this.terms.items[this.termIds.get(text) ?? -1];
  }

  termsWhere(predicate: (text: string) => boolean): Term[] {
    return this.terms.items.filter((term): term is Term => term !== undefined && predicate(term.text));
  }

  textOf(page: WikiFile): IndexedText | undefined {
    return this.documents.items[this.documentIds.get(page) ?? -1];
  }

  /**
   * Calls `use` with the ids of some terms, adding any that are new. The ids stay valid until `use` ends, and after
   * that for as long as a document contains the term.
   */
  async withIds(texts: string[], use: (ids: Uint32Array) => Promise<void>): Promise<void> {
    this.pinCount++;
    try {
      const ids = new Uint32Array(texts.length);
      await forEachYielding(texts.keys(), (at) => {
        ids[at] = this.termIds.get(texts[at] as string) ?? this.addTerm(texts[at] as string);
      });
      await use(ids);
    } finally {
      this.pinCount--;
      this.dropUnused();
    }
  }

  /** Adds a page's text, in place of any that it had. An edit touches only the terms whose counts it changes. */
  set(text: IndexedText): void {
    const former = this.textOf(text.page);
    const id = this.documentIds.get(text.page) ?? this.documents.allocate(() => text);
    this.documents.items[id] = text;
    this.lengths[id] = text.sequence.length;
    this.documentIds.set(text.page, id);
    this.totalLength += text.sequence.length - (former?.sequence.length ?? 0);
    const [counts, formerCounts] = [this.countTerms(text, 0), this.countTerms(former, 1)];
    this.drain(text, counts, (term, count) => {
      if (former && formerCounts[term.id] === count) formerCounts[term.id] = 0;
      else this.addPosting(term, postingOf(id, count));
    });
    this.drain(former, formerCounts, (term, count) => this.removePosting(term, postingOf(id, count)));
    this.dropUnused();
  }

  remove(page: WikiFile): void {
    const [id, text] = [this.documentIds.get(page), this.textOf(page)];
    if (id === undefined || !text) return;
    this.documentIds.delete(page);
    this.documents.free(id);
    this.totalLength -= text.sequence.length;
    this.drain(text, this.countTerms(text, 0), (term, count) => this.removePosting(term, postingOf(id, count)));
    this.dropUnused();
  }

  private addTerm(text: string): number {
    // A copy, so that the term does not keep the text that it was cut from in memory.
    const own = Buffer.from(text).toString();
    return this.terms.allocate((id) => {
      const term = newTerm(id, own, NO_POSTINGS);
      this.termIds.set(own, id);
      this.unused.add(term);
      return term;
    });
  }

  private addPosting(term: Term, posting: number): void {
    if (term.size === 0) this.unused.delete(term);
    this.lists.push(term, posting);
  }

  private removePosting(term: Term, posting: number): void {
    this.lists.remove(term, posting);
    if (term.size === 0) this.unused.add(term);
  }

  private dropUnused(): void {
    if (this.pinCount > 0) return;
    for (const term of this.unused) {
      this.termIds.delete(term.text);
      this.terms.free(term.id);
      this.lists.release(term);
    }
    this.unused.clear();
  }

  /** Returns the low byte of each term's posting for a text, by term id. */
  private countTerms(text: IndexedText | undefined, scratch: 0 | 1): Uint8Array {
    const { length } = this.terms.items;
    if ((this.countBuffers[scratch]?.length ?? 0) < length) this.countBuffers[scratch] = new Uint8Array(2 * length);
    const counts = this.countBuffers[scratch] as Uint8Array;
    const { sequence = NO_NUMBERS, titleTerms = 0 } = text ?? {};
    for (let at = 0; at < sequence.length; at++) {
      const id = sequence[at] as number;
      const count = counts[id] as number;
      counts[id] = ((count & MAX_COUNT) < MAX_COUNT ? count + 1 : count) | (at < titleTerms ? IN_TITLE : 0);
    }
    return counts;
  }

  /** Calls back once for each term of a text that has a count, and clears it. */
  private drain(text: IndexedText | undefined, counts: Uint8Array, handle: (term: Term, count: number) => void): void {
    const sequence = text?.sequence ?? NO_NUMBERS;
    for (let at = 0; at < sequence.length; at++) {
      const id = sequence[at] as number;
      if (counts[id] === 0) continue;
      handle(this.terms.items[id] as Term, counts[id] as number);
      counts[id] = 0;
    }
  }
}
