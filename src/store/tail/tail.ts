// The changes to a dataset since its items file was written. A changed item is removed and added again as a new row.
// Nothing that a snapshot can see is ever overwritten, so taking one copies nothing and any thread can read it.
import { shareable } from '../../dpp/numbers/shared.js';
import { sizeOf } from '../../dpp/work/memory.js';
import { hashId } from '../items/id-hash.js';
import type { ItemTable } from '../items/table.js';
import type { TailSnapshot } from '../items/tail-snapshot.js';
import { findTailSlot, withTail } from './view.js';

/** A checked item. Its metadata is JSON text, or empty. */
export interface NewItem {
  id: string;
  vector: Float32Array;
  quality: number;
  metadata: string;
}

const FIRST_CAPACITY = 64;

type Numbers = Float32Array | Float64Array | Int32Array | Uint32Array | Uint8Array;

function grown<T extends Numbers>(values: T, length: number): T {
  const larger = shareable<T>(values.constructor as Parameters<typeof shareable<T>>[0], length);
  larger.set(values);
  return larger;
}

export class Tail {
  private data: TailSnapshot;
  private view?: ItemTable;
  /** Of each added row's id. */
  private hashes = new Uint32Array(0);

  constructor(private readonly base: ItemTable) {
    this.data = {
      added: 0,
      removedCount: 0,
      vectors: new Float32Array(0),
      quality: null,
      text: new Uint8Array(0),
      offsets: new Float64Array(1),
      slots: new Uint32Array(1),
      previous: new Uint32Array(0),
      removed: new Int32Array(0),
      removedAt: new Uint32Array(0),
    };
  }

  /** The memory that it holds. */
  get bytes(): number {
    return sizeOf([this.data, this.hashes]);
  }

  /** Plain data that later changes do not affect. */
  snapshot(): TailSnapshot {
    return { ...this.data };
  }

  /** The items as they are now. Later changes do not affect the table. */
  items(): ItemTable {
    this.view ??= withTail(this.base, this.snapshot());
    return this.view;
  }

  /** Returns whether it replaced an item. */
  put({ id, vector, quality, metadata }: NewItem): boolean {
    const replaced = this.remove(id);
    const { data, base } = this;
    const at = data.added;
    if (at === data.previous.length) this.grow();
    const start = data.offsets[2 * at];
    const middle = start + Buffer.byteLength(id);
    const end = middle + Buffer.byteLength(metadata);
    if (end > data.text.length) data.text = grown(data.text, 2 * end);
    const text = Buffer.from(data.text.buffer);
    text.write(id, start);
    text.write(metadata, middle);
    data.offsets.set([middle, end], 2 * at + 1);
    data.vectors.set(vector, at * vector.length);
    if (!data.quality && (base.quality || quality !== 1)) {
      data.quality = shareable<Float64Array>(Float64Array, data.removedAt.length).fill(1);
      data.quality.set(base.quality ?? []);
    }
    if (data.quality) data.quality[base.vectors.count + at] = quality;
    this.hashes[at] = hashId(id);
    const slot = findTailSlot(data, id, this.hashes[at]);
    data.previous[at] = data.slots[slot];
    Atomics.store(data.slots, slot, ++data.added);
    this.view = undefined;
    return replaced;
  }

  /** Returns whether there was such an item. */
  remove(id: string): boolean {
    const { data, base } = this;
    const latest = data.slots[findTailSlot(data, id, hashId(id))];
    const row = latest > 0 ? base.vectors.count + latest - 1 : base.rowOf(id);
    if (row < 0 || data.removedAt[row] > 0) return false;
    if (data.previous.length === 0) this.grow();
    if (data.removedCount === data.removed.length) {
      data.removed = grown(data.removed, 2 * data.removedCount + FIRST_CAPACITY);
    }
    data.removed[data.removedCount] = row;
    data.removedAt[row] = ++data.removedCount;
    this.view = undefined;
    return true;
  }

  private grow(): void {
    const { data } = this;
    const { count, dimensions } = this.base.vectors;
    const capacity = Math.max(FIRST_CAPACITY, 2 * data.previous.length);
    data.vectors = grown(data.vectors, capacity * dimensions);
    data.offsets = grown(data.offsets, 2 * capacity + 1);
    // These two span the base's rows too, so they get room for many doublings at once.
    if (count + capacity > data.removedAt.length) {
      data.removedAt = grown(data.removedAt, count + Math.max(capacity, count >> 2));
      data.quality &&= grown(data.quality, data.removedAt.length);
    }
    // An earlier snapshot's slots must lead only to rows that its `previous` has, so both are replaced together.
    data.previous = grown(data.previous, capacity);
    this.hashes = grown(this.hashes, capacity);
    const slots = shareable<Uint32Array>(Uint32Array, 2 * capacity);
    const mask = slots.length - 1;
    // An entry takes the slot of the one before it with the same id, or else the first empty one.
    for (let entry = 1; entry <= data.added; entry++) {
      let slot = this.hashes[entry - 1] & mask;
      while (slots[slot] !== data.previous[entry - 1]) slot = (slot + 1) & mask;
      slots[slot] = entry;
    }
    data.slots = slots;
  }
}
