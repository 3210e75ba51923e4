import { exponentiate } from './exp';
import { addSquare, at, get, lone, pair, put, total } from './lanes';
import { mirror } from './transpose';

/** Below this share of ‖a‖² + ‖b‖², the expanded form of ‖a − b‖² has lost more than six bits. */
const CANCELLATION: f64 = 1.0 / 64;

@inline
function widenRowAbout(source: usize, cols: usize, centre: usize, point: usize, centred: bool): f64 {
  let even = f64x2.splat(0);
  let odd = even;
  let c: usize = 0;
  for (; c + 4 <= cols; c += 4) {
    let first = pair<f32>(source, c);
    let second = pair<f32>(source, c + 2);
    if (centred) {
      first = f64x2.sub(first, v128.load(at(centre, c)));
      second = f64x2.sub(second, v128.load(at(centre, c), 16));
    }
    v128.store(at(point, c), first);
    v128.store(at(point, c), second, 16);
    even = addSquare(even, first);
    odd = addSquare(odd, second);
  }
  let norm = total(f64x2.add(even, odd));
  for (; c < cols; c++) {
    const value = <f64>load<f32>(source + 4 * c) - (centred ? get(centre, c) : 0);
    put(point, c, value);
    norm += value * value;
  }
  return norm;
}

/** A centre at address 0 is the origin. */
export function widen(source: usize, rows: usize, cols: usize, centre: usize, points: usize, norms: usize): void {
  for (let r: usize = 0; r < rows; r++, source += 4 * cols, points += 8 * cols) {
    if (centre) put(norms, r, widenRowAbout(source, cols, centre, points, true));
    else put(norms, r, widenRowAbout(source, cols, 0, points, false));
  }
}

@inline
function squaredDistance(x: usize, y: usize, length: usize): f64 {
  let even = f64x2.splat(0);
  let odd = even;
  let i: usize = 0;
  for (; i + 4 <= length; i += 4) {
    even = addSquare(even, f64x2.sub(pair<f64>(x, i), pair<f64>(y, i)));
    odd = addSquare(odd, f64x2.sub(v128.load(at(x, i), 16), v128.load(at(y, i), 16)));
  }
  for (; i < length; i++) even = addSquare(even, f64x2.sub(lone(x, i), lone(y, i)));
  return total(f64x2.add(even, odd));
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
