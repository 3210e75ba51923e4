import { diagonalize } from '../../linalg/eigen.js';
import type { Matrix } from '../../linalg/matrix.js';
import { tridiagonalize } from '../../linalg/tridiagonal.js';
import { range } from './arrays.js';

/** Eigenvalues below this share of the largest are rounding error. */
const NOISE = 1e-14;

/** A copy of the decreasing eigenvalues of a positive semidefinite matrix, without those that stand for 0. */
export function aboveNoise(values: Float64Array, most = Infinity): Float64Array {
  let rank = 0;
  while (rank < Math.min(most, values.length) && values[rank] > Math.max(0, NOISE * values[0])) rank++;
  return values.slice(0, rank);
}

/** Up to `most` eigenvalues of a positive semidefinite matrix, decreasing, with their eigenvectors as rows. */
export function decompose(symmetric: Matrix, most = Infinity): { values: Float64Array; vectors: Matrix } {
  const { values: all, vectors } = diagonalize(tridiagonalize(symmetric));
  const values = aboveNoise(all, most);
  return { values, vectors: vectors(range(0, values.length)) };
}
