/** Containers for indexes that hold hundreds of thousands of entries. */
import { bisect } from './bisect.js';

/** A map from a key to several objects. Most keys have one, which is stored without a set around it. */
export class MultiMap<Value extends object> {
  private readonly map = new Map<string, Value | Set<Value>>();

  add(key: string, value: Value): void {
    const present = this.map.get(key);
    if (present instanceof Set) present.add(value);
    else this.map.set(key, present && present !== value ? new Set([present, value]) : value);
  }

  delete(key: string, value: Value): void {
    const present = this.map.get(key);
    if (present instanceof Set) present.delete(value);
    if (present === value || (present instanceof Set && present.size === 0)) this.map.delete(key);
  }

  get(key: string): Value[] {
    const present = this.map.get(key);
    return present instanceof Set ? [...present] : present ? [present] : [];
  }

  keys(): Iterable<string> {
    return this.map.keys();
  }
}

export type Comparator<Item> = (a: Item, b: Item) => number;

/** Returns the index at which an item is, or would be inserted, in a sorted list. */
export function sortedIndex<Item>(sorted: Item[], item: Item, compare: Comparator<Item>): number {
  return bisect(sorted.length, (at) => compare(sorted[at] as Item, item) < 0);
}

export interface Window {
  offset: number;
  limit: number;
}

/** Returns `limit` items from `offset` in sorted order. A short window does not sort the whole list. */
export function sortedWindow<Item>(
  items: readonly Item[],
  compare: Comparator<Item>,
  { offset, limit }: Window,
): Item[] {
  const count = offset + limit;
  if (count * 8 > items.length) return items.toSorted(compare).slice(offset, count);
  let best: Item[] = [];
  let worst: Item | undefined;
  for (const item of items) {
    if (worst !== undefined && compare(item, worst) >= 0) continue;
    if (best.push(item) <= 2 * count) continue;
    best = best.sort(compare).slice(0, count);
    worst = best.at(-1);
  }
  return best.sort(compare).slice(offset, count);
}
