import { addProduct, at, lone, pair } from './lanes';

// V8 rebuilds a vector literal from integer registers at each use, so the constants are loaded from a table.
const CONSTANTS = memory.data<f64>([
  1.4426950408889634, // 1 / ln 2
  6755399441055744.0, // 1.5 × 2⁵²: adding it rounds to an integer, left in the low bits
  -0.6931471803691238, // the leading 32 bits of −ln 2, whose multiples are exact
  -1.9082149292705877e-10, // the rest of −ln 2
  -708.396418532264, // below this the result would be subnormal
  709.782712893384, // above this it overflows
  f64.POSITIVE_INFINITY,
]);

/** 1/j! for j = 1..13. */
const TAYLOR = memory.data<f64>([
  1.0,
  1.0 / 2,
  1.0 / 6,
  1.0 / 24,
  1.0 / 120,
  1.0 / 720,
  1.0 / 5040,
  1.0 / 40320,
  1.0 / 362880,
  1.0 / 3628800,
  1.0 / 39916800,
  1.0 / 479001600,
  1.0 / 6227020800.0,
]);

@inline
function constant(table: usize, index: usize): v128 {
  return v128.load64_splat(at(table, index));
}

/** 1/j! + r/(j+1)! */
@inline
function terms(j: usize, r: v128): v128 {
  return addProduct(constant(TAYLOR, j - 1), constant(TAYLOR, j), r);
}

/** eˣ = 2ᵏ·eʳ with |r| ≤ ln 2 / 2; the series for eʳ is summed by Estrin's scheme. */
@inline
function exp(x: v128): v128 {
  const rounder = constant(CONSTANTS, 1);
  const rounded = addProduct(rounder, x, constant(CONSTANTS, 0));
  const k = f64x2.sub(rounded, rounder);
  const r = addProduct(addProduct(x, k, constant(CONSTANTS, 2)), k, constant(CONSTANTS, 3));
  const r2 = f64x2.mul(r, r);
  const r4 = f64x2.mul(r2, r2);
  const high = addProduct(terms(10, r), r2, terms(12, r));
  const middle = addProduct(addProduct(terms(6, r), r2, terms(8, r)), r4, high);
  const low = addProduct(addProduct(terms(2, r), r2, terms(4, r)), r4, middle);
  const series = f64x2.add(constant(TAYLOR, 0), addProduct(r, r2, low));
  const result = i64x2.add(series, i64x2.shl(rounded, 52));
  // Adding infinity keeps a NaN a NaN.
  const capped = v128.bitselect(result, f64x2.add(x, constant(CONSTANTS, 6)), f64x2.le(x, constant(CONSTANTS, 5)));
  return v128.andnot(capped, f64x2.lt(x, constant(CONSTANTS, 4)));
}

export function exponentiate(values: usize, length: usize, factor: f64): void {
  const factors = f64x2.splat(factor);
  let i: usize = 0;
  for (; i + 2 <= length; i += 2) v128.store(at(values, i), exp(f64x2.mul(factors, pair<f64>(values, i))));
  if (i < length) v128.store64_lane(at(values, i), exp(f64x2.mul(factors, lone<f64>(values, i))), 0);
}
