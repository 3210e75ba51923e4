// The basis of the coordinates: many landmarks, turned towards the principal directions of a sample.
import { solveLower, solveLowerTransposed } from '../../../linalg/cholesky.js';
import { type Matrix, matrix, transpose, zeroMatrix } from '../../../linalg/matrix.js';
import { scaleEntries } from '../../../linalg/products.js';
import { scratch } from '../../../linalg/workspace.js';
import { addProduct, type Kernel, type KernelShape } from '../../kernel/kernel.js';
import { decompose } from '../../numbers/decompose.js';
import { kept } from '../../numbers/shared.js';
import { eigenCost, productCost } from '../../work/cost.js';
import { type Directions, type Whitening, whiteningOf } from '../nystrom/basis.js';
import { poolSize } from '../nystrom/pools.js';

const BLOCK = 512;
/** A direction with less than this share of the largest one's mass is far below the residuals' margin. */
const LEAST_SHARE = 1e-10;

/** The coordinates of the positions `from ≤ i < to` on the whitened landmarks. */
export function whitened(items: Kernel, from: number, to: number, { batch, scales, factor }: Whitening): Matrix {
  const block = matrix(to - from, factor.rows);
  items.forBlocks(from, to, (loaded, start) => {
    block.data.set(items.between(loaded, batch).data, (start - from) * block.cols);
  });
  scaleEntries(block, null, scales);
  solveLower(factor, block);
  return block;
}

/** As `fitBasis`, but it never holds the whole pool's coordinates. */
export function fitDirections(kernel: Kernel, landmarks: Int32Array, pool: Kernel, tick: () => void): Directions {
  return scratch(() => {
    const whitening = whiteningOf(kernel, landmarks);
    const covariance = zeroMatrix(landmarks.length, landmarks.length);
    for (let from = 0; from < pool.size; from += BLOCK) {
      tick();
      scratch(() => {
        const columns = transpose(whitened(pool, from, Math.min(pool.size, from + BLOCK), whitening));
        addProduct(covariance, 1, columns, columns);
      });
    }
    const { values, vectors } = decompose(covariance);
    tick();
    solveLowerTransposed(whitening.factor, vectors);
    scaleEntries(vectors, null, whitening.scales);
    const directions = values.filter((value) => value > LEAST_SHARE * values[0]).length;
    return { landmarks, directions, projection: kept(vectors.data.subarray(0, directions * landmarks.length)) };
  });
}

export function fitCost(kernel: KernelShape, m: number): number {
  const items = poolSize(kernel, m) + m;
  return kernel.cost(items, m) + productCost(items, m, m) + eigenCost(m, m);
}
