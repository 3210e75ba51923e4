import { addProduct, at, get, pair, put, total } from './lanes';

export function dot(x: usize, y: usize, length: usize): f64 {
  let even = f64x2.splat(0);
  let odd = even;
  let i: usize = 0;
  for (; i + 4 <= length; i += 4) {
    even = addProduct(even, pair<f64>(x, i), pair<f64>(y, i));
    odd = addProduct(odd, v128.load(at(x, i), 16), v128.load(at(y, i), 16));
  }
  let sum = total(f64x2.add(even, odd));
  for (; i < length; i++) sum += get(x, i) * get(y, i);
  return sum;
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
