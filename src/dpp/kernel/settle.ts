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
  if (type === 'precomputed') checkPrecomputed(items, ridge, budget);
  if (type !== 'rbf') return { spec, warnings: [] };

  const rows = distinctRows(items.vectors, budget);
  if (!normalize) spec.centre = meanOf(items.vectors, rows);
  const warnings = options.kernel || normalize ? [] : warningOnLengths(items.vectors, rows);
  if (options.bandwidth !== undefined) return { spec: { ...spec, bandwidth: options.bandwidth }, warnings };

  const { median, bandwidth } = scratch(() => chooseBandwidth(new Similarity(items, spec), rows, maxK, budget));
  const narrowed =
    `The bandwidth was narrowed from the median distance, ${median.toPrecision(3)}, to ${bandwidth.toPrecision(3)}, ` +
    `so that slates of up to ${maxK} items (maxK) are possible.`;
  return { spec: { ...spec, bandwidth }, warnings: bandwidth < median ? [...warnings, narrowed] : warnings };
}

/** In a few dimensions vectors are places, whose lengths say nothing. In more they are embeddings. */
const MOST_SPATIAL = 4;

/** Under rbf, short vectors are all alike and long ones all unlike, whatever their directions. */
function warningOnLengths(vectors: Vectors, rows: Int32Array): string[] {
  if (vectors.dimensions <= MOST_SPATIAL) return [];
  const vector = new Float32Array(vectors.dimensions);
  const lengths = Float64Array.from(rows, (row) => {
    vectors.read(row, 1, vector, 0);
    return Math.sqrt(vector.reduce((total, value) => total + value * value, 0));
  })
    .filter((length) => length > 0)
    .sort();
  const margin = Math.floor(lengths.length / 20);
  const ratio = lengths[lengths.length - 1 - margin] / lengths[margin];
  if (!(lengths.length >= 20 && ratio >= 4)) return [];
  return [
    `The vectors' lengths vary about ${Number(ratio.toPrecision(2))}-fold, and the default kernel, rbf, takes a ` +
      'difference in length for a difference in kind. If direction is what matters, set kernel to cosine or normalize to true.',
  ];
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
