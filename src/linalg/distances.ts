import { entriesOf, type Matrix, matrix, requireSize } from './matrix.js';
import { addressOf, floats, kernels, type RowList, reach } from './workspace.js';

/** Points, one a row, with their squared norms. */
export interface Points {
  readonly points: Matrix;
  readonly norms: Float64Array;
}

/** The float32 rows as float64, minus the centre. With `unit`, each row but a zero one is then scaled to length 1. */
export function widen(
  source: Float32Array,
  rows: number,
  cols: number,
  centre: Float64Array | null,
  unit = false,
): Points {
  const points = matrix(rows, cols);
  const norms = floats(rows);
  const origin = centre ? addressOf(centre, cols) : 0;
  kernels().widen(
    addressOf(source, rows * cols),
    rows,
    cols,
    origin,
    unit ? 1 : 0,
    points.data.byteOffset,
    norms.byteOffset,
  );
  return { points, norms };
}

/** `widen` for the rows that `listInPlace` listed, which are read where they lie. */
export function gather(
  source: Float32Array,
  { list }: RowList,
  cols: number,
  centre: Float64Array | null,
  unit: boolean,
): Points {
  const rows = list.length;
  const points = matrix(rows, cols);
  const norms = floats(rows);
  const origin = centre ? addressOf(centre, cols) : 0;
  kernels().gather?.(
    source,
    list.byteOffset,
    rows,
    cols,
    origin,
    unit ? 1 : 0,
    points.data.byteOffset,
    norms.byteOffset,
  );
  return { points, norms };
}

/** `widen` for one row, from anywhere, which replaces a row of some points. */
export function widenInto(
  { points, norms }: Points,
  row: number,
  source: Float32Array,
  centre: Float64Array | null,
  unit: boolean,
): void {
  const { cols } = points;
  const point = addressOf(points.data, (row + 1) * cols) + 8 * row * cols;
  const origin = centre ? addressOf(centre, cols) : 0;
  kernels().widen(reach(source, cols), 1, cols, origin, unit ? 1 : 0, point, addressOf(norms, row + 1) + 8 * row);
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
