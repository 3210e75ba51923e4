import { memoryVectors } from '../dpp/kernel/items.js';
import { type KernelOptions, usesUnitLength } from '../dpp/options.js';
import {
  asVector,
  checkDimensions,
  checkId,
  checkMetadata,
  checkQuality,
  checkVector,
  ItemFault,
  isRecord,
  show,
} from '../ingest/validate.js';
import type { Limits } from '../limits.js';
import type { ItemTable } from '../store/items/table.js';
import { invalid } from './check.js';
import type { InlineItem } from './types.js';

/** Checks items that are given in memory, as those of an upload are checked. */
export function inlineItems(
  given: readonly (InlineItem | number[])[],
  options: KernelOptions,
  limits: Limits,
): ItemTable {
  if (given.length === 0) throw invalid('items is empty.');
  const items = given.map((item) => (isRecord(item) ? item : { vector: item }) as InlineItem);
  const refuseZero = usesUnitLength(options);
  const ids: string[] = [];
  const rows = new Map<string, number>();
  const quality = new Float64Array(items.length);
  let values = new Float32Array(0);
  let dimensions = 0;
  items.forEach((item, row) => {
    try {
      if (row === 0) {
        dimensions = asVector(item.vector).length;
        checkDimensions(dimensions, limits);
        // A first vector that is longer than the rest must not decide how much is allocated.
        const even = items.findIndex(({ vector }) => vector?.length !== dimensions);
        values = new Float32Array(dimensions * (even < 0 ? items.length : even + 1));
      }
      if ((item.id === undefined) !== (items[0].id === undefined)) {
        throw new ItemFault('differs from the first in having an id. Give every item one, or none.');
      }
      const id = checkId(item.id ?? row, limits);
      if (rows.has(id)) throw new ItemFault(`repeats the id of item ${rows.get(id)}.`);
      checkVector(item.vector, values.subarray(row * dimensions, (row + 1) * dimensions), refuseZero);
      checkMetadata(item.metadata, limits);
      quality[row] = checkQuality(item.quality);
      rows.set(id, row);
      ids.push(id);
    } catch (error) {
      if (!(error instanceof ItemFault)) throw error;
      throw error.about(item.id === undefined ? `Item ${row}` : `Item ${row} (id ${show(item.id)})`, 'invalid_request');
    }
  });
  return {
    vectors: memoryVectors(values.buffer, items.length, dimensions),
    quality: quality.some((value) => value !== 1) ? quality : null,
    idOf: (row) => ids[row],
    rowOf: (id) => rows.get(id) ?? -1,
    metadataOf: (row) => items[row].metadata,
  };
}
