import { randomUUID } from 'node:crypto';
import type { Limits } from '../../limits.js';
import type { Log } from '../../store/log.js';
import type { Catalogue } from '../../store/store.js';
import type { LoadedDataset, Revision } from '../serving/loaded.js';
import { withCompaction } from '../uploads/transitions.js';

/** Fewer changes than this never repay a preparation. */
const FEWEST_ROWS = 1024;
const ADDED_SHARE = 1 / 8;
const REMOVED_SHARE = 1 / 4;
/** A tail is full at this many times the size that calls for a compaction. */
const HEADROOM = 4;
const TAIL_BYTES = { least: 2 ** 24, most: 2 ** 29, shareOfCache: 1 / 4 };
/** A compaction that has failed is not asked for again at once. */
const RETRY_MS = 10_000;

/** Decides when a dataset's changes are folded into a new items file, and when no more of them fit. */
export class Compactor {
  private readonly fullBytes: number;
  private readonly asked = new WeakMap<LoadedDataset, number>();

  constructor(
    private readonly catalogue: Catalogue,
    private readonly limits: Limits,
    cacheBytes: number,
    private readonly log: Log,
  ) {
    this.fullBytes = Math.min(TAIL_BYTES.most, Math.max(TAIL_BYTES.least, cacheBytes * TAIL_BYTES.shareOfCache));
  }

  isFull(dataset: LoadedDataset): boolean {
    const { added, bytes, base } = measure(dataset.now());
    return added >= HEADROOM * Math.max(dueRows(base, ADDED_SHARE), this.limits.writeItems) || bytes >= this.fullBytes;
  }

  /** Asks for a compaction if one is due. */
  review(dataset: LoadedDataset): void {
    const { name, uploadId } = dataset;
    const now = performance.now();
    if (now < (this.asked.get(dataset) ?? 0) || !this.isDue(dataset.now())) return;
    if (this.catalogue.get(name)?.pending.some((upload) => upload.derived)) return;
    this.asked.set(dataset, now + RETRY_MS);
    this.catalogue.update(name, withCompaction(randomUUID(), uploadId)).catch((err) => {
      this.asked.delete(dataset);
      this.log.warn({ err, dataset: name }, 'a compaction could not be queued');
    });
  }

  private isDue(revision: Revision): boolean {
    const { added, removed, bytes, base } = measure(revision);
    return (
      added >= dueRows(base, ADDED_SHARE) ||
      removed >= dueRows(base, REMOVED_SHARE) ||
      bytes >= this.fullBytes / HEADROOM
    );
  }
}

function dueRows(base: number, share: number): number {
  return Math.max(FEWEST_ROWS, base * share);
}

function measure({ ref: { shared, tail } }: Revision): Record<'base' | 'added' | 'removed' | 'bytes', number> {
  const { added = 0, removedCount: removed = 0 } = tail ?? {};
  return { base: shared.count, added, removed, bytes: 4 * added * shared.dimensions + (tail?.offsets[2 * added] ?? 0) };
}
