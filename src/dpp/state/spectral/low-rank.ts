// For L = ΦΦᵀ with few columns. The eigenvectors of L are Φv / √λ, for the eigenpairs (λ, v) of the covariance ΦᵀΦ.
// They are never written out: a table holds their squares summed over small groups of items.
import { type Matrix, matrixFrom, transpose, zeroMatrix } from '../../../linalg/matrix.js';
import { addScaled, gram, multiplyTransposed, scaleEntries } from '../../../linalg/products.js';
import { floats, scratch } from '../../../linalg/workspace.js';
import type { Kernel, KernelShape, KernelSpec } from '../../kernel/kernel.js';
import type { Similarity } from '../../kernel/similarity.js';
import { accumulate, range } from '../../numbers/arrays.js';
import { decompose } from '../../numbers/decompose.js';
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
  /** Under a ridge the directions and tables describe ΦΦᵀ alone, and the ridge's trace is the spectrum's `rest`. */
  kind: 'low-rank' | 'ridge';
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

/** The similarity is the Gram matrix of the loaded points, but for any ridge. */
export function isDotProduct({ spec: { type } }: Similarity): boolean {
  return type === 'linear' || type === 'cosine';
}

export function lowRankCost(kernel: KernelShape): number {
  const { size: n, similarity } = kernel;
  const d = similarity.dimensions;
  if (!isDotProduct(similarity) || d > MOST_DIMENSIONS) return Infinity;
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

/** The sum of eigenvector j's squares over the items of a table. */
export function massIn(table: Float64Array, j: number, rank: number): number {
  return table[((j + 1) * table.length) / rank - 1];
}

export function assembleLowRank(
  kernel: Kernel,
  directions: Directions,
  shardSize: number,
  tables: Float64Array[],
): LowRankState {
  const { values } = directions;
  const totals = new Float64Array(values.length * tables.length);
  for (let j = 0; j < values.length; j++) {
    tables.forEach((table, shard) => {
      totals[j * tables.length + shard] = massIn(table, j, values.length);
    });
    accumulate(totals, j * tables.length, (j + 1) * tables.length);
  }
  const { ridge } = kernel.similarity.spec;
  let rest = 0;
  if (ridge > 0) for (let i = 0; i < kernel.size; i++) rest += ridge * Math.exp(kernel.logWeightAt(i));
  const kind = ridge > 0 ? 'ridge' : 'low-rank';
  return { kind, kernel: kernel.spec, spectrum: { values, rest }, directions, shardSize, tables, totals };
}
