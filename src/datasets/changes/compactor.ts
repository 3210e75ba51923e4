import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { DppError } from '../../errors.js';
import type { Limits } from '../../limits.js';
import type { Log } from '../../store/log.js';
import type { Catalogue } from '../../store/store.js';
import type { Cache } from '../serving/cache.js';
import type { LoadedDataset, Revision } from '../serving/loaded.js';
import { withCompaction } from '../uploads/transitions.js';
import type { Pool } from '../workers/pool.js';

/** Fewer changes than this do not repay a preparation, unless they slow the draws. */
const FEWEST_ROWS = 1024;
const ADDED_SHARE = 1 / 8;
const REMOVED_SHARE = 1 / 4;
/** A tail is full at this many times the size that calls for a compaction. */
const HEADROOM = 4;
const TAIL_BYTES = { least: 2 ** 24, most: 2 ** 29, shareOfCache: 1 / 4 };
/** A compaction that has failed is not asked for again at once. */
const RETRY_MS = 10_000;
/** A state is examined this long after a change, or later if that would take more than a small share of a thread. */
const EXAMINE_MS = 1000;
const EXAMINING_SHARE = 1 / 20;

interface Parts {
  catalogue: Catalogue;
  cache: Cache;
  pool: Pool;
  limits: Limits;
  log: Log;
}

/** Decides when a dataset's changes are folded into a new items file, and when no more of them fit. */
export class Compactor {
  /** The compactions that this process has finished. */
  finished = 0;
  private readonly fullBytes: number;
  private readonly asked = new WeakMap<LoadedDataset, number>();
  private readonly examining = new WeakSet<LoadedDataset>();

  constructor(private readonly parts: Parts) {
    const cacheBytes = parts.cache.largestDataset;
    this.fullBytes = Math.min(TAIL_BYTES.most, Math.max(TAIL_BYTES.least, cacheBytes * TAIL_BYTES.shareOfCache));
  }

  isFull(dataset: LoadedDataset): boolean {
    const { added, bytes, base } = measure(dataset.now());
    return (
      added >= HEADROOM * Math.max(dueRows(base, ADDED_SHARE), this.parts.limits.writeItems) || bytes >= this.fullBytes
    );
  }

  /** Asks for a compaction if one is due. */
  review(dataset: LoadedDataset): void {
    if (this.isDue(dataset.now())) this.ask(dataset);
    // Draws from a dense state do not depend on how well it fits.
    else if (dataset.prepared.state.kind !== 'dense' && !this.examining.has(dataset)) {
      this.examining.add(dataset);
      this.examine(dataset).catch((err) => {
        this.examining.delete(dataset);
        if (!(err instanceof DppError)) this.parts.log.warn({ err, dataset: dataset.name }, 'a state was not examined');
      });
    }
  }

  private ask(dataset: LoadedDataset): void {
    const { catalogue, log } = this.parts;
    const { name, uploadId } = dataset;
    const now = performance.now();
    if (now < (this.asked.get(dataset) ?? 0) || catalogue.get(name)?.pending.some((upload) => upload.derived)) return;
    this.asked.set(dataset, now + RETRY_MS);
    catalogue.update(name, withCompaction(randomUUID(), uploadId)).catch((err) => {
      this.asked.delete(dataset);
      log.warn({ err, dataset: name }, 'a compaction could not be queued');
    });
  }

  /** Goes on while the dataset is cached and keeps changing. */
  private async examine(dataset: LoadedDataset): Promise<void> {
    const { cache, pool } = this.parts;
    let examined: Revision | undefined;
    for (let pause = EXAMINE_MS; ; ) {
      await sleep(pause, undefined, { ref: false });
      if (examined === dataset.now() || cache.peek(dataset.name) !== dataset) break;
      examined = dataset.now();
      const started = performance.now();
      dataset.held.hold();
      const task = { items: examined.ref, prepared: examined.prepared };
      if (await pool.run('isStale', task).finally(() => dataset.held.release())) this.ask(dataset);
      pause = Math.max(EXAMINE_MS, (performance.now() - started) / EXAMINING_SHARE);
    }
    this.examining.delete(dataset);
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
