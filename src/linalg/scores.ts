import { addressOf, allocate, floats, kernels, type RowList, reach } from './workspace.js';

/** In the order in which the kernels number them. */
export const METRICS = ['dot', 'cosine', 'euclidean'] as const;
export type ScoreMetric = (typeof METRICS)[number];

/** A query vector in the workspace. */
export interface Target {
  vector: Float64Array;
  length: number;
  metric: ScoreMetric;
}

function run(source: Float32Array, used: number, list: number, rows: number, target: Target): Float64Array {
  const d = target.vector.length;
  const scores = floats(rows);
  const query = addressOf(target.vector, d);
  const metric = METRICS.indexOf(target.metric);
  kernels().score(
    reach(source, used * d),
    list,
    rows,
    d,
    query,
    target.length,
    metric,
    scores.byteOffset,
    allocate(d, 8),
  );
  return scores;
}

/** The scores of the first `rows` float32 rows. A score depends only on its row and the target. */
export function scoreRun(source: Float32Array, rows: number, target: Target): Float64Array {
  return run(source, rows, 0, rows, target);
}

/** The scores of the rows that `listInPlace` listed, which are read where they lie. */
export function scoreListed(source: Float32Array, { list }: RowList, target: Target): Float64Array {
  return run(source, 0, list.byteOffset, list.length, target);
}
