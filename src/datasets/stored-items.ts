import type { ItemTable } from '../store/items/table.js';
import { Pace } from '../store/pace.js';
import type { NewItem } from '../store/tail/tail.js';
import type { StoredItem } from './service.js';

export function presentCount({ vectors, changes }: ItemTable): number {
  return vectors.count - (changes?.removed.length ?? 0);
}

/** As a write gives it. The vector is read into `vector`. */
export function itemAt(table: ItemTable, row: number, vector = new Float32Array(table.vectors.dimensions)): NewItem {
  table.vectors.read(row, 1, vector, 0);
  const metadata = JSON.stringify(table.metadataOf(row)) ?? '';
  return { id: table.idOf(row), vector, quality: table.quality?.[row] ?? 1, metadata };
}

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
  const { vectors, changes } = table;
  const pace = new Pace();
  const items: StoredItem[] = [];
  // Without removed rows the page's first row is known. With them, rows are counted up to it.
  let skip = changes?.removed.length ? offset : 0;
  for (let row = offset - skip; row < vectors.count && items.length < limit; row++) {
    if (!changes?.isRemoved(row) && skip-- <= 0) items.push(storedItem(table, row));
    if ((skip < 0 || row % 4096 === 0) && pace.due()) await pace.rest();
  }
  return { items, total: presentCount(table) };
}
