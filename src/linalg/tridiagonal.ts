import { entriesOf, type Matrix, orderOf } from './matrix.js';
import { addressOf, floats, kernels, temporary } from './workspace.js';

/** A symmetric matrix as Q·T·Qᵀ, with T tridiagonal. */
export interface Tridiagonal {
  readonly diagonal: Float64Array;
  /** Entry i couples rows i and i + 1. */
  readonly offDiagonal: Float64Array;
  /** Q, as Householder reflectors in the original matrix's storage. */
  readonly reflectors: Matrix;
}

/** Takes over the symmetric a, which must be left alone for as long as eigenvectors may be wanted. */
export function tridiagonalize(a: Matrix): Tridiagonal {
  const n = orderOf(a);
  const diagonal = floats(n);
  const offDiagonal = floats(Math.max(n - 1, 0));
  kernels().tridiagonalize(entriesOf(a), n, diagonal.byteOffset, offDiagonal.byteOffset, temporary(32 * (n + 16)));
  return { diagonal, offDiagonal, reflectors: a };
}

/** e_k of the eigenvalues, in O(nk) and without finding them. The caller scales the matrix to keep it in range. */
export function elementaryOfTridiagonal(t: Tridiagonal, k: number): number {
  if (!Number.isInteger(k) || k < 0) throw new RangeError(`There is no elementary polynomial of degree ${k}.`);
  const n = t.diagonal.length;
  if (k > n) return 0;
  return kernels().elementary(addressOf(t.diagonal, n), addressOf(t.offDiagonal, n - 1), n, k, temporary(16 * (k + 2)));
}
