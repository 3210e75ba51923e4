// The parts of writes and compactions that pass over many items.
import { closeSync, openSync } from 'node:fs';
import { shareable } from '../../dpp/numbers/shared.js';
import { Budget } from '../../dpp/work/budget.js';
import { DppError } from '../../errors.js';
import { type IngestJob, ingestFile } from '../../ingest/ingest.js';
import { show } from '../../ingest/validate.js';
import { checkRemoval } from '../../request/removal.js';
import { select } from '../../request/selection.js';
import { type ItemsRef, loadItems, readItemsHeader } from '../../store/items/load.js';
import { openItems } from '../../store/items/table.js';
import { ItemsWriter } from '../../store/items/writer.js';
import { openRef } from '../../store/tail/view.js';
import { itemAt } from '../stored-items.js';
import { tooManyBytes } from './edits.js';

type Tick = () => void;

/** Items by column, which cross threads faster than objects do. */
export interface Batch {
  ids: string[];
  vectors: Float32Array;
  quality: number[];
  metadata: string[];
  warnings: string[];
}

export async function readItems(
  job: Omit<IngestJob, 'onProgress'> & { mostBytes: number },
  tick: Tick,
): Promise<Batch> {
  const { count, dimensions, warnings } = await ingestFile({ ...job, onProgress: tick });
  if ((await readItemsHeader(job.destination)).bytes > job.mostBytes) throw tooManyBytes(job.mostBytes);
  const shared = await loadItems(job.destination, { resident: false, blocking: true });
  const fd = openSync(job.destination, 'r');
  try {
    const table = openItems(shared, fd);
    const vectors = shareable<Float32Array>(Float32Array, count * dimensions);
    table.vectors.read(0, count, vectors, 0);
    const each = <T>(value: (row: number) => T): T[] => Array.from({ length: count }, (_, row) => value(row));
    const quality = each((row) => table.quality?.[row] ?? 1);
    const metadata = each((row) => JSON.stringify(table.metadataOf(row)) ?? '');
    return { ids: each(table.idOf), vectors, quality, metadata, warnings };
  } finally {
    closeSync(fd);
  }
}

export function matchRows(
  { items: ref, filter, seconds }: { items: ItemsRef; filter: object; seconds: number },
  tick: Tick,
): { rows: Int32Array; warnings: string[] } {
  const memos = new Map<string, unknown>();
  function remember<T>(key: string, build: () => T): T {
    if (!memos.has(key)) memos.set(key, build());
    return memos.get(key) as T;
  }
  const budget = new Budget(seconds, { remember, beforeWork: tick });
  const items = openRef(ref);
  const warnings = checkRemoval(items, filter, budget);
  return { rows: select(items, filter, budget, false).rows(), warnings };
}

/** Writes the items that are present to a new items file, and returns how many they are. */
export function fold(task: { items: ItemsRef; destination: string; refuseZero: boolean }, tick: Tick): number {
  const items = openRef(task.items);
  const vector = new Float32Array(items.vectors.dimensions);
  const writer = new ItemsWriter(task.destination);
  try {
    for (let row = 0; row < items.vectors.count; row++) {
      if (row % 1024 === 0) tick();
      if (items.changes?.isRemoved(row)) continue;
      const { id, quality, metadata } = itemAt(items, row, vector);
      if (task.refuseZero && vector.every((value) => value === 0)) {
        const fault = 'is a zero vector, which has no direction for `cosine` or `normalize`. Remove it or use `rbf`.';
        throw new DppError('invalid_kernel', `Item ${show(id)} ${fault}`);
      }
      writer.add(vector, id, quality, metadata || undefined);
    }
    const { count } = writer;
    if (count === 0) writer.add(vector.fill(1));
    writer.finish(vector.length, tick);
    return count;
  } catch (error) {
    writer.discard();
    throw error;
  }
}
