// One vector against every row of a matrix.
import { addProduct, addSquare, lone, pair, put, total } from './lanes';

@inline
function addTerm(sum: v128, entries: v128, x: v128, distance: bool): v128 {
  return distance ? addSquare(sum, f64x2.sub(entries, x)) : addProduct(sum, entries, x);
}

/** Four rows at a time share the loads of x. Past the end, the last row stands in for the missing ones. */
@inline
function reduceRows<T>(a: usize, rows: usize, cols: usize, x: usize, out: usize, distance: bool): void {
  const stride = cols * sizeof<T>();
  for (let r: usize = 0; r < rows; r += 4) {
    const r1 = min(r + 1, rows - 1);
    const r2 = min(r + 2, rows - 1);
    const r3 = min(r + 3, rows - 1);
    const row0 = a + r * stride;
    const row1 = a + r1 * stride;
    const row2 = a + r2 * stride;
    const row3 = a + r3 * stride;
    let sum0 = f64x2.splat(0);
    let sum1 = sum0;
    let sum2 = sum0;
    let sum3 = sum0;
    let c: usize = 0;
    for (; c + 2 <= cols; c += 2) {
      const xs = pair<f64>(x, c);
      sum0 = addTerm(sum0, pair<T>(row0, c), xs, distance);
      sum1 = addTerm(sum1, pair<T>(row1, c), xs, distance);
      sum2 = addTerm(sum2, pair<T>(row2, c), xs, distance);
      sum3 = addTerm(sum3, pair<T>(row3, c), xs, distance);
    }
    if (c < cols) {
      const last = lone<f64>(x, c);
      sum0 = addTerm(sum0, lone<T>(row0, c), last, distance);
      sum1 = addTerm(sum1, lone<T>(row1, c), last, distance);
      sum2 = addTerm(sum2, lone<T>(row2, c), last, distance);
      sum3 = addTerm(sum3, lone<T>(row3, c), last, distance);
    }
    put(out, r, total(sum0));
    put(out, r1, total(sum1));
    put(out, r2, total(sum2));
    put(out, r3, total(sum3));
  }
}

export function multiplyVector(a: usize, rows: usize, cols: usize, x: usize, out: usize): void {
  reduceRows<f64>(a, rows, cols, x, out, false);
}

export function multiplySingles(a: usize, rows: usize, cols: usize, x: usize, out: usize): void {
  reduceRows<f32>(a, rows, cols, x, out, false);
}

export function squaredDistances(a: usize, rows: usize, cols: usize, x: usize, out: usize): void {
  reduceRows<f32>(a, rows, cols, x, out, true);
}
