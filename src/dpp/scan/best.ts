// The items that score best against a query vector.
import type { Items } from '../kernel/items.js';
import type { Budget } from '../work/budget.js';
import { blockCost } from '../work/cost.js';

export const METRICS = ['dot', 'cosine', 'euclidean'] as const;
export type ScoreMetric = (typeof METRICS)[number];

export interface Query {
  vector: Float64Array;
  /** `euclidean` scores minus the distance. Under `cosine` a zero vector scores 0. */
  metric: ScoreMetric;
  /** How many rows to return at most. */
  pool: number;
  /** Asked only of rows that might enter the pool. Removed rows never do. */
  admits?(row: number): boolean;
  /** Where few rows are eligible: those rows, increasing. No others are read. */
  among?: Int32Array;
}

/** Best first; of equal scores, the earlier row first. The scores are exactly those of `scoreRows`. */
export interface Best {
  rows: Int32Array;
  scores: Float64Array;
}

export function scoreRows(
  { vectors }: Items,
  rows: Int32Array,
  { vector, metric }: Pick<Query, 'vector' | 'metric'>,
  budget: Budget,
): Float64Array {
  budget.spend(blockCost(rows.length, 4, vectors.dimensions), `Scoring ${rows.length} items`);
  const item = new Float32Array(vectors.dimensions);
  const length = Math.sqrt(vector.reduce((total, value) => total + value * value, 0));
  return Float64Array.from(rows, (row) => {
    vectors.read(row, 1, item, 0);
    let product = 0;
    let squared = 0;
    for (let j = 0; j < item.length; j++) {
      product += item[j] * vector[j];
      squared += (metric === 'euclidean' ? item[j] - vector[j] : item[j]) ** 2;
    }
    if (metric === 'euclidean') return -Math.sqrt(squared);
    return metric === 'dot' ? product : product && product / (length * Math.sqrt(squared));
  });
}

/** One answer for each query. `cached` says that the items are a dataset, for which the host keeps memos. */
export function bestRows(items: Items, queries: Query[], budget: Budget, _cached: boolean): Best[] {
  return queries.map((query) => {
    const all = query.among ?? new Int32Array(items.vectors.count).map((_, row) => row);
    const rows = all.filter((row) => !items.changes?.isRemoved(row) && (query.admits?.(row) ?? true));
    const scores = scoreRows(items, rows, query, budget);
    const order = rows.map((_, at) => at).sort((a, b) => scores[b] - scores[a] || a - b);
    const best = order.subarray(0, query.pool);
    return { rows: best.map((at) => rows[at]), scores: Float64Array.from(best, (at) => scores[at]) };
  });
}
