// Each routine halves its triangle and recurses, which leaves nearly all the work to matrix products.
import { at, get, put } from './lanes';
import { FLIPPED, product, SUBTRACT, SYMMETRIC } from './products';

/** Triangles up to this size are solved entry by entry. */
const LEAF: usize = 8;
/** Right-hand sides are taken this many at a time, to stay in cache through the recursion. */
const BATCH: usize = 192;

/** About half of n, in whole leaves. */
function half(n: usize): usize {
  return ((n + 15) >> 4) << 3;
}

/** Substitution in a small triangle. Rows are the inner loop because they do not wait for one another. */
export function substitute(l: usize, n: usize, b: usize, rows: usize, stride: usize, transposed: bool): void {
  const step = transposed ? stride : 8;
  for (let done: usize = 0; done < n; done++) {
    const i = transposed ? n - 1 - done : done;
    const from = transposed ? i + 1 : 0;
    const coefficients = transposed ? at(l + from * stride, i) : l + i * stride;
    const pivot = get(l + i * stride, i);
    for (let r: usize = 0, x = b; r < rows; r++, x += stride) {
      let rest = get(x, i);
      for (let k: usize = 0; k < done; k++) rest -= load<f64>(coefficients + k * step) * get(x, from + k);
      put(x, i, rest / pivot);
    }
  }
}

function solveBatch(l: usize, n: usize, b: usize, rows: usize, stride: usize, transposed: bool): void {
  if (n <= LEAF) {
    // A few rows at a time: at a stride that is a power of two, more would evict one another from the cache.
    for (let r: usize = 0; r < rows; r += 8) {
      substitute(l, n, b + r * stride, min<usize>(8, rows - r), stride, transposed);
    }
    return;
  }
  const h = half(n);
  const below = l + h * stride;
  if (transposed) {
    solveBatch(at(below, h), n - h, at(b, h), rows, stride, true);
    product(at(b, h), stride, below, stride, b, stride, rows, h, n - h, SUBTRACT | FLIPPED);
    solveBatch(l, h, b, rows, stride, true);
  } else {
    solveBatch(l, h, b, rows, stride, false);
    product(b, stride, below, stride, at(b, h), stride, rows, n - h, h, SUBTRACT);
    solveBatch(at(below, h), n - h, at(b, h), rows, stride, false);
  }
}

/** Each row x of b becomes l⁻¹·x or l⁻ᵀ·x. l and b have the same stride. */
function solveRows(l: usize, n: usize, b: usize, rows: usize, stride: usize, transposed: bool): void {
  for (let r: usize = 0; r < rows; r += BATCH) {
    solveBatch(l, n, b + r * stride, min(BATCH, rows - r), stride, transposed);
  }
}

export function solve(l: usize, n: usize, b: usize, rows: usize, transposed: bool): void {
  solveRows(l, n, b, rows, 8 * n, transposed);
}

/** Returns how many rows were factored: n, unless a pivot is not positive. */
function factor(a: usize, n: usize, stride: usize): usize {
  if (n <= LEAF) {
    for (let i: usize = 0; i < n; i++) {
      const row = a + i * stride;
      substitute(a, i, row, 1, stride, false);
      let pivot = get(row, i);
      for (let k: usize = 0; k < i; k++) pivot -= get(row, k) * get(row, k);
      if (!(pivot > 0)) return i;
      put(row, i, sqrt(pivot));
    }
    return n;
  }
  const h = half(n);
  const factored = factor(a, h, stride);
  if (factored < h) return factored;
  const below = a + h * stride;
  solveRows(a, h, below, n - h, stride, false);
  product(below, stride, below, stride, at(below, h), stride, n - h, n - h, h, SUBTRACT | SYMMETRIC);
  return h + factor(at(below, h), n - h, stride);
}

export function cholesky(a: usize, n: usize): i32 {
  const factored = factor(a, n, 8 * n);
  for (let i: usize = 0; i < n; i++) memory.fill(at(a, i * n + i + 1), 0, 8 * (n - 1 - i));
  return factored < n ? <i32>factored : -1;
}
