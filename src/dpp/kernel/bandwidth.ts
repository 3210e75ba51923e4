import { rowOf } from '../../linalg/matrix.js';
import { gram } from '../../linalg/products.js';
import { scratch } from '../../linalg/workspace.js';
import type { Budget } from '../work/budget.js';
import { blockCost, loopCost } from '../work/cost.js';
import type { Vectors } from './items.js';
import { Kernel, weightedSpec } from './kernel.js';
import { PivotedCholesky } from './pivoted-cholesky.js';
import { Similarity } from './similarity.js';

const SAMPLE_SIZE = 512;
/** A prime above any number of items, so that its multiples visit every row, scattered. */
const STRIDE = 2_654_435_761;
/** The share of an item that must be left after maxK − 1 others for the rank to count as high enough. */
const LEAST_PIVOT = 1e-5;
/** So few items are decomposed whole, which resolves a far smaller share. */
const MOST_DECOMPOSED = 1000;
const LEAST_DECOMPOSED_PIVOT = 1e-11;

/** Rows with different vectors, from all over the dataset: a few hundred, or all there are. */
export function distinctRows(vectors: Vectors, budget: Budget): Int32Array {
  const { count, dimensions } = vectors;
  const vector = new Float32Array(dimensions);
  const bytes = Buffer.from(vector.buffer);
  const rows = new Map<string, number>();
  for (let i = 0, row = 0; i < count && rows.size < SAMPLE_SIZE; i++, row = (row + STRIDE) % count) {
    budget.spend(loopCost(200 + 2 * dimensions), 'Choosing a bandwidth');
    vectors.read(row, 1, vector, 0);
    rows.set(bytes.toString('latin1'), row);
  }
  return Int32Array.from(rows.values());
}

/** The median distance between these items, narrowed until the kernel has the numerical rank for `maxK` of them. */
export function chooseBandwidth(
  similarity: Similarity,
  rows: Int32Array,
  maxK: number,
  budget: Budget,
): { median: number; bandwidth: number } {
  const n = rows.length;
  budget.spend(blockCost(n, n / 2, similarity.dimensions) + loopCost(20 * n * n), 'Choosing a bandwidth');
  const distances = scratch(() => pairDistances(similarity, rows));
  const positive = distances.filter((distance) => distance > 0).sort();
  if (positive.length === 0) return { median: 1, bandwidth: 1 };
  const median = (positive[(positive.length - 1) >> 1] + positive[positive.length >> 1]) / 2;

  const k = Math.min(maxK, n, SAMPLE_SIZE / 2);
  let bandwidth = median;
  const narrow = (rank: number, leastPivot: number): void => {
    while (!hasRank(similarity, rows, { bandwidth, rank, leastPivot }, budget)) bandwidth *= 0.8;
  };
  if (n > maxK || similarity.items.vectors.count > MOST_DECOMPOSED) {
    narrow(Math.min(k, itemsApart(distances, n, 0)), LEAST_PIVOT);
  } else {
    // Among a handful of items, narrowing until two near-duplicates differ well would make all others look unrelated.
    narrow(Math.min(k, itemsApart(distances, n, median / 100)), LEAST_PIVOT);
    narrow(Math.min(k, itemsApart(distances, n, 0)), LEAST_DECOMPOSED_PIVOT);
  }
  return { median, bandwidth };
}

/** How many items are further than `least` from all before them. */
function itemsApart(distances: Float64Array, n: number, least: number): number {
  let apart = 0;
  for (let i = 0, at = 0; i < n; at += i++) if (distances.subarray(at, at + i).every((each) => each > least)) apart++;
  return apart;
}

/** The lower triangle, row by row. */
function pairDistances(similarity: Similarity, rows: Int32Array): Float64Array {
  const { points, norms } = similarity.load(rows);
  const dots = gram(points);
  const distances = new Float64Array((rows.length * (rows.length - 1)) / 2);
  for (let i = 0, at = 0; i < rows.length; i++) {
    for (let j = 0; j < i; j++) {
      const scale = norms[i] + norms[j];
      let squared = scale - 2 * dots.data[i * dots.cols + j];
      if (squared < 1e-6 * scale) squared = squaredDistance(rowOf(points, i), rowOf(points, j));
      // Vectors of one direction differ by rounding once they are scaled to unit length.
      distances[at++] = similarity.spec.normalize && squared < 1e-13 ? 0 : Math.sqrt(squared);
    }
  }
  return distances;
}

function squaredDistance(a: Float64Array, b: Float64Array): number {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += (a[i] - b[i]) ** 2;
  return total;
}

function hasRank(
  { items, spec }: Similarity,
  rows: Int32Array,
  { bandwidth, rank, leastPivot }: { bandwidth: number; rank: number; leastPivot: number },
  budget: Budget,
): boolean {
  return scratch(() => {
    const kernel = new Kernel(new Similarity(items, { ...spec, bandwidth }), weightedSpec(rows, null));
    const pivots = new PivotedCholesky(kernel, rank, budget).take(rank);
    return pivots.filter(({ logMass }) => logMass >= Math.log(leastPivot)).length === rank;
  });
}
