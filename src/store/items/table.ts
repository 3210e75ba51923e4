import { type Items, memoryVectors, type Vectors } from '../../dpp/kernel/items.js';
import { findSlot, hashId, type IdIndex, idAt, numberedRow } from './id-hash.js';
import { readExactly } from './io.js';
import type { SharedItems } from './load.js';

export interface ItemTable extends Items {
  /** −1 if no item has this id. */
  rowOf(id: string): number;
  metadataOf(row: number): Record<string, unknown> | undefined;
}

/** Makes views and copies nothing. Items that are not resident need `fd`, the open file, which stays the caller's. */
export function openItems(shared: SharedItems, fd = -1): ItemTable {
  if (!shared.resident && fd < 0) throw new Error('Items that are not resident need a descriptor of their file');
  return {
    vectors: openVectors(shared, fd),
    quality: shared.quality.byteLength > 0 ? new Float64Array(shared.quality) : null,
    ...openIds(shared),
    metadataOf: openMetadata(shared, fd),
  };
}

function openVectors({ vectors, count, dimensions }: SharedItems, fd: number): Vectors {
  if (typeof vectors !== 'number') return memoryVectors(vectors, count, dimensions);
  return {
    count,
    dimensions,
    read(first: number, rows: number, out: Float32Array, offset: number): void {
      const length = rows * dimensions;
      if (first < 0 || first + rows > count || offset + length > out.length) {
        throw new RangeError(`Cannot read ${rows} rows from row ${first} of ${count}`);
      }
      readExactly(fd, out.subarray(offset, offset + length), vectors + first * dimensions * 4);
    },
  };
}

function openIds({ idText, idOffsets, idSlots, count }: SharedItems): Pick<ItemTable, 'idOf' | 'rowOf'> {
  if (idOffsets.byteLength === 0) return { idOf: (row) => String(row), rowOf: (id) => numberedRow(id, count) };
  const index: IdIndex = {
    text: Buffer.from(idText),
    offsets: new Uint32Array(idOffsets),
    slots: new Uint32Array(idSlots),
  };
  return { idOf: (row) => idAt(index, row), rowOf: (id) => index.slots[findSlot(index, id, hashId(id))] - 1 };
}

function openMetadata({ metadataText, metadataOffsets }: SharedItems, fd: number): ItemTable['metadataOf'] {
  if (metadataOffsets.byteLength === 0) return () => undefined;
  const offsets = new Float64Array(metadataOffsets);
  return (row) => {
    const start = offsets[row];
    const length = offsets[row + 1] - start;
    if (length === 0) return undefined;
    if (typeof metadataText !== 'number') return JSON.parse(Buffer.from(metadataText, start, length).toString());
    const bytes = Buffer.allocUnsafe(length);
    readExactly(fd, bytes, metadataText + start);
    return JSON.parse(bytes.toString());
  };
}
