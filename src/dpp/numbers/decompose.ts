import { diagonalize } from '../../linalg/eigen.js';
import type { Matrix } from '../../linalg/matrix.js';
import { tridiagonalize } from '../../linalg/tridiagonal.js';
import { range } from './arrays.js';

/** Eigenvalues below this share of the largest are rounding error. */
const NOISE = 1e-14;

/** Up to `most` eigenvalues of a positive semidefinite matrix, decreasing, with their eigenvectors as rows. */
export function decompose(symmetric: Matrix, most = Infinity): { values: Float64Array; vectors: Matrix } {
  const { values, vectors } = diagonalize(tridiagonalize(symmetric));
  let rank = 0;
  while (rank < Math.min(most, values.length) && values[rank] > Math.max(0, NOISE * values[0])) rank++;
  return { values: Float64Array.from(values.subarray(0, rank)), vectors: vectors(range(0, rank)) };
}
