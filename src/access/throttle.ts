import { Refusal } from '../pages/refusal.js';
import type { ExpiringEntry, ExpiringMap, StateStore } from '../state/state-store.js';

const MINUTE_MS = 60_000;

/** Allows each key `limit` attempts within `minutes` of its first. Throttles of one name share their counts. */
export class Throttle {
  private readonly counts: ExpiringMap<number>;
  private readonly limit: number;

  constructor(state: StateStore, name: string, { limit, minutes }: { limit: number; minutes: number }) {
    this.counts = state.expiringMap(`throttle ${name}`, minutes * MINUTE_MS);
    this.limit = limit;
  }

  /** Throws a `Refusal` if the key has used up its attempts. */
  async check(key: string): Promise<void> {
    this.assertBelowLimit(await this.counts.get(key));
  }

  /** Counts an attempt, or throws as `check` does. Returns a function that refunds the attempt. */
  async attempt(key: string): Promise<() => Promise<void>> {
    await this.counts.update(key, (entry) => {
      this.assertBelowLimit(entry);
      return (entry?.value ?? 0) + 1;
    });
    return () => this.counts.update(key, (entry) => (entry && entry.value > 1 ? entry.value - 1 : undefined));
  }

  private assertBelowLimit(entry: ExpiringEntry<number> | undefined): void {
    if (!entry || entry.value < this.limit) return;
    const minutes = Math.ceil((entry.expires - Date.now()) / MINUTE_MS);
    throw new Refusal('throttled', 'Too many attempts. Try again in {minutes} min.', { minutes });
  }
}
