import { addProduct, at, get, lastPair, pair, put, total } from './lanes';

@inline
function addTerm(sum: v128, xs: v128, ys: v128, distance: bool): v128 {
  if (!distance) return addProduct(sum, xs, ys);
  const difference = f64x2.sub(xs, ys);
  return addProduct(sum, difference, difference);
}

/** <x, y> or ‖x − y‖², for an x of float32 or float64. */
@inline
export function sumTerms<T>(x: usize, y: usize, length: usize, distance: bool): f64 {
  let s0 = f64x2.splat(0);
  let s1 = s0;
  let s2 = s0;
  let s3 = s0;
  let i: usize = 0;
  for (; i + 8 <= length; i += 8) {
    const ys = at(y, i);
    s0 = addTerm(s0, pair<T>(x, i), v128.load(ys), distance);
    s1 = addTerm(s1, pair<T>(x, i + 2), v128.load(ys, 16), distance);
    s2 = addTerm(s2, pair<T>(x, i + 4), v128.load(ys, 32), distance);
    s3 = addTerm(s3, pair<T>(x, i + 6), v128.load(ys, 48), distance);
  }
  for (; i < length; i += 2) {
    const sum = addTerm(s0, lastPair<T>(x, i, length), lastPair<f64>(y, i, length), distance);
    s0 = s1;
    s1 = s2;
    s2 = s3;
    s3 = sum;
  }
  return total(s0, s1, s2, s3);
}

export function dot(x: usize, y: usize, length: usize): f64 {
  return sumTerms<f64>(x, y, length, false);
}

export function squaredDistance(x: usize, y: usize, length: usize): f64 {
  return sumTerms<f64>(x, y, length, true);
}

export function multiplyVector(a: usize, rows: usize, cols: usize, x: usize, out: usize): void {
  for (let r: usize = 0; r < rows; r++, a += 8 * cols) put(out, r, sumTerms<f64>(a, x, cols, false));
}

export function addScaled(y: usize, factor: f64, x: usize, length: usize): void {
  const factors = f64x2.splat(factor);
  let i: usize = 0;
  for (; i + 2 <= length; i += 2) v128.store(at(y, i), addProduct(pair<f64>(y, i), factors, pair<f64>(x, i)));
  if (i < length) put(y, i, get(y, i) + factor * get(x, i));
}

export function scale(x: usize, factor: f64, length: usize): void {
  const factors = f64x2.splat(factor);
  let i: usize = 0;
  for (; i + 2 <= length; i += 2) v128.store(at(x, i), f64x2.mul(pair<f64>(x, i), factors));
  if (i < length) put(x, i, get(x, i) * factor);
}

/** A scale at address 0 is all ones. The two scales are multiplied first, so a symmetric matrix stays symmetric. */
export function scaleEntries(m: usize, rows: usize, cols: usize, rowScale: usize, colScale: usize): void {
  for (let r: usize = 0; r < rows; r++) {
    const row = at(m, r * cols);
    const factor = rowScale ? get(rowScale, r) : 1.0;
    if (!colScale) {
      scale(row, factor, cols);
      continue;
    }
    const factors = f64x2.splat(factor);
    let c: usize = 0;
    for (; c + 2 <= cols; c += 2) {
      v128.store(at(row, c), f64x2.mul(pair<f64>(row, c), f64x2.mul(factors, pair<f64>(colScale, c))));
    }
    if (c < cols) put(row, c, get(row, c) * (factor * get(colScale, c)));
  }
}
