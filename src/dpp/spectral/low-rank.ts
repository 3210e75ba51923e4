// For L = ΦΦᵀ with few columns. The eigenvectors of L are Φv / √λ, for the eigenpairs (λ, v) of the covariance ΦᵀΦ.
// They are never written out: a table holds their squares summed over small groups of items.
import { type Matrix, matrix, matrixFrom, rowOf, transpose, zeroMatrix } from '../../linalg/matrix.js';
import { addScaled, gram, multiplyTransposed, multiplyVector, scaleEntries } from '../../linalg/products.js';
import { floats, scratch } from '../../linalg/workspace.js';
import { accumulate, range } from '../arrays.js';
import { eigenCost, loopCost, productCost } from '../cost.js';
import type { Kernel, KernelSpec } from '../kernel/kernel.js';
import { drawCumulative, type Random } from '../random.js';
import { kept, shareable } from '../shared.js';
import type { Spectrum } from '../spectrum.js';
import { decompose } from './decompose.js';
import type { Propose } from './projection.js';

export interface Directions {
  values: Float64Array;
  /** Each v / √λ, one after another. */
  whitening: Float64Array;
  /** Items in a group of the table. */
  group: number;
}

export interface LowRankState {
  kind: 'low-rank';
  kernel: KernelSpec;
  spectrum: Spectrum;
  directions: Directions;
  shardSize: number;
  /** For each shard and eigenvector, running totals over the shard's groups. */
  tables: Float64Array[];
  /** For each eigenvector, running totals over the shards. */
  totals: Float64Array;
}

const MOST_DIMENSIONS = 2048;
const TABLE_BYTES = 2 ** 28;

export function lowRankCost(kernel: Kernel): number {
  const { size: n, similarity } = kernel;
  const d = similarity.dimensions;
  if (!similarity.hasFeatures || d > MOST_DIMENSIONS) return Infinity;
  return 2 * kernel.cost(n, 0) + productCost(n, d, 1.5 * d) + loopCost(2 * n * d) + eigenCost(d, d);
}

/** The covariance of the items `from ≤ i < to`. */
export function covarianceOf(kernel: Kernel, from: number, to: number, tick: () => void): Float64Array {
  const total = zeroMatrix(kernel.similarity.dimensions, kernel.similarity.dimensions);
  kernel.forBlocks(from, to, (batch) => {
    tick();
    addScaled(total.data, 1, gram(transpose(kernel.features(batch))).data);
  });
  return kept(total.data);
}

/** The eigenvalues of a covariance, and as rows its eigenvectors over their roots. */
export function whiten(covariance: Matrix): { values: Float64Array; whitening: Matrix } {
  const { values, vectors } = decompose(covariance);
  const scales = floats(values.length);
  for (let j = 0; j < scales.length; j++) scales[j] = 1 / Math.sqrt(values[j]);
  scaleEntries(vectors, scales, null);
  return { values, whitening: vectors };
}

export function directionsOf(kernel: Kernel, covariances: Float64Array[]): Directions {
  const d = kernel.similarity.dimensions;
  const total = zeroMatrix(d, d);
  for (const part of covariances) scratch(() => addScaled(total.data, 1, matrixFrom(part, d, d).data));
  const { values, whitening } = whiten(total);
  // Small groups make a proposal cheap; they grow only to keep the table of a very large dataset in bounds.
  const group = Math.min(256, Math.max(4, Math.ceil((kernel.size * values.length * 8) / TABLE_BYTES)));
  return { values, whitening: kept(whitening.data), group };
}

export function tableOf(
  kernel: Kernel,
  directions: Directions,
  from: number,
  to: number,
  tick: () => void,
): Float64Array {
  const rank = directions.values.length;
  const groups = Math.ceil((to - from) / directions.group);
  const table = shareable<Float64Array>(Float64Array, rank * groups);
  const whitening = matrixFrom(directions.whitening, rank, kernel.similarity.dimensions);
  kernel.forBlocks(from, to, (batch, start) => {
    tick();
    const { data, cols } = multiplyTransposed(whitening, kernel.features(batch));
    const groupOf = range(start - from, start - from + cols).map((i) => i / directions.group);
    for (let j = 0; j < rank; j++) {
      for (let i = 0; i < cols; i++) table[j * groups + groupOf[i]] += data[j * cols + i] ** 2;
    }
  });
  for (let j = 0; j < rank; j++) accumulate(table, j * groups, (j + 1) * groups);
  return table;
}

export function assembleLowRank(
  kernel: KernelSpec,
  directions: Directions,
  shardSize: number,
  tables: Float64Array[],
): LowRankState {
  const { values } = directions;
  const totals = new Float64Array(values.length * tables.length);
  for (let j = 0; j < values.length; j++) {
    tables.forEach((table, shard) => {
      totals[j * tables.length + shard] = table[((j + 1) * table.length) / values.length - 1];
    });
    accumulate(totals, j * tables.length, (j + 1) * tables.length);
  }
  return { kind: 'low-rank', kernel, spectrum: { values, rest: 0 }, directions, shardSize, tables, totals };
}

/** The whitening rows of the chosen eigenvectors, in the workspace. */
export function whiteningOf({ directions }: LowRankState, chosen: ArrayLike<number>, dimensions: number): Matrix {
  const rows = matrix(chosen.length, dimensions);
  for (let j = 0; j < chosen.length; j++) {
    rows.data.set(directions.whitening.subarray(chosen[j] * dimensions, (chosen[j] + 1) * dimensions), j * dimensions);
  }
  return rows;
}

/** Draws an item in proportion to its square in one eigenvector: a shard, a group in it, then an item in that. */
export function drawOnEigenvector(
  kernel: Kernel,
  { tables, totals, directions, shardSize }: LowRankState,
  eigenvector: number,
  whitening: Float64Array,
  random: Random,
): { position: number; features: Float64Array } {
  const shard = drawCumulative(totals, eigenvector * tables.length, tables.length, random);
  const groups = tables[shard].length / directions.values.length;
  const start =
    shard * shardSize + directions.group * drawCumulative(tables[shard], eigenvector * groups, groups, random);
  const end = Math.min(start + directions.group, (shard + 1) * shardSize, kernel.size);
  const features = kernel.features(kernel.load(range(start, end)));
  const squares = multiplyVector(features, whitening);
  for (let i = 0; i < squares.length; i++) squares[i] *= squares[i];
  accumulate(squares);
  const member = drawCumulative(squares, 0, squares.length, random);
  return { position: start + member, features: rowOf(features, member) };
}

export function proposeLowRank(kernel: Kernel, state: LowRankState, chosen: number[], random: Random): Propose {
  const whitening = whiteningOf(state, chosen, kernel.similarity.dimensions);
  return (j, out) =>
    scratch(() => {
      const { position, features } = drawOnEigenvector(kernel, state, chosen[j], rowOf(whitening, j), random);
      multiplyVector(whitening, features, out);
      return position;
    });
}
