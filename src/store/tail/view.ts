import type { Changes, Vectors } from '../../dpp/kernel/items.js';
import { hashId } from '../items/id-hash.js';
import type { ItemsRef } from '../items/load.js';
import { type ItemTable, openItems } from '../items/table.js';
import type { TailSnapshot } from '../items/tail-snapshot.js';

function textAt({ text, offsets }: TailSnapshot, field: number): string {
  return Buffer.from(text.buffer, offsets[field], offsets[field + 1] - offsets[field]).toString();
}

/** A slot's latest entry that the snapshot can see, or 0. */
function entryAt({ slots, previous, added }: TailSnapshot, slot: number): number {
  let entry = Atomics.load(slots, slot);
  while (entry > added) entry = previous[entry - 1];
  return entry;
}

/** The slot that holds `id`, or the empty one where it belongs. */
export function findTailSlot(tail: TailSnapshot, id: string, hash: number): number {
  const mask = tail.slots.length - 1;
  for (let slot = hash & mask; ; slot = (slot + 1) & mask) {
    const entry = entryAt(tail, slot);
    if (entry === 0 || textAt(tail, 2 * entry - 2) === id) return slot;
  }
}

/** The base's rows followed by the tail's. A removed row can still be read, but no id leads to it. */
export function withTail(base: ItemTable, tail: TailSnapshot | undefined): ItemTable {
  if (!tail || tail.added + tail.removedCount === 0) return base;
  const { added, removedCount, removedAt } = tail;
  const baseCount = base.vectors.count;
  const changes: Changes = {
    baseCount,
    removed: tail.removed.subarray(0, removedCount),
    isRemoved: (row) => removedAt[row] > 0 && removedAt[row] <= removedCount,
    key: `@${added},${removedCount}`,
  };
  return {
    vectors: joined(base.vectors, tail),
    quality: tail.quality?.subarray(0, baseCount + added) ?? base.quality,
    changes,
    idOf: (row) => (row < baseCount ? base.idOf(row) : textAt(tail, 2 * (row - baseCount))),
    rowOf(id) {
      const entry = entryAt(tail, findTailSlot(tail, id, hashId(id)));
      const row = entry > 0 ? baseCount + entry - 1 : base.rowOf(id);
      return row >= 0 && changes.isRemoved(row) ? -1 : row;
    },
    metadataOf(row) {
      if (row < baseCount) return base.metadataOf(row);
      const json = textAt(tail, 2 * (row - baseCount) + 1);
      return json ? JSON.parse(json) : undefined;
    },
  };
}

/** Opens, in any thread, the items that a task carries. */
export function openRef({ shared, fd, tail }: ItemsRef): ItemTable {
  return withTail(openItems(shared, fd), tail);
}

function joined(base: Vectors, { added, vectors }: TailSnapshot): Vectors {
  const { count, dimensions, prefetch } = base;
  return {
    count: count + added,
    dimensions,
    read(first, rows, out, offset) {
      const old = Math.max(0, Math.min(rows, count - first));
      if (old > 0) base.read(first, old, out, offset);
      if (old === rows) return;
      const start = (first + old - count) * dimensions;
      out.set(vectors.subarray(start, start + (rows - old) * dimensions), offset + old * dimensions);
    },
    resident: base.resident,
    prefetch: prefetch && ((rows) => prefetch(rows.filter((row) => row < count))),
  };
}
