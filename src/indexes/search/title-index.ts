import MiniSearch, { type SearchOptions } from 'minisearch';
import { foldName, lastSegment } from '../../pages/names.js';
import { isUnspacedRunEnd, termsIn } from '../../pages/words.js';
import { sortedWindow } from '../../runtime/collections.js';
import { byName } from '../catalog.js';
import type { WikiFile } from '../query.js';

interface Entry {
  id: WikiFile;
  names: string;
}

/** `RecentChanges` is also found as `changes`. */
const withCamelCaseParts = (text: string): string => {
  const parted = text.replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2');
  return parted === text ? text : `${text} ${parted}`;
};

/** Finds pages by the words of their names, titles and aliases. */
export class TitleIndex {
  private readonly entries = new Map<WikiFile, string>();
  // MiniSearch's vacuuming crashes on a concurrent edit. Removing each entry by its old text makes it unnecessary.
  private readonly index = new MiniSearch<Entry>({
    fields: ['names'],
    autoVacuum: false,
    tokenize: (names) => [...new Set(termsIn(withCamelCaseParts(names)))],
    processTerm: (term) => term,
    searchOptions: { tokenize: (typed) => termsIn(typed.slice(0, 200)).slice(0, 12) },
  });

  set(page: WikiFile): void {
    const { title, aliases = [] } = page.meta;
    const names = title || aliases.length > 0 ? [page.name, title, ...aliases].join(' ') : page.name;
    if (this.entries.get(page) === names) return;
    this.remove(page);
    this.entries.set(page, names);
    this.index.add({ id: page, names });
  }

  remove(page: WikiFile): void {
    const names = this.entries.get(page);
    if (names !== undefined) this.index.remove({ id: page, names });
    this.entries.delete(page);
  }

  /**
   * Returns the pages whose names have all the words, or words with those prefixes. Names that start with `typed` come
   * first.
   */
  matching(typed: string, isVisible: (page: WikiFile) => boolean, limit: number): WikiFile[] {
    const start = foldName(typed.trim());
    const rank = ({ name }: WikiFile): number => {
      const folded = foldName(name);
      return folded === start ? 0 : folded.startsWith(start) ? 1 : lastSegment(folded).startsWith(start) ? 2 : 3;
    };
    const prefix = (term: string, at: number, terms: string[]): boolean =>
      at === terms.length - 1 || term.length > 1 || isUnspacedRunEnd(term);
    const hits = this.find(typed, isVisible, { prefix, combineWith: 'AND' }).map((page) => ({
      page,
      rank: rank(page),
    }));
    const order = (a: (typeof hits)[0], b: (typeof hits)[0]): number =>
      a.rank - b.rank || a.page.name.length - b.page.name.length || byName(a.page, b.page);
    return sortedWindow(hits, order, { offset: 0, limit }).map(({ page }) => page);
  }

  /** Returns the pages whose names share a word with this one, allowing for prefixes and typos. */
  similar(name: string, isVisible: (page: WikiFile) => boolean, limit: number): WikiFile[] {
    const prefix = (term: string): boolean => term.length > 2;
    const fuzzy = (term: string): number => Math.max(0, Math.min(2, term.length - 2));
    return this.find(withCamelCaseParts(name), isVisible, { prefix, fuzzy }).slice(0, limit);
  }

  private find(typed: string, isVisible: (page: WikiFile) => boolean, options: SearchOptions): WikiFile[] {
    return this.index
      .search(typed, options)
      .map((hit) => hit.id as WikiFile)
      .filter(isVisible);
  }
}
