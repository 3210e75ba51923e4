// A sampler's items: a prepared base and a tail of changes, as a server keeps them, but in memory alone.
import { Similarity } from '../dpp/kernel/similarity.js';
import type { KernelOptions } from '../dpp/options.js';
import { type Prepared, prepare } from '../dpp/prepare.js';
import { lowRankIsStale } from '../dpp/samplers/spectral/stale.js';
import { hasDrifted } from '../dpp/samplers/vfx/live/drift.js';
import { Budget } from '../dpp/work/budget.js';
import type { Limits } from '../limits.js';
import { scratch } from '../linalg/workspace.js';
import { inlineItems } from '../request/inline-items.js';
import type { OpenDataset } from '../request/source.js';
import type { InlineItem } from '../request/types.js';
import type { ItemTable } from '../store/items/table.js';
import { type NewItem, Tail } from '../store/tail/tail.js';
import { Memos } from './memos.js';
import type { Item, StoredItem, Vector } from './types.js';

/** The items are prepared again once so many rows were added or removed: this share of the base, and a few more. */
const COMPACTED_SHARE = 1 / 2;
const FEW_CHANGES = 64;

export class Catalogue {
  readonly prepared: Prepared;
  readonly memos: Memos;
  private readonly tail: Tail;
  /** Nothing has changed since the state was last found to serve well. */
  private vetted = true;

  /** `options` are those that the user gave. A `bandwidth` that was settled earlier may be given beside them. */
  constructor(
    items: readonly (Item | Vector)[],
    readonly options: KernelOptions,
    private readonly bounds: { limits: Limits; cacheBytes: number },
    public revision = 1,
    bandwidth = options.bandwidth,
  ) {
    const table = withOwnMetadata(inlineItems(items as InlineItem[], options, bounds.limits));
    this.prepared = prepare(table, { ...options, bandwidth });
    this.memos = new Memos(bounds.cacheBytes);
    this.tail = new Tail(table);
  }

  get items(): ItemTable {
    return this.tail.items();
  }

  get size(): number {
    const { vectors, changes } = this.items;
    return vectors.count - (changes?.removed.length ?? 0);
  }

  get dataset(): OpenDataset {
    return { name: 'items', version: 1, revision: this.revision, items: this.items, prepared: this.prepared };
  }

  /** One revision, unless it changes nothing. Counts the ids that had an item before. */
  write(puts: NewItem[], removals: string[]): { updated: number; removed: number } {
    const updated = puts.filter((item) => this.tail.put(item)).length;
    const removed = removals.filter((id) => this.tail.remove(id)).length;
    if (puts.length + removed > 0) {
      this.revision++;
      this.vetted = false;
      this.memos.dropRevision();
    }
    return { updated, removed };
  }

  /** The present items under other options, as the next revision. */
  preparedWith(options: KernelOptions, bandwidth?: number): Catalogue {
    return new Catalogue([...itemsIn(this.items)], options, this.bounds, this.revision + 1, bandwidth);
  }

  /** The same law from a new state and an empty tail. */
  compacted(): Catalogue {
    if (!this.items.changes || this.size === 0) return this;
    return this.preparedWith(this.options, this.prepared.kernel.bandwidth);
  }

  hasLongTail(): boolean {
    const { vectors, changes } = this.items;
    if (!changes) return false;
    const longest = Math.max(vectors.count - changes.baseCount, changes.removed.length);
    return longest > COMPACTED_SHARE * changes.baseCount + FEW_CHANGES;
  }

  /** Whether changes have made draws from the prepared state slow. */
  isStale(): boolean {
    if (this.vetted) return false;
    this.vetted = true;
    const { items, prepared } = this;
    const { state, maxK } = prepared;
    if (state.kind === 'nystrom') return hasDrifted(items, prepared);
    if (state.kind === 'dense') return false;
    const budget = new Budget(Infinity, this.memos);
    return scratch(() => lowRankIsStale(new Similarity(items, prepared.similarity), state, 'all', maxK, budget));
  }
}

/** Copies of the items of one revision, whatever changes while they are read. */
export function* itemsIn(items: ItemTable): Generator<StoredItem> {
  for (let row = 0; row < items.vectors.count; row++) if (!items.changes?.isRemoved(row)) yield itemAt(items, row);
}

export function itemAt(items: ItemTable, row: number): StoredItem {
  const item: StoredItem = { id: items.idOf(row), vector: new Float32Array(items.vectors.dimensions) };
  items.vectors.read(row, 1, item.vector, 0);
  const quality = items.quality?.[row] ?? 1;
  if (quality !== 1) item.quality = quality;
  const metadata = items.metadataOf(row);
  if (metadata) item.metadata = metadata;
  return item;
}

/** Metadata is held as JSON, as a server holds it, so that no caller's object is shared with a filter or a slate. */
function withOwnMetadata(table: ItemTable): ItemTable {
  const texts = Array.from({ length: table.vectors.count }, (_, row) =>
    JSON.stringify(table.metadataOf(row) ?? undefined),
  );
  return { ...table, metadataOf: (row) => texts[row] && JSON.parse(texts[row]) };
}
