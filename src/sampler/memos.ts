import { LRUCache } from 'lru-cache';
import type { Host } from '../dpp/work/host.js';
import { sizeOf } from '../dpp/work/memory.js';

/** Keeps what draws ask to have remembered, within a bound in bytes. Every step runs on the caller's thread. */
export class Memos implements Host {
  private readonly kept: LRUCache<string, { value: unknown }>;

  constructor(bytes: number) {
    this.kept = new LRUCache({ maxSize: Math.ceil(bytes), sizeCalculation: (memo, key) => sizeOf([key, memo]) });
  }

  remember<T>(key: string, build: () => T): T {
    const kept = this.kept.get(key);
    if (kept) return kept.value as T;
    const value = build();
    this.kept.set(key, { value });
    return value;
  }

  beforeWork(): void {}
}
