import { setImmediate } from 'node:timers/promises';
import type { ItemTable } from '../store/items/table.js';
import type { StoredItem } from './service.js';

/** Copying this many numbers holds the event loop for about a millisecond. */
const NUMBERS_PER_TURN = 2 ** 15;

export function storedItem(table: ItemTable, row: number): StoredItem {
  const vector = new Float32Array(table.vectors.dimensions);
  table.vectors.read(row, 1, vector, 0);
  const item: StoredItem = { id: table.idOf(row), vector: Array.from(vector) };
  if (table.quality) item.quality = table.quality[row];
  const metadata = table.metadataOf(row);
  if (metadata) item.metadata = metadata;
  return item;
}

export async function pageOfItems(
  table: ItemTable,
  offset: number,
  limit: number,
): Promise<{ items: StoredItem[]; total: number }> {
  const { count, dimensions } = table.vectors;
  const rowsPerTurn = Math.ceil(NUMBERS_PER_TURN / dimensions);
  const items: StoredItem[] = [];
  for (let row = offset; row < Math.min(count, offset + limit); row++) {
    if (items.push(storedItem(table, row)) % rowsPerTurn === 0) await setImmediate();
  }
  return { items, total: count };
}
