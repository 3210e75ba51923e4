import { entriesOf, type Matrix, matrix, requireSize } from './matrix.js';
import { addressOf, floats, kernels } from './workspace.js';

/** a·bᵀ. An entry depends only on its two rows, not on where they stand in a and b. */
export function multiplyTransposed(a: Matrix, b: Matrix): Matrix {
  requireSize(b.cols, a.cols, "The second factor's width");
  const result = matrix(a.rows, b.rows);
  kernels().multiplyTransposed(entriesOf(a), entriesOf(b), result.data.byteOffset, a.rows, b.rows, a.cols);
  return result;
}

/** a·aᵀ, exactly symmetric, in half the work. */
export function gram(a: Matrix): Matrix {
  const result = matrix(a.rows, a.rows);
  kernels().gram(entriesOf(a), result.data.byteOffset, a.rows, a.cols);
  return result;
}

/** a·x. `out` must not overlap x. */
export function multiplyVector(a: Matrix, x: Float64Array, out: Float64Array = floats(a.rows)): Float64Array {
  kernels().multiplyVector(entriesOf(a), a.rows, a.cols, addressOf(x, a.cols), addressOf(out, a.rows));
  return out;
}

export function dot(x: Float64Array, y: Float64Array): number {
  const { length } = x;
  return kernels().dot(addressOf(x, length), addressOf(y, length), length);
}

/** y += factor·x. */
export function addScaled(y: Float64Array, factor: number, x: Float64Array): void {
  const { length } = y;
  kernels().addScaled(addressOf(y, length), factor, addressOf(x, length), length);
}

/** m_ab *= rowScale_a·colScale_b, where null is all ones. */
export function scaleEntries(m: Matrix, rowScale: Float64Array | null, colScale: Float64Array | null): void {
  const byRow = rowScale ? addressOf(rowScale, m.rows) : 0;
  const byColumn = colScale ? addressOf(colScale, m.cols) : 0;
  kernels().scaleEntries(entriesOf(m), m.rows, m.cols, byRow, byColumn);
}
