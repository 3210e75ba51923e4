import type { Cache } from '../serving/cache.js';
import type { LoadedDataset } from '../serving/loaded.js';

const MOST_KEYS = 24;

/** The memos that workers used lately. A task that the event loop has not tried takes these along, as a guess. */
export class RecentMemos {
  /** Oldest first. */
  private readonly keys = new WeakMap<LoadedDataset, Set<string>>();

  constructor(private readonly cache: Cache) {}

  of(dataset: LoadedDataset | null): Map<string, unknown> {
    const memos = new Map<string, unknown>();
    for (const key of (dataset && this.keys.get(dataset)) ?? []) {
      const memo = dataset?.memos.get(key);
      if (memo) memos.set(key, memo.value);
    }
    return memos;
  }

  note(dataset: LoadedDataset | null, used: Iterable<string>): void {
    if (!dataset) return;
    const keys = this.keys.get(dataset) ?? new Set<string>();
    this.keys.set(dataset, keys);
    let fresh = 0;
    for (const key of used) {
      // Workers read memos without the cache, so a second use is reported to it here.
      if (keys.delete(key)) this.cache.memo(dataset, key);
      keys.add(key);
      fresh++;
    }
    for (const key of keys) if (keys.size > Math.max(MOST_KEYS, fresh)) keys.delete(key);
  }
}
