import { DppError } from '../../../errors.js';
import { cholesky } from '../../../linalg/cholesky.js';
import type { Matrix } from '../../../linalg/matrix.js';
import { scratch } from '../../../linalg/workspace.js';
import { type Kernel, positionOf } from '../../kernel/kernel.js';
import type { ScaledSize } from '../../numbers/spectrum.js';
import type { Plan } from '../../strategy.js';
import { productCost } from '../../work/cost.js';
import type { Marginals } from './mixture.js';

/** A kernel's eigendecomposition, as probabilities need it. */
export interface Eigenbasis {
  kernel: Kernel;
  values: Float64Array;
  /** The numbers that `entries` reads for an item. */
  entryNumbers: number;
  /** These items' entries in all the eigenvectors, a row an item. */
  entries(positions: Int32Array): Matrix;
  /** The kernel of these items among themselves, given any included ones. */
  among(positions: Int32Array): Matrix;
}

/** `items` is about the size of a slate. */
export function probabilitiesOn(
  basis: Eigenbasis,
  marginals: Marginals,
  size: ScaledSize,
  items: number,
): Plan['probabilities'] {
  const { kernel } = basis;
  const logAlpha = 'alpha' in size ? Math.log(size.alpha) : 0;
  const positionsOf = (rows: number[]): Int32Array => Int32Array.from(rows, (row) => positionOf(kernel.spec, row));
  return {
    perSlate: 5e-6 + kernel.cost(2 * items, items) + productCost(items, 2, basis.entryNumbers + items * items),
    of: (rows) =>
      scratch(() => {
        const positions = positionsOf(rows);
        const logWeight = rows.length * logAlpha + logDeterminant(basis.among(positions));
        return {
          inclusion: inclusionOf(basis, marginals, positions),
          logProbability: Math.min(0, logWeight - marginals.logNormalizer),
        };
      }),
    inclusionOf: (rows) => scratch(() => inclusionOf(basis, marginals, positionsOf(rows))),
  };
}

export function inclusionOf(basis: Eigenbasis, { chances, floor }: Marginals, positions: Int32Array): number[] {
  const { data, cols } = basis.entries(positions);
  return Array.from(positions, (_, i) => {
    let total = floor;
    for (let j = 0; j < cols; j++) total += chances[j] * data[i * cols + j] ** 2;
    return Math.min(1, total);
  });
}

export function logDeterminant(block: Matrix): number {
  if (cholesky(block) >= 0) {
    throw new DppError(
      'invalid_kernel',
      'The items are too nearly alike for a probability to be computed. Set withProbabilities to false.',
    );
  }
  let total = 0;
  for (let j = 0; j < block.rows; j++) total += 2 * Math.log(block.data[j * block.cols + j]);
  return total;
}
