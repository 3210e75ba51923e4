// Which items pass a filter.
import { createHash } from 'node:crypto';
import { shareable } from '../dpp/numbers/shared.js';
import type { Budget } from '../dpp/work/budget.js';
import { loopCost } from '../dpp/work/cost.js';
import type { ItemTable } from '../store/items/table.js';
import { compileFilter } from './filter.js';

/** The present items that pass a filter, or all of them. */
export interface Selection {
  /** Names it in the cache; null for inline items. */
  key: string | null;
  filtered: boolean;
  /** Predicted seconds for one call of `admits`. */
  testSeconds: number;
  admits(row: number): boolean;
  /** Increasing. It may pass over every item. */
  rows(): Int32Array;
}

/** `cached` says that the items are a dataset, for which the host keeps memos. */
export function select(items: ItemTable, filter: object | undefined, budget: Budget, cached: boolean): Selection {
  const { changes } = items;
  const test = filter !== undefined && Object.keys(filter).length > 0 ? compileFilter(filter) : null;
  const name = test ? `filter ${createHash('sha256').update(JSON.stringify(filter)).digest('base64')}` : 'all';
  const key = cached ? `${changes ? `${changes.key} ` : ''}${name}` : null;
  const testSeconds = loopCost(test ? 500 + 20 * test.tests : 5);
  const admits = (row: number): boolean => !changes?.isRemoved(row) && (test?.matches(items.metadataOf(row)) ?? true);
  function list(): Int32Array {
    const { count } = items.vectors;
    budget.spend(count * testSeconds, `Filtering ${count} items`);
    const passed: number[] = [];
    for (let row = 0; row < count; row++) {
      if (row % 1024 === 0) budget.host.beforeWork(0);
      if (admits(row)) passed.push(row);
    }
    const rows = shareable<Int32Array>(Int32Array, passed.length);
    rows.set(passed);
    return rows;
  }
  return { key, filtered: test !== null, testSeconds, admits, rows: () => budget.remember(key && `${key} rows`, list) };
}
