import { LRUCache } from 'lru-cache';
import type { Host } from '../dpp/work/host.js';
import { sizeOf } from '../dpp/work/memory.js';

/** Keeps what draws ask to have remembered, within a bound in bytes. Every step runs on the caller's thread. */
export class Memos implements Host {
  private readonly kept: LRUCache<string, { value: unknown }>;
  /** The keys that hold for one revision alone. */
  private readonly passing = new Set<string>();

  constructor(bytes: number) {
    this.kept = new LRUCache({
      maxSize: Math.ceil(bytes),
      sizeCalculation: (memo, key) => sizeOf([key, memo]),
      dispose: (_memo, key) => this.passing.delete(key),
    });
  }

  remember<T>(key: string, build: () => T): T {
    const kept = this.kept.get(key);
    if (kept) return kept.value as T;
    const value = build();
    this.kept.set(key, { value });
    if (key.startsWith('@') && this.kept.has(key)) this.passing.add(key);
    return value;
  }

  /** Call it when the items have changed. */
  dropRevision(): void {
    for (const key of this.passing) this.kept.delete(key);
  }

  beforeWork(): void {}
}
