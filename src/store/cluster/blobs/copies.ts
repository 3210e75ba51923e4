import { rm } from 'node:fs/promises';
import { LRUCache } from 'lru-cache';
import type { Checksum } from './checksum.js';

export interface Copy extends Checksum {
  path: string;
}

/** The blobs on this machine's disk, under a bound in bytes. One larger than the bound is kept alone. */
export class Copies {
  private readonly lru: LRUCache<string, Copy>;
  private readonly holders = new Map<string, number>();
  /** Out of the list, but still held. */
  private readonly leaving = new Map<string, Copy[]>();

  constructor(capacity: number) {
    this.lru = new LRUCache({
      maxSize: capacity,
      sizeCalculation: ({ bytes }) => Math.max(1, Math.min(bytes, capacity)),
      dispose: (copy, key) => {
        if (this.holders.has(key)) this.leaving.set(key, [...(this.leaving.get(key) ?? []), copy]);
        else unlink(copy);
      },
    });
  }

  get(key: string): Copy | undefined {
    return this.lru.get(key);
  }

  add(key: string, copy: Copy): void {
    this.lru.set(key, copy);
  }

  drop(key: string): void {
    this.lru.delete(key);
  }

  /** No copy of this blob leaves the disk until the returned function is called. */
  hold(key: string): () => void {
    this.holders.set(key, (this.holders.get(key) ?? 0) + 1);
    return () => {
      const left = (this.holders.get(key) as number) - 1;
      if (left > 0) return void this.holders.set(key, left);
      this.holders.delete(key);
      this.leaving.get(key)?.forEach(unlink);
      this.leaving.delete(key);
    };
  }
}

function unlink({ path }: Copy): void {
  // What stays goes with the folder.
  rm(path, { force: true }).catch(() => undefined);
}
