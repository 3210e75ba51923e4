import { LRUCache } from 'lru-cache';
import { sizeOf } from '../../dpp/work/memory.js';
import { dropped } from '../workers/reclaim.js';
import { LoadedDataset, type Memo } from './loaded.js';

/** The rest is left for the dataset's memos. */
const LARGEST_DATASET_SHARE = 7 / 8;
const MEMO_OVERHEAD_BYTES = 256;

type Entry = LoadedDataset | Memo;

/**
 * Loaded datasets and their memos, under one bound in bytes. An entry is its own key in the LRU list, so that a
 * lookup builds no string. Memos leave with their dataset, since they may point into its memory.
 */
export class Cache {
  private readonly datasets = new Map<string, LoadedDataset>();
  private readonly lru: LRUCache<Entry, Entry>;
  /** A dataset above this should be loaded without its vectors. */
  readonly largestDataset: number;
  bytes = 0;
  hits = 0;
  misses = 0;

  constructor(capacity: number) {
    const maxSize = Math.max(1, Math.floor(capacity));
    this.largestDataset = Math.ceil(maxSize * LARGEST_DATASET_SHARE);
    this.lru = new LRUCache<Entry, Entry>({
      maxSize,
      sizeCalculation: (entry) => this.charge(entry),
      disposeAfter: (entry) => this.forget(entry),
    });
  }

  dataset(name: string): LoadedDataset | undefined {
    const dataset = this.datasets.get(name);
    if (dataset) this.touch(dataset);
    return dataset;
  }

  memo(dataset: LoadedDataset, key: string): Memo | undefined {
    const memo = dataset.memos.get(key);
    if (memo) this.touch(memo);
    return memo;
  }

  /** Takes the place of any other version of that name. */
  addDataset(dataset: LoadedDataset): void {
    this.remove(dataset.name);
    dataset.held.hold();
    this.datasets.set(dataset.name, dataset);
    this.insert(dataset);
  }

  addMemo(owner: LoadedDataset, key: string, value: unknown): void {
    this.misses++;
    const memo = { owner, key, value, bytes: MEMO_OVERHEAD_BYTES + sizeOf([key, value]) };
    // Reading the owner also makes it the last entry that this memo could push out.
    if (this.lru.get(owner) && !owner.memos.has(key) && memo.bytes + this.charge(owner) <= this.lru.maxSize) {
      owner.memos.set(key, memo);
      this.insert(memo);
    } else dropped(memo.bytes);
  }

  /** Drops the dataset of that name, unless it is the upload to keep. */
  remove(name: string, keepUploadId?: string): void {
    const dataset = this.datasets.get(name);
    if (dataset && dataset.uploadId !== keepUploadId) this.lru.delete(dataset);
  }

  clear(): void {
    for (const name of [...this.datasets.keys()]) this.remove(name);
  }

  /** A dataset too large even without its vectors is kept all the same: else every request would load it again. */
  private charge(entry: Entry): number {
    return entry instanceof LoadedDataset ? Math.min(entry.bytes, this.largestDataset) : entry.bytes;
  }

  private touch(entry: Entry): void {
    this.hits++;
    this.lru.get(entry);
  }

  private insert(entry: Entry): void {
    this.bytes += entry.bytes;
    this.lru.set(entry, entry);
  }

  private forget(entry: Entry): void {
    this.bytes -= entry.bytes;
    dropped(entry.bytes);
    if (entry instanceof LoadedDataset) {
      this.datasets.delete(entry.name);
      for (const memo of [...entry.memos.values()]) this.lru.delete(memo);
      entry.held.release();
    } else entry.owner.memos.delete(entry.key);
  }
}
