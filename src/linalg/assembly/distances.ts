import { exponentiate } from './exp';
import { at, get, pair, put } from './lanes';
import { mirror } from './transpose';
import { dot, scale, squaredDistance } from './vectors';

/** Below this share of ‖a‖² + ‖b‖², the expanded form of ‖a − b‖² has lost more than six bits. */
const CANCELLATION: f64 = 1.0 / 64;

export function widenRow(source: usize, cols: usize, centre: usize, point: usize): void {
  const even = cols & ~1;
  if (centre) {
    for (let c: usize = 0; c < even; c += 2) {
      v128.store(at(point, c), f64x2.sub(pair<f32>(source, c), pair<f64>(centre, c)));
    }
  } else {
    for (let c: usize = 0; c < even; c += 2) v128.store(at(point, c), pair<f32>(source, c));
  }
  if (even < cols) put(point, even, <f64>load<f32>(source + 4 * even) - (centre ? get(centre, even) : 0));
}

/** A centre at address 0 is the origin. */
export function widen(source: usize, rows: usize, cols: usize, centre: usize, unit: bool, points: usize, norms: usize): void {
  for (let r: usize = 0; r < rows; r++, source += 4 * cols, points += 8 * cols) {
    widenRow(source, cols, centre, points);
    const norm = dot(points, points, cols);
    const scaled = unit && norm > 0;
    if (scaled) scale(points, 1 / sqrt(norm), cols);
    put(norms, r, scaled ? 1 : norm);
  }
}

/** Turns the inner products of x with the first `count` rows of b into squared distances. */
export function distanceRow(dots: usize, x: usize, norm: f64, b: usize, norms: usize, count: usize, d: usize): void {
  for (let j: usize = 0; j < count; j++) {
    const both = norm + get(norms, j);
    const expanded = both - 2 * get(dots, j);
    if (expanded < both * CANCELLATION) put(dots, j, squaredDistance(x, at(b, j * d), d));
    else put(dots, j, expanded);
  }
}

export function gaussian(
  dots: usize,
  a: usize,
  aNorms: usize,
  rows: usize,
  b: usize,
  bNorms: usize,
  cols: usize,
  d: usize,
  gamma: f64,
): void {
  for (let i: usize = 0; i < rows; i++, dots += 8 * cols) {
    distanceRow(dots, at(a, i * d), get(aNorms, i), b, bNorms, cols, d);
    exponentiate(dots, cols, -gamma);
  }
}

export function symmetricGaussian(dots: usize, a: usize, norms: usize, n: usize, d: usize, gamma: f64): void {
  for (let i: usize = 0; i < n; i++) {
    const row = at(dots, i * n);
    distanceRow(row, at(a, i * d), get(norms, i), a, norms, i, d);
    put(row, i, 0);
    // Rounded to a whole number of pairs: an odd row takes in its diagonal entry.
    exponentiate(row, (i + 1) & ~1, -gamma);
    put(row, i, 1);
  }
  mirror(dots, n);
}
