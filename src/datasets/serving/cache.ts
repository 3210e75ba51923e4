import { LRUCache } from 'lru-cache';
import { sizeOf } from '../../dpp/work/memory.js';
import { dropped } from '../workers/reclaim.js';
import { LoadedDataset, type Memo } from './loaded.js';

/** The rest is left for the dataset's memos. */
const LARGEST_DATASET_SHARE = 7 / 8;
const MEMO_OVERHEAD_BYTES = 256;
/** How many memos that found no room are remembered by name, to be let in if they are built again. */
const TURNED_AWAY = 1024;

type Entry = LoadedDataset | Memo;

/**
 * Loaded datasets and their memos, under one bound in bytes. An entry is its own key in the LRU list, so that a
 * lookup builds no string. Memos leave with their dataset, since they may point into its memory. A memo that has been
 * needed only once is the first to leave, and never pushes out one that has been needed twice.
 */
export class Cache {
  private readonly datasets = new Map<string, LoadedDataset>();
  private readonly lru: LRUCache<Entry, Entry>;
  /** What each entry took when it was last measured. */
  private readonly sizes = new Map<Entry, number>();
  /** Oldest first. */
  private readonly usedOnce = new Set<Entry>();
  private readonly turnedAway = new LRUCache<string, true>({ max: TURNED_AWAY });
  /** The memos that hold for one revision of their dataset. */
  private readonly ofRevision = new Set<Memo>();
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

  /** Without counting as a use. */
  peek(name: string): LoadedDataset | undefined {
    return this.datasets.get(name);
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
    this.makeRoom(this.charge(dataset));
    this.insert(dataset);
  }

  addMemo(owner: LoadedDataset, key: string, value: unknown): void {
    this.misses++;
    const memo = { owner, key, value, bytes: MEMO_OVERHEAD_BYTES + sizeOf([key, value]) };
    // Reading the owner also makes it the last entry that this memo could push out.
    const fits = this.lru.get(owner) && !owner.memos.has(key) && memo.bytes + this.charge(owner) <= this.lru.maxSize;
    const name = `${owner.name} ${key}`;
    const again = this.turnedAway.delete(name);
    if (!fits || !(this.makeRoom(memo.bytes) || again)) {
      this.turnedAway.set(name, true);
      dropped(memo.bytes);
      return;
    }
    owner.memos.set(key, memo);
    if (!again) this.usedOnce.add(memo);
    if (key.startsWith('@')) this.ofRevision.add(memo);
    this.insert(memo);
  }

  /** Call it after a dataset's items change. */
  changed(dataset: LoadedDataset): void {
    for (const memo of this.ofRevision) if (memo.owner === dataset) this.lru.delete(memo);
    const before = this.sizes.get(dataset);
    if (before === undefined || before === dataset.bytes) return;
    // The LRU list measures an entry only on insertion. Dropping its size first makes `forget` ignore the removal.
    this.sizes.delete(dataset);
    this.bytes -= before;
    this.lru.delete(dataset);
    this.makeRoom(this.charge(dataset));
    this.insert(dataset);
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

  /** Drops memos that were needed once until so many bytes are free, and says whether they are. */
  private makeRoom(bytes: number): boolean {
    const free = (): boolean => this.lru.calculatedSize + bytes <= this.lru.maxSize;
    for (const memo of this.usedOnce) {
      if (free()) break;
      this.lru.delete(memo);
    }
    return free();
  }

  private touch(entry: Entry): void {
    this.hits++;
    this.usedOnce.delete(entry);
    this.lru.get(entry);
  }

  private insert(entry: Entry): void {
    this.sizes.set(entry, entry.bytes);
    this.bytes += entry.bytes;
    this.lru.set(entry, entry);
  }

  private forget(entry: Entry): void {
    const bytes = this.sizes.get(entry);
    if (bytes === undefined) return;
    this.sizes.delete(entry);
    this.bytes -= bytes;
    dropped(bytes);
    if (entry instanceof LoadedDataset) {
      this.datasets.delete(entry.name);
      for (const memo of [...entry.memos.values()]) this.lru.delete(memo);
      entry.held.release();
    } else {
      entry.owner.memos.delete(entry.key);
      this.usedOnce.delete(entry);
      this.ofRevision.delete(entry);
    }
  }
}
