import { scratch } from '../../linalg/workspace.js';
import { DEFAULT_MAX_K, type KernelOptions } from '../options.js';
import type { Budget } from '../work/budget.js';
import { chooseBandwidth, distinctRows } from './bandwidth.js';
import type { Items, Vectors } from './items.js';
import { checkPrecomputed } from './precomputed.js';
import { Similarity, type SimilaritySpec } from './similarity.js';

/** Checks the items against the kernel, and takes from them what the options leave open. */
export function settleSimilarity(
  items: Items,
  options: KernelOptions,
  budget: Budget,
): { spec: SimilaritySpec; warnings: string[] } {
  const { kernel: type = 'rbf', normalize = false, ridge = 0, maxK = DEFAULT_MAX_K } = options;
  const spec: SimilaritySpec = { type, normalize, ridge, centre: null };
  if (type === 'precomputed') checkPrecomputed(items, budget);
  if (type !== 'rbf') return { spec, warnings: [] };

  const rows = distinctRows(items.vectors, budget);
  if (!normalize) spec.centre = meanOf(items.vectors, rows);
  if (options.bandwidth !== undefined) return { spec: { ...spec, bandwidth: options.bandwidth }, warnings: [] };

  const { median, bandwidth } = scratch(() => chooseBandwidth(new Similarity(items, spec), rows, maxK, budget));
  const narrowed =
    `The bandwidth was narrowed from the median distance, ${median.toPrecision(3)}, to ${bandwidth.toPrecision(3)}, ` +
    `so that slates of up to ${maxK} items (maxK) are possible.`;
  return { spec: { ...spec, bandwidth }, warnings: bandwidth < median ? [narrowed] : [] };
}

/** Rounded to float32, so that subtracting it from a stored vector is exact. */
function meanOf(vectors: Vectors, rows: Int32Array): Float64Array {
  const vector = new Float32Array(vectors.dimensions);
  const total = new Float64Array(vectors.dimensions);
  for (const row of rows) {
    vectors.read(row, 1, vector, 0);
    for (let j = 0; j < total.length; j++) total[j] += vector[j];
  }
  return total.map((value) => Math.fround(value / rows.length));
}
