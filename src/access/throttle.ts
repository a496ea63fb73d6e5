import { LRUCache } from 'lru-cache';
import { Refusal } from '../pages/refusal.js';

/** Allows each key a number of attempts within a window of time. */
export class Throttle {
  private readonly attempts: LRUCache<string, { count: number }>;

  constructor(
    private readonly limit: number,
    minutes: number,
  ) {
    this.attempts = new LRUCache({ max: 20_000, ttl: minutes * 60_000 });
  }

  /** Refuses if the key has used up its attempts. */
  check(key: string): void {
    if ((this.attempts.get(key)?.count ?? 0) < this.limit) return;
    const minutes = Math.ceil(this.attempts.getRemainingTTL(key) / 60_000);
    throw new Refusal('throttled', 'Too many attempts. Try again in {minutes} min.', { minutes });
  }

  /** Counts an attempt, and gives a function that takes it back. */
  attempt(key: string): () => void {
    this.check(key);
    const counter = this.attempts.get(key) ?? { count: 0 };
    if (counter.count++ === 0) this.attempts.set(key, counter);
    return () => void counter.count--;
  }
}
