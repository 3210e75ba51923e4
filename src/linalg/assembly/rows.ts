// One vector against every row of a matrix.
import { addProduct, lone, pair, put, total } from './lanes';

/** Four rows at a time share the loads of x. Past the end, the last row stands in for the missing ones. */
export function multiplyVector(a: usize, rows: usize, cols: usize, x: usize, out: usize): void {
  const stride = cols * 8;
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
      sum0 = addProduct(sum0, pair<f64>(row0, c), xs);
      sum1 = addProduct(sum1, pair<f64>(row1, c), xs);
      sum2 = addProduct(sum2, pair<f64>(row2, c), xs);
      sum3 = addProduct(sum3, pair<f64>(row3, c), xs);
    }
    if (c < cols) {
      const last = lone(x, c);
      sum0 = addProduct(sum0, lone(row0, c), last);
      sum1 = addProduct(sum1, lone(row1, c), last);
      sum2 = addProduct(sum2, lone(row2, c), last);
      sum3 = addProduct(sum3, lone(row3, c), last);
    }
    put(out, r, total(sum0));
    put(out, r1, total(sum1));
    put(out, r2, total(sum2));
    put(out, r3, total(sum3));
  }
}
