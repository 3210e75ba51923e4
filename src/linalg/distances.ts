import { entriesOf, type Matrix, matrix, requireSize } from './matrix.js';
import { addressOf, floats, kernels, listInPlace } from './workspace.js';

/** Points, one a row, with their squared norms. */
export interface Points {
  readonly points: Matrix;
  readonly norms: Float64Array;
}

/** The float32 rows as float64, minus the centre. */
export function widen(source: Float32Array, rows: number, cols: number, centre: Float64Array | null): Points {
  const points = matrix(rows, cols);
  const norms = floats(rows);
  const origin = centre ? addressOf(centre, cols) : 0;
  kernels().widen(addressOf(source, rows * cols), rows, cols, origin, points.data.byteOffset, norms.byteOffset);
  return { points, norms };
}

/**
 * `widen` for some rows of a matrix outside the workspace, which are read in place. Null where the caller must copy
 * them in instead: WebAssembly serves, or a row is not in `source`.
 */
export function gather(
  source: Float32Array,
  rows: Int32Array,
  cols: number,
  centre: Float64Array | null,
): Points | null {
  const list = listInPlace(source, rows, cols);
  if (!list) return null;
  const count = rows.length;
  const points = matrix(count, cols);
  const norms = floats(count);
  const origin = centre ? addressOf(centre, cols) : 0;
  kernels().gather?.(source, list.byteOffset, count, cols, origin, points.data.byteOffset, norms.byteOffset);
  return { points, norms };
}

/**
 * Turns dots_ij = <a_i, b_j> into exp(−gamma·‖a_i − b_j‖²), in place. Where ‖a‖² + ‖b‖² − 2<a, b> cancels, the distance
 * is recomputed from differences, so equal rows give exactly 1. Pass the same object twice to halve the work.
 */
export function gaussian(dots: Matrix, a: Points, b: Points, gamma: number): void {
  const { rows, cols } = dots;
  const d = a.points.cols;
  requireSize(a.points.rows, rows, 'The size of the first set of points');
  requireSize(b.points.rows, cols, 'The size of the second set of points');
  requireSize(b.points.cols, d, "The second set's dimension");
  const out = entriesOf(dots);
  const points = entriesOf(a.points);
  const norms = addressOf(a.norms, rows);
  if (a === b) kernels().symmetricGaussian(out, points, norms, rows, d, gamma);
  else kernels().gaussian(out, points, norms, rows, entriesOf(b.points), addressOf(b.norms, cols), cols, d, gamma);
}
