// Hadamard's step. The chosen directions J are no longer orthogonal over the items that remain, so they are kept
// with the determinant of their covariance over the product of the bounds on its diagonal. See docs/low-rank.md.
import { cholesky, solveLower } from '../../../linalg/cholesky.js';
import { type Matrix, matrix, transpose, zeroMatrix } from '../../../linalg/matrix.js';
import { gram, multiplyTransposed } from '../../../linalg/products.js';
import { addProduct } from '../../kernel/kernel.js';
import { accumulate } from '../../numbers/arrays.js';
import { orthonormalize } from '../../numbers/orthonormal.js';
import { drawCumulative } from '../../numbers/random.js';
import type { Drift } from '../../state/spectral/drift.js';
import type { LowRankView } from '../../state/spectral/view.js';
import type { Budget } from '../../work/budget.js';
import { projectionCost } from '../../work/cost.js';
import { type Thinning, whiteningOf } from './proposals.js';

/** The covariance of some directions, each divided by the root of its bound. */
export interface Block {
  /** 1 over the root of each bound. */
  scales: Float64Array;
  /** Its Cholesky factor. */
  factor: Matrix;
  logDeterminant: number;
  /** At most its least eigenvalue, by Gershgorin's discs. It may be negative. */
  floor: number;
}

/** A `floor` that is close enough to 1 to be used as it is. */
const WELL_CONDITIONED = 0.7;
/** Batches of proposals for each direction, beyond which they count as unforeseen work. */
const USUAL_BATCHES = 4;

/**
 * Null if it is singular. `subtracted` holds the features of items to leave out. `given` holds the included items'
 * entries, and is overwritten with an orthonormal basis of their scaled rows.
 */
export function blockOf(
  view: LowRankView,
  drift: Drift | null,
  chosen: number[],
  subtracted: Matrix | null,
  given: Matrix | undefined,
): Block | null {
  const k = chosen.length;
  const rank = view.state.directions.values.length;
  const factor = zeroMatrix(k, k);
  const { data } = factor;
  const scales = new Float64Array(k).fill(1);
  for (let a = 0; a < k; a++) {
    if (drift) {
      scales[a] = 1 / Math.sqrt(drift.bounds[chosen[a]]);
      for (let b = 0; b < k; b++) data[a * k + b] = drift.covariance[chosen[a] * rank + chosen[b]];
    } else data[a * k + a] = 1;
  }
  if (subtracted) {
    const columns = multiplyTransposed(whiteningOf(view, chosen), subtracted);
    addProduct(factor, -1, columns, columns);
  }
  let floor = 1;
  for (let a = 0; a < k; a++) {
    let row = 0;
    for (let b = 0; b < k; b++) {
      data[a * k + b] *= scales[a] * scales[b];
      row += Math.abs(data[a * k + b]);
    }
    floor = Math.min(floor, 2 * data[a * k + a] - row);
  }
  if (given) {
    scaleRows(scales, given);
    if (orthonormalize(given) === -Infinity) return null;
    // Only the covariance across the included items counts. Along them it may vanish, so there it is made large.
    if (floor < WELL_CONDITIONED && given.rows > 0) {
      const columns = transpose(given);
      addProduct(factor, 1, columns, columns);
    }
  }
  if (cholesky(factor) >= 0) return null;
  let logDeterminant = 0;
  for (let a = 0; a < k; a++) logDeterminant += 2 * Math.log(data[a * k + a]);
  return { scales, factor, logDeterminant, floor };
}

/** Divides entries in the old eigenvectors by the roots of the bounds, and returns each row's squared length. */
function scaleRows(scales: Float64Array, { rows, cols, data }: Matrix): number[] {
  const lengths: number[] = [];
  for (let i = 0; i < rows; i++) {
    let squared = 0;
    for (let j = 0; j < cols; j++) {
      data[i * cols + j] *= scales[j];
      squared += data[i * cols + j] * data[i * cols + j];
    }
    lengths.push(squared);
  }
  return lengths;
}

/** The tables propose in proportion to `‖x‖²` for the scaled entries x, and `‖F⁻¹x‖² ≤ ‖x‖² / least eigenvalue`. */
export function thinningOf(
  block: Block,
  drift: Drift | null,
  chosen: number[],
  isOut: (position: number) => boolean,
  budget: Budget,
): Thinning {
  const k = chosen.length;
  const least = block.floor >= WELL_CONDITIONED ? block.floor : Math.max(block.floor, leastByInverse(block.factor));
  const totals = block.scales.map((scale, a) => scale * scale * (drift ? drift.masses[chosen[a]] : 1));
  accumulate(totals);
  let batches = 0;
  return {
    pick: (random) => drawCumulative(totals, 0, k, random),
    apply(positions, entries, random) {
      if (++batches > USUAL_BATCHES * k) budget.overrun(projectionCost(1, 16 * k * k) + 1e-5);
      const lengths = scaleRows(block.scales, entries);
      solveLower(block.factor, entries);
      const { data } = entries;
      for (let i = 0; i < positions.length; i++) {
        let squared = 0;
        for (let j = i * k; j < (i + 1) * k; j++) squared += data[j] * data[j];
        if (isOut(positions[i]) || random() * lengths[i] >= least * squared) positions[i] = -1;
      }
    },
  };
}

/** No eigenvalue of the inverse exceeds its largest absolute row sum. */
function leastByInverse(factor: Matrix): number {
  const k = factor.rows;
  const rows = zeroMatrix(k, k);
  for (let a = 0; a < k; a++) rows.data[a * k + a] = 1;
  solveLower(factor, rows);
  const { data } = gram(rows);
  let most = 0;
  for (let a = 0; a < k; a++) {
    let row = 0;
    for (let b = 0; b < k; b++) row += Math.abs(data[a * k + b]);
    most = Math.max(most, row);
  }
  return 1 / most;
}

/** Some rows and columns of a matrix. */
export function submatrix({ cols, data }: Matrix, rows: number[], chosen: number[]): Matrix {
  const result = matrix(rows.length, chosen.length);
  for (let i = 0; i < rows.length; i++) {
    for (let j = 0; j < chosen.length; j++) result.data[i * chosen.length + j] = data[rows[i] * cols + chosen[j]];
  }
  return result;
}
