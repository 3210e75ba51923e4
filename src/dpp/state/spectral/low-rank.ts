// For L = ΦΦᵀ with few columns. The eigenvectors of L are Φv / √λ, for the eigenpairs (λ, v) of the covariance ΦᵀΦ.
// They are never written out: a table holds their squares summed over small groups of items.
import { type Matrix, matrix, matrixFrom, rowOf, rowsOf, transpose, zeroMatrix } from '../../../linalg/matrix.js';
import { addScaled, gram, multiplyTransposed, multiplyVector, scaleEntries } from '../../../linalg/products.js';
import { floats, scratch } from '../../../linalg/workspace.js';
import type { Kernel, KernelShape, KernelSpec } from '../../kernel/kernel.js';
import { accumulate, range } from '../../numbers/arrays.js';
import { decompose } from '../../numbers/decompose.js';
import type { Propose } from '../../numbers/projection.js';
import { drawCumulative, type Random } from '../../numbers/random.js';
import { kept, shareable } from '../../numbers/shared.js';
import type { Spectrum } from '../../numbers/spectrum.js';
import { eigenCost, loopCost, productCost } from '../../work/cost.js';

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

export function lowRankCost(kernel: KernelShape): number {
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
function whiteningOf({ directions }: LowRankState, chosen: ArrayLike<number>, dimensions: number): Matrix {
  const rows = matrix(chosen.length, dimensions);
  for (let j = 0; j < chosen.length; j++) {
    rows.data.set(directions.whitening.subarray(chosen[j] * dimensions, (chosen[j] + 1) * dimensions), j * dimensions);
  }
  return rows;
}

/**
 * Draws an item for each of `eigenvectors`, in proportion to its square there: a shard, a group in it, then an item in
 * that. Returns them with their features, a row each. Many are drawn at once, so that their cache misses overlap.
 */
export function drawOnEigenvectors(
  kernel: Kernel,
  { tables, totals, directions, shardSize }: LowRankState,
  eigenvectors: number[],
  whiteningAt: (index: number) => Float64Array,
  random: Random,
): { positions: number[]; features: Matrix } {
  const members: number[] = [];
  const ends = eigenvectors.map((j) => {
    const shard = drawCumulative(totals, j * tables.length, tables.length, random);
    const groups = tables[shard].length / directions.values.length;
    const start = shard * shardSize + directions.group * drawCumulative(tables[shard], j * groups, groups, random);
    const end = Math.min(start + directions.group, (shard + 1) * shardSize, kernel.size);
    for (let position = start; position < end; position++) members.push(position);
    return members.length;
  });
  const features = kernel.features(kernel.load(new Int32Array(members)));
  const squares = floats(directions.group);
  const positions = ends.map((end, index) => {
    const start = index ? ends[index - 1] : 0;
    multiplyVector(rowsOf(features, start, end), whiteningAt(index), squares);
    for (let i = 0; i < end - start; i++) squares[i] *= squares[i];
    accumulate(squares, 0, end - start);
    const member = start + drawCumulative(squares, 0, end - start, random);
    features.data.copyWithin(index * features.cols, member * features.cols, (member + 1) * features.cols);
    return members[member];
  });
  return { positions, features: rowsOf(features, 0, positions.length) };
}

/** Proposals are independent of what has been accepted, so they are drawn ahead. */
export function proposeLowRank(kernel: Kernel, state: LowRankState, chosen: number[], random: Random): Propose {
  const k = chosen.length;
  const whitening = whiteningOf(state, chosen, kernel.similarity.dimensions);
  const rows = chosen.map((_, j) => rowOf(whitening, j));
  const ahead = Math.min(k, k > 16 ? 16 : 8);
  const entries = floats(ahead * k);
  let positions: number[] = [];
  function refill(): number[] {
    const picks: number[] = [];
    while (picks.length < ahead) picks.push(Math.floor(random() * k));
    const drawn = drawOnEigenvectors(
      kernel,
      state,
      picks.map((j) => chosen[j]),
      (index) => rows[picks[index]],
      random,
    );
    entries.set(multiplyTransposed(drawn.features, whitening).data);
    return drawn.positions;
  }
  return (out) => {
    if (positions.length === 0) positions = scratch(refill);
    const start = (positions.length - 1) * k;
    for (let j = 0; j < k; j++) out[j] = entries[start + j];
    return positions.pop() as number;
  };
}
