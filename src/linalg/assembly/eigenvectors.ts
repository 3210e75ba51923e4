// Eigenvectors are built eight at a time, as the columns of a panel whose every row is one cache line.
import { addProduct, at, get, put } from './lanes';

const ROW: usize = 64;

/** Stores a finished pair of entries and returns the pair that is carried to the next rotation. */
@inline
function rotate(row: usize, offset: usize, carried: v128, cosine: v128, sine: v128): v128 {
  const next = v128.load(row + offset, ROW);
  v128.store(row + offset, addProduct(f64x2.mul(cosine, carried), sine, next));
  return f64x2.sub(f64x2.mul(cosine, next), f64x2.mul(sine, carried));
}

/** Applies the `count` rotations that end at `log`, last first, from `row` down. */
export function replaySweep(row: usize, log: usize, count: usize): void {
  let x0 = v128.load(row);
  let x1 = v128.load(row, 16);
  let x2 = v128.load(row, 32);
  let x3 = v128.load(row, 48);
  for (const end = row + count * ROW; row < end; row += ROW) {
    log -= 16;
    const cosine = v128.load64_splat(log);
    const sine = v128.load64_splat(log, 8);
    x0 = rotate(row, 0, x0, cosine, sine);
    x1 = rotate(row, 16, x1, cosine, sine);
    x2 = rotate(row, 32, x2, cosine, sine);
    x3 = rotate(row, 48, x3, cosine, sine);
  }
  v128.store(row, x0);
  v128.store(row, x1, 16);
  v128.store(row, x2, 32);
  v128.store(row, x3, 48);
}

/** Replays a log backwards. The panel starts as zero below row `reach`, so sweeps that begin there are skipped. */
export function replay(panel: usize, reach: usize, log: usize, slots: usize): void {
  for (let end = log + 16 * slots; end > log; ) {
    end -= 16;
    const first = <usize>load<u32>(end);
    const count = <usize>load<u32>(end, 4) - first;
    // Sweeps are logged in order of their first row, so none is skipped after one has been applied.
    if (first <= reach) replaySweep(panel + first * ROW, end, count);
    end -= 16 * count;
  }
}

/** Multiplies the panel's first `length` rows by I − τ·u·uᵀ. */
export function reflect(panel: usize, u: usize, length: usize, tau: f64): void {
  let s0 = f64x2.splat(0);
  let s1 = s0;
  let s2 = s0;
  let s3 = s0;
  const end = at(u, length);
  for (let entry = u, row = panel; entry < end; entry += 8, row += ROW) {
    const weight = v128.load64_splat(entry);
    s0 = addProduct(s0, weight, v128.load(row));
    s1 = addProduct(s1, weight, v128.load(row, 16));
    s2 = addProduct(s2, weight, v128.load(row, 32));
    s3 = addProduct(s3, weight, v128.load(row, 48));
  }
  const factor = f64x2.splat(-tau);
  s0 = f64x2.mul(s0, factor);
  s1 = f64x2.mul(s1, factor);
  s2 = f64x2.mul(s2, factor);
  s3 = f64x2.mul(s3, factor);
  for (let entry = u, row = panel; entry < end; entry += 8, row += ROW) {
    const weight = v128.load64_splat(entry);
    v128.store(row, addProduct(v128.load(row), weight, s0));
    v128.store(row, addProduct(v128.load(row, 16), weight, s1), 16);
    v128.store(row, addProduct(v128.load(row, 32), weight, s2), 32);
    v128.store(row, addProduct(v128.load(row, 48), weight, s3), 48);
  }
}

/** Takes the panel from the tridiagonal form's basis back to the original one. */
export function applyReflectors(panel: usize, reflectors: usize, n: usize): void {
  for (let i: usize = 1; i < n; i++) {
    const u = at(reflectors, i * n);
    if (get(u, i) !== 0) reflect(panel, u, i, get(u, i));
  }
}

export function copyColumn(panel: usize, column: usize, n: usize, out: usize): void {
  for (let i: usize = 0; i < n; i++) put(out, i, get(panel + i * ROW, column));
}
